// The root phase's table of commands, which the console also reads for its HELP and completion.
#pragma once

#include "statements/actions.hpp"

#include <span>

namespace deckhand::transients {

struct AttentionCommand {
    enum class Scope {
        any_system,
        multiprogramming,
        initiator ///< Only after START, when $$BATTNH has added it.
    };

    std::string_view name;
    /// The last letter of the $$BATTN phase that takes it.
    char phase;
    Scope scope;
    statements::Action action;
    std::string_view operands;
    std::string_view summary;
};

std::span<const AttentionCommand> attention_commands();

/// Null if there is none.
const AttentionCommand* find_attention_command(std::string_view name);

} // namespace deckhand::transients

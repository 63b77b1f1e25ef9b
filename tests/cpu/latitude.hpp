// The cases in which our result need not be Hercules': where the architecture allows either, or Hercules
// errs.
#pragma once

#include "cpu/opcodes.hpp"
#include "tests/cpu/trial.hpp"

#include <optional>
#include <string_view>

namespace deckhand::cpu::reference {

struct Disagreement {
    const Opcode& opcode;
    const Trial& trial;
    const Snapshot& ours;
    const Snapshot& theirs;
};

/// The reason why the two may differ as they do, if there is one.
std::optional<std::string_view> excuse(const Disagreement& disagreement);

/// Whether the trial must be kept from Hercules.
bool crashes_hercules(const Opcode& opcode, const Trial& trial);

} // namespace deckhand::cpu::reference

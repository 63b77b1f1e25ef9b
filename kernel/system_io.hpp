// Record I/O for native phases. Each call is a real channel program, built in the task's I/O area.
// All text is guest text, and must stay valid until the call has been awaited.
#pragma once

#include "devices/channel_words.hpp"
#include "kernel/task.hpp"

namespace deckhand::kernel {

struct CardInput {
    enum class Kind { card, end_of_file, end_of_job, end_of_deck };

    Kind kind = Kind::card;
    /// Blank at the end of the deck, and the delimiter itself at the other ends.
    formats::Card card;
};

Routine<CardInput> read_card(Task& task, LogicalUnit unit);

/// The card that read_card() would return next, if the unit has one.
const formats::Card* peek_card(const Task& task, LogicalUnit unit);

/// Gives one command, with up to 256 bytes of data.
Routine<> send(Task& task, LogicalUnit unit, Byte code, ByteView record = {});

/// Punches on SYSPCH.
Routine<> punch_card(Task& task, const formats::CardImage& card);

enum class Spacing { none, one_line };

/// Prints on SYSLST, and then moves the paper.
Routine<> print(Task& task, std::string_view line, Spacing after = Spacing::one_line);

/// Skips SYSLST to channel 1.
Routine<> new_page(Task& task);

/// Types on SYSLOG after the partition's prefix, if there is a console to type on.
Routine<> log(Task& task, std::string_view line);
Routine<> log_without_prefix(Task& task, std::string_view line);

/// The operator's answer; nothing if nobody is there to give one.
Routine<std::optional<std::string>> read_reply(Task& task);

/// Whether the unit has a device that is ready, or that an operator can make so. The supervisor's own
/// messages go only to such a unit.
bool is_usable(const Task& task, LogicalUnit unit);

} // namespace deckhand::kernel

// What a task waits for, and who is in its way.
#pragma once

#include "cpu/address.hpp"

#include <string>

namespace deckhand::kernel {

class Task;

enum class Awaited {
    turn,           ///< Nothing but the processor.
    event,          ///< The posting of the CCB, ECB or TECB at the address.
    any_event,      ///< The posting of any in the list at the address.
    channel_queue,  ///< A free entry.
    own_requests,   ///< The end of all its I/O.
    cards,          ///< Job control, between jobs.
    reply,          ///< The operator's.
    transient_area, ///< The LTA.
    resource,       ///< The RCB at the address.
    track,          ///< The track of the hold table's entry at the address.
    hold_entry,     ///< A free entry of that table.
    subtasks,       ///< Their end.
    command,        ///< The attention routine, or an initiator.
    error,          ///< The supervisor's task.
};

struct Wait {
    Awaited what = Awaited::turn;
    cpu::Address block;
};

/// Completes "it ...": "waits for the LTA, which BG holds".
std::string describe_wait(const Task& task);

/// Cancels the task if all who are in its way are waiting too, for it or for each other.
void refuse_deadlock(const Task& task, Wait wait);

} // namespace deckhand::kernel

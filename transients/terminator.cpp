// The head of the terminator's chain. Every step ends here: at once if all went well, and otherwise after
// a round through the message and dump phases, the last of which posts a normal end.
#include "kernel/execution.hpp"
#include "kernel/exits.hpp"
#include "kernel/supervisor.hpp"
#include "transients/phases.hpp"

namespace deckhand::transients {

/// There are no teleprocessing lines to halt. The dump phases come back by this name, as a user's would.
Routine<NextPhase> halt_lines(Task& /*task*/) {
    co_return "$$BEOJ4";
}

Routine<NextPhase> drain_requests(Task& task) {
    co_await task.system.channels.drain(task);
    co_return "$$BEOJ";
}

Routine<NextPhase> route_by_cancel_code(Task& task) {
    using enum kernel::CancelCode;
    kernel::clear_exits(task);
    const kernel::CancelCode code = posted_code(task);
    switch (code) {
    case end_of_job: kernel::return_to_job_control(task); co_return std::nullopt;
    case dump_macro: co_return "$$BDUMP";
    case program_check: co_return failed_in_lta(task) ? "$$BEOJ1" : "$$BPCHK";
    case illegal_svc:
    case phase_not_found: co_return failed_in_lta(task) ? "$$BEOJ1" : "$$BILSVC";
    default: co_return code < read_past_end_of_job ? "$$BEOJ2" : "$$BEOJ2A";
    }
}

} // namespace deckhand::transients

// $$BSYSWR.
#include "transients/phases.hpp"

namespace deckhand::transients {

/// With register 0 zero, it lets the program write on SYSRES. Otherwise DOS posts where the label cylinder
/// is, and ours is in the database.
Routine<NextPhase> allow_sysres_writes(Task& task) {
    if (task.state.gr[0] == 0)
        task.pib.assign_flags().turn_on(kernel::Pib::may_write_sysres);
    co_return std::nullopt;
}

} // namespace deckhand::transients

// The built-in `$$B` and `$$A` phases.
#pragma once

#include "kernel/phase.hpp"

namespace deckhand::transients {

void install(kernel::BuiltInPhases& built_in);

} // namespace deckhand::transients

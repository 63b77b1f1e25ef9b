// The built-in `$$B` phases.
#pragma once

#include "kernel/library.hpp"

namespace deckhand::transients {

void install(kernel::CoreImageLibrary& library);

} // namespace deckhand::transients

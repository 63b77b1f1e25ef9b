// Job control: the program that a batch partition runs between all others.
#pragma once

#include "kernel/library.hpp"

namespace deckhand::jobs {

void install(kernel::CoreImageLibrary& library);

} // namespace deckhand::jobs

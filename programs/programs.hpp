// The built-in system programs.
#pragma once

#include "kernel/library.hpp"

namespace deckhand::programs {

inline constexpr std::string_view linkage_editor_phase = "LNKEDT";

void install(kernel::CoreImageLibrary& library);

} // namespace deckhand::programs

// Turns a plan into a region.
#pragma once

#include "cpu/translator/x86/emitter.hpp"

namespace deckhand::cpu::translator::x86 {

/// `origin` is where in the cache the code will be.
void emit_region(Emitter& code, std::size_t origin);

} // namespace deckhand::cpu::translator::x86

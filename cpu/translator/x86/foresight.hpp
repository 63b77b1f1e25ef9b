// Whether the condition code that an instruction sets is replaced before anything could see it.
#pragma once

#include "cpu/translator/x86/emitter.hpp"

namespace deckhand::cpu::translator::x86 {

/// For the current instruction, before it is translated.
bool is_code_seen(const Emitter& e);

} // namespace deckhand::cpu::translator::x86

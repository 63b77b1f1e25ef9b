// Which of an instruction's results are replaced before anything outside translated code could see them.
#pragma once

#include "cpu/translator/x86/emitter.hpp"

namespace deckhand::cpu::translator::x86 {

/// For the current instruction, before it is translated.
Unseen foresee(const Emitter& e);

} // namespace deckhand::cpu::translator::x86

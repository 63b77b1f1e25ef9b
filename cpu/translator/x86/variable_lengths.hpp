// MVC, XC, CLC, TR and TRT with a length that is not known until they run: under EX, or patched.
#pragma once

#include "cpu/translator/x86/emitter.hpp"

namespace deckhand::cpu::translator::x86 {

void move_variable(Emitter& e);
void exclusive_or_variable(Emitter& e);
void compare_variable(Emitter& e);
void translate_variable(Emitter& e);
void scan_variable(Emitter& e);

} // namespace deckhand::cpu::translator::x86

// Random programs that are sound enough to run for long, and so to be translated.
#pragma once

#include "tests/cpu/dice.hpp"
#include "tests/cpu/machine_code.hpp"

namespace deckhand::cpu::reference {

/// The program has loops, calls, branch tables and EX; it patches itself, and now and then has a program
/// check. It runs anywhere, starts at its first byte, with any values in its registers, and never ends. Its
/// data comes straight after its code, and all is within 4K.
Bytes generate_program(Dice& dice);

} // namespace deckhand::cpu::reference

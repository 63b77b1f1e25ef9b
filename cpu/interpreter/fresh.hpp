// Instructions that are decoded each time they run: volatile ones, and the targets of EX.
//
// Such an instruction is followed in its block by a slot. The text is decoded into the slot, which then runs
// like any other instruction and falls through to the rest of the block.
#pragma once

#include "cpu/interpreter/instruction.hpp"

namespace deckhand::cpu::interpreter {

/// Makes an instruction that has a slot run whatever is at its address at the time.
void make_fresh(Instruction& instruction);

/// Runs what is at the address with no need of a slot, as a block of its own which is not kept.
void run_alone(Step step);

/// EX.
void execute(Step step);

} // namespace deckhand::cpu::interpreter

// Instructions that are decoded each time they run: volatile ones, and the targets of EX.
//
// Such an instruction is followed in its block by a slot. The text is decoded into the slot, which then runs
// like any other instruction and falls through to the rest of the block.
#pragma once

#include "cpu/interpreter/instruction.hpp"

namespace deckhand::cpu::interpreter {

/// Runs whatever is now at this instruction's address.
void run_fresh(Step step);

/// The same with no need of a slot: the instruction is made a block of its own, which is not kept.
void run_alone(Step step);

/// EX.
void execute(Step step);

} // namespace deckhand::cpu::interpreter

// Random trials for any row of the opcode table.
#pragma once

#include "cpu/opcodes.hpp"
#include "tests/cpu/dice.hpp"
#include "tests/cpu/trial.hpp"

namespace deckhand::cpu::reference {

/// Most are valid and some are not; some are run by EX. None touches storage outside its window.
Trial generate_trial(const Opcode& opcode, std::uint32_t storage_size, Dice& dice);

} // namespace deckhand::cpu::reference

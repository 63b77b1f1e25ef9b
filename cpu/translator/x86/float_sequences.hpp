// The usual cases of floating-point arithmetic, in line and with no branch that depends on a sign or a size.
#pragma once

#include "cpu/translator/x86/emitter.hpp"

namespace deckhand::cpu::translator::x86 {

/// The left `size` bytes of a floating-point register.
Mem float_register(const Emitter& e, unsigned number, std::uint32_t size);

/// Negates the witness if the number is negative, and changes the number.
void give_sign(Emitter& e, const Gp& number);

/// Takes numbers of `size` bytes in RAX and RSI, and leaves the result in RAX. It goes to `otherwise` with
/// the operands as they were, or takes the detour. The host must have `bit_manipulation`.
using FloatSequence = void (*)(Emitter& e, std::uint32_t size, const Label& otherwise);

void add_floats(Emitter& e, std::uint32_t size, const Label& otherwise);
void test_sum_of_floats(Emitter& e, std::uint32_t size, const Label& otherwise);
void multiply_floats(Emitter& e, std::uint32_t size, const Label& otherwise); ///< The product is long.
void divide_floats(Emitter& e, std::uint32_t size, const Label& otherwise);
void halve_float(Emitter& e, std::uint32_t size, const Label& otherwise);

} // namespace deckhand::cpu::translator::x86

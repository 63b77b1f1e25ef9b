// The condition code as translated code keeps it.
//
// An instruction does not work its code out. It leaves a witness, which is usually just its result or the
// difference of its operands, sign-extended. Zero stands for code 0, a negative number for 1, a positive one
// for 2, and the most negative, which no such result can be, for 3. Any branch mask is then one host
// comparison, and the code itself is computed only for a link word or for the interpreter.
#pragma once

#include "cpu/arithmetic/words.hpp"

#include <array>
#include <cstdint>
#include <limits>

namespace deckhand::cpu::translator::x86 {

using Witness = std::int64_t;

inline constexpr std::array<Witness, 4> witnesses = {0, -1, 1, std::numeric_limits<Witness>::min()};

/// The code's bits are the signs of the negated witness and of the witness.
constexpr ConditionCode code_of(Witness value) {
    const auto bits = static_cast<std::uint64_t>(value);
    return static_cast<ConditionCode>(2 * ((0 - bits) >> 63) + (bits >> 63));
}

} // namespace deckhand::cpu::translator::x86

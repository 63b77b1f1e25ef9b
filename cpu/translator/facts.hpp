// What is known of the general registers, as far as addresses go.
#pragma once

#include "cpu/address.hpp"
#include "cpu/interpreter/instruction.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <optional>

namespace deckhand::cpu::translator {

inline constexpr unsigned register_count = 16;

/// Bit n, from the right, stands for general register n.
using RegisterSet = std::uint32_t;
inline constexpr RegisterSet all_registers = (1U << register_count) - 1;

/// Empty for the zero register.
constexpr RegisterSet only(unsigned number) {
    return 1U << number & all_registers;
}

template <class Visit>
void for_each_register(RegisterSet set, Visit visit) {
    for (; set != 0; set &= set - 1)
        visit(static_cast<unsigned>(std::countr_zero(set)));
}

/// The rightmost 24 bits of some of the registers.
class Facts {
public:
    RegisterSet known() const { return known_; }

    std::optional<Address> of(unsigned number) const {
        if (number == interpreter::zero_register)
            return Address();
        return (known_ & only(number)) != 0 ? std::optional(values_[number]) : std::nullopt;
    }

    /// Of a register that is known.
    Address operator[](unsigned number) const { return values_[number]; }

    void set(unsigned number, std::optional<Address> value) {
        known_ = value ? known_ | only(number) : known_ & ~only(number);
        values_[number] = value.value_or(Address());
    }

    void forget(RegisterSet registers) { known_ &= ~registers; }

    /// The registers that hold something else.
    template <class Registers>
    RegisterSet belied_by(const Registers& registers) const {
        RegisterSet belied = 0;
        for (unsigned number = 0; number < register_count; ++number)
            belied |= Address(registers[number]) != values_[number] ? only(number) : 0;
        return belied & known_;
    }

    /// Those of `wanted` that do not follow from these.
    RegisterSet lacking_from(const Facts& wanted) const {
        RegisterSet lacking = 0;
        for_each_register(wanted.known_, [&](unsigned number) {
            lacking |= of(number) != wanted[number] ? only(number) : 0;
        });
        return lacking;
    }

private:
    std::array<Address, register_count> values_{};
    RegisterSet known_ = 0;
};

} // namespace deckhand::cpu::translator

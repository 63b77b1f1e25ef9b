// Joins the opcode table to the functions that translate instructions. One with no row is interpreted.
#pragma once

#include "cpu/translator/x86/emitter.hpp"

#include <span>
#include <string_view>

namespace deckhand::cpu::translator::x86 {

namespace trait {
/// It takes no detour if its storage operand is at a fixed address, and fixed-point overflow is masked.
inline constexpr unsigned quiet = 0x01;
// These say what a quiet instruction does.
inline constexpr unsigned fetches = 0x02;
inline constexpr unsigned sets_code = 0x04;
inline constexpr unsigned sets_r1 = 0x08;
inline constexpr unsigned sets_pair = 0x10;
/// It can do with a second byte that is not known until it runs.
inline constexpr unsigned any_second_byte = 0x20;

inline constexpr unsigned loads = quiet | sets_r1;
inline constexpr unsigned computes = loads | sets_code;
inline constexpr unsigned compares = quiet | sets_code;
} // namespace trait

struct Binding {
    std::string_view mnemonic;
    void (*translate)(Emitter&) = nullptr;
    unsigned traits = 0;
};

struct Row {
    const Opcode* opcode = nullptr;
    Binding binding;
};

/// It has no binding if the instruction is to be interpreted.
const Row& row_of(Text text);

std::span<const Binding> branch_bindings();
std::span<const Binding> character_bindings();
std::span<const Binding> decimal_bindings();
std::span<const Binding> fixed_point_bindings();
std::span<const Binding> floating_point_bindings();
std::span<const Binding> shift_bindings();
std::span<const Binding> transfer_bindings();
std::span<const Binding> zoned_bindings();

} // namespace deckhand::cpu::translator::x86

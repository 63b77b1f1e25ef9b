// Joins the opcode table to the functions that translate instructions. One with no row is interpreted.
#pragma once

#include "cpu/translator/x86/emitter.hpp"

#include <span>
#include <string_view>

namespace deckhand::cpu::translator::x86 {

enum class Trait {
    none,
    /// It neither reads the condition code nor lets anything else see it...
    keeps_code,
    /// ...or it sets it before anything could.
    sets_code,
    /// It can do with a second byte that is not known until it runs.
    any_second_byte,
};

struct Binding {
    std::string_view mnemonic;
    void (*translate)(Emitter&) = nullptr;
    Trait trait = Trait::none;
};

std::span<const Binding> branch_bindings();
std::span<const Binding> character_bindings();
std::span<const Binding> decimal_bindings();
std::span<const Binding> fixed_point_bindings();
std::span<const Binding> floating_point_bindings();
std::span<const Binding> shift_bindings();
std::span<const Binding> transfer_bindings();
std::span<const Binding> zoned_bindings();

} // namespace deckhand::cpu::translator::x86

// Stores from the general registers, and the instructions that take several registers or a part of one.
#include "cpu/translator/x86/bindings.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

template <std::uint32_t Size>
void store_register(Emitter& e) {
    const Place target = e.writable(e.indexed_address(), Size);
    e.store_big(target.at(0, Size), e.read(e->r1, eax));
}

void insert_character(Emitter& e) {
    e.movzx(edx, e.readable(e.indexed_address(), 1).at(0, 1));
    e.insert(e->r1, edx, 0xFF);
}

// LM and STM

unsigned count_of_registers(const Emitter& e) {
    return (e->r2 - e->r1) % register_count + 1;
}

void load_multiple(Emitter& e) {
    Place source = e.readable(e.first_address(), 4 * count_of_registers(e));
    if (source.beyond) // The base may be among those loaded.
        source = e.masked(source);
    for (unsigned at = 0; at < count_of_registers(e); ++at) {
        const unsigned number = (e->r1 + at) % register_count;
        const Gp value = e.home_or(number, eax);
        e.load_big(value, source.at(4 * at, 4));
        e.write(number, value);
    }
}

void store_multiple(Emitter& e) {
    const Place target = e.writable(e.first_address(), 4 * count_of_registers(e));
    for (unsigned at = 0; at < count_of_registers(e); ++at)
        e.store_big(target.at(4 * at, 4), e.read((e->r1 + at) % register_count, eax));
}

// ICM, STCM and CLM

/// Neighbouring bytes of a register.
struct Selection {
    std::uint32_t length;
    unsigned shift; ///< In bits, from the right.

    std::uint32_t bits() const { return ~0U >> (32 - 8 * length) << shift; }
};

/// A mask with a gap, or of nothing, is too rare to translate.
template <auto Operation>
void under_mask(Emitter& e) {
    const unsigned mask = e->r2;
    const auto skipped = static_cast<unsigned>(std::countr_zero(mask));
    if (mask == 0 || !std::has_single_bit((mask >> skipped) + 1))
        return e.interpret(only(e->r1));
    Operation(e, Selection{static_cast<std::uint32_t>(std::popcount(mask)), 8 * skipped});
}

void fetch_selection(Emitter& e, Selection selection) {
    e.load_field(rdx, e.readable(e.first_address(), selection.length), 0, selection.length);
}

void insert_selection(Emitter& e, Selection selection) {
    fetch_selection(e, selection);
    e.mov(ecx, edx);
    e.shl(ecx, 32 - 8 * selection.length);
    e.movsxd(witness, ecx);
    if (selection.length == 4)
        return e.write(e->r1, edx);
    e.shl(edx, selection.shift);
    e.insert(e->r1, edx, selection.bits());
}

void compare_selection(Emitter& e, Selection selection) {
    fetch_selection(e, selection);
    if (selection.shift != 0)
        e.shl(edx, selection.shift);
    e.read_into(witness, e->r1);
    e.and_(witness.r32(), static_cast<std::int32_t>(selection.bits()));
    e.compare_witness(rdx);
}

void store_selection(Emitter& e, Selection selection) {
    const Place target = e.writable(e.first_address(), selection.length);
    e.read_into(eax, e->r1);
    if (selection.shift != 0)
        e.shr(eax, selection.shift);
    e.store_field(target, 0, selection.length, rax);
}

} // namespace

std::span<const Binding> transfer_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"ST", store_register<4>},
        {"STH", store_register<2>},
        {"STC", store_register<1>},
        {"IC", insert_character},
        {"LM", load_multiple},
        {"STM", store_multiple},
        {"ICM", under_mask<insert_selection>},
        {"CLM", under_mask<compare_selection>},
        {"STCM", under_mask<store_selection>},
    });
    return bindings;
}

} // namespace deckhand::cpu::translator::x86

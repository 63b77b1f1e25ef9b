#include "cpu/translator/x86/variable_lengths.hpp"

#include "cpu/arithmetic/lookups.hpp"
#include "cpu/interpreter/step.hpp"
#include "cpu/translator/x86/routines.hpp"

#include <cstring>

namespace deckhand::cpu::translator::x86 {
namespace {

using interpreter::Core;
using interpreter::Step;

// The routines check their own operands. An outcome's value is the work done.

constexpr Outcome not_done{0, Outcome::unusual};

/// Two pieces, which overlap unless the length is twice theirs.
template <class Piece>
void move_ends(Byte* to, const Byte* from, std::uint32_t length) {
    const std::size_t last = length - sizeof(Piece);
    const auto head = load_raw<Piece>(from);
    const auto tail = load_raw<Piece>(from + last);
    store_raw(to, head);
    store_raw(to + last, tail);
}

[[gnu::noinline]] Outcome move_any(Core* core, std::uint32_t to, std::uint32_t from, std::uint32_t length) {
    const bool fills = to - from == 1;
    if ((to - from < length && !fills) || !core->storage.contains(Address(from), length) ||
        !core->is_plain_data(Address(to), length))
        return not_done;
    if (fills)
        std::memset(core->bytes + to, core->bytes[from], length);
    else
        std::memmove(core->bytes + to, core->bytes + from, length);
    return {Step::work_of_field(length)};
}

Outcome move_short(Core* core, std::uint32_t to, std::uint32_t from, std::uint32_t length) {
    if (length > sizeof(Lanes) - 1 || to - from < length || !core->storage.contains(Address(from), length) ||
        !core->is_plain_data(Address(to), length))
        return move_any(core, to, from, length);
    Byte* const bytes = core->bytes;
    if (length >= 8)
        move_ends<std::uint64_t>(bytes + to, bytes + from, length);
    else if (length >= 4)
        move_ends<std::uint32_t>(bytes + to, bytes + from, length);
    else if (length >= 2)
        move_ends<std::uint16_t>(bytes + to, bytes + from, length);
    else
        bytes[to] = bytes[from];
    return {};
}

/// XC of a field with itself.
Outcome clear_any(Core* core, std::uint32_t to, std::uint32_t from, std::uint32_t length) {
    if (to != from || !core->is_plain_data(Address(to), length))
        return not_done;
    std::memset(core->bytes + to, 0, length);
    return {Step::work_of_field(length)};
}

Outcome compare_any(Core* core, std::uint32_t first, std::uint32_t second, std::uint32_t length) {
    if (!core->storage.contains(Address(std::max(first, second)), length)) [[unlikely]]
        return not_done;
    return {Step::work_of_field(length), std::memcmp(core->bytes + first, core->bytes + second, length)};
}

Outcome translate_any(Core* core, std::uint32_t field, std::uint32_t table, std::uint32_t length) {
    if (!core->storage.contains(Address(table), lookups::table_size) ||
        !core->is_plain_data(Address(field), length)) [[unlikely]]
        return not_done;
    lookups::translate(core->bytes + field, length, core->bytes + table);
    return {Step::work_of_lookups(length)};
}

Outcome scan_any(Core* core, std::uint32_t field, std::uint32_t table, std::uint32_t length) {
    if (!core->storage.contains(Address(table), lookups::table_size) ||
        !core->storage.contains(Address(field), length)) [[unlikely]]
        return not_done;
    const lookups::Found found = lookups::scan(core->bytes + field, length, core->bytes + table);
    const auto at = static_cast<std::uint32_t>(found.offset);
    return {Step::work_of_lookups(at), witnesses[core->note_scan(Address(field), length, at, found.entry)]};
}

template <auto Routine>
void call_with_length(Emitter& e) {
    e.load_address(esi, e.masked(e.first_address()));
    e.load_address(edx, e.masked(e.second_address()));
    e.load_second_byte(ecx);
    e.inc(ecx);
    e.mov(rax, core_base);
    call_for_outcome<Routine>(e, e.detour());
    e.add_work(rax);
}

} // namespace

void move_variable(Emitter& e) {
    call_with_length<move_short>(e);
}

void exclusive_or_variable(Emitter& e) {
    if (e->base1 != e->base2 || e->displacement1 != e->displacement2)
        return e.interpret(0);
    call_with_length<clear_any>(e);
    e.mov(witness, rdx);
}

void compare_variable(Emitter& e) {
    call_with_length<compare_any>(e);
    e.mov(witness, rdx);
}

void translate_variable(Emitter& e) {
    call_with_length<translate_any>(e);
}

void scan_variable(Emitter& e) {
    e.save_homes();
    call_with_length<scan_any>(e);
    e.mov(witness, rdx);
    e.reload_homes();
    e.point.facts.forget(only(1) | only(2));
}

} // namespace deckhand::cpu::translator::x86

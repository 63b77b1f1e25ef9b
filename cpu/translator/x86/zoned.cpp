// PACK, UNPK, MVO, ED and EDMK.
#include "cpu/arithmetic/zoned.hpp"

#include "cpu/arithmetic/editing.hpp"
#include "cpu/translator/x86/bindings.hpp"
#include "cpu/translator/x86/routines.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

constexpr std::uint32_t word_size = 8;
constexpr std::uint64_t right_halves = 0x0F0F'0F0F'0F0F'0F0F;

struct Operands {
    Place first;
    Place second;
};

/// Fields are taken whole, which is right unless a byte would be stored before it is fetched.
Operands rearranged(Emitter& e, Lengths lengths, std::int32_t last_harmful_distance) {
    const Place first = e.writable(e.first_address(), lengths.first);
    const Place second = e.readable(e.second_address(), lengths.second);
    e.detour_if_distance(first, second, lengths.touching(), last_harmful_distance);
    return {first, second};
}

void pack(Emitter& e) {
    const Lengths lengths(e);
    if (lengths.first > word_size)
        return e.interpret(0);
    const auto [first, second] = rearranged(e, lengths, lengths.aligned() - 1);
    if (lengths.second <= word_size && e.extensions().bit_manipulation) {
        e.load_field(rax, second, 0, lengths.second);
        e.rorx(edx, eax, 4);
        e.and_(edx, 0xF);
        e.pext(rax, rax, e.constant(right_halves));
        e.shl(rax, 4);
        e.or_(rax, rdx);
        return e.store_field(first, 0, lengths.first, rax);
    }
    const SavedPlace saved(e, first);
    const std::uint32_t left = lengths.second - std::min(lengths.second, word_size);
    e.load_field(rsi, second, left, lengths.second - left);
    e.xor_(eax, eax);
    e.load_field(rax, second, 0, left);
    call_best<decimal::packed>(e);
    e.store_field(saved.restore(), 0, lengths.first, rax);
}

void unpack(Emitter& e) {
    const Lengths lengths(e);
    if (lengths.second > word_size)
        return e.interpret(0);
    const auto [first, second] = rearranged(e, lengths, static_cast<std::int32_t>(lengths.second) - 1);
    e.load_field(rax, second, 0, lengths.second);
    if (lengths.first <= word_size && e.extensions().bit_manipulation) {
        e.rorx(rdx, rax, 4);
        e.pdep(rdx, rdx, e.constant(right_halves));
        e.or_(rdx, e.constant(~right_halves));
        e.not_(eax); // The sign takes the last zone's place.
        e.and_(eax, 0xF);
        e.shl(eax, 4);
        e.xor_(rax, rdx);
        return e.store_field(first, 0, lengths.first, rax);
    }
    const SavedPlace saved(e, first);
    call_best<decimal::unpacked>(e);
    const std::uint32_t left = lengths.first - std::min(lengths.first, word_size);
    e.store_field(saved.restore(), left, lengths.first - left, rax);
    e.store_field(first, 0, left, rdx);
}

void move_with_offset(Emitter& e) {
    const Lengths lengths(e);
    if (lengths.first > word_size || lengths.second > word_size)
        return e.interpret(0);
    const auto [first, second] = rearranged(e, lengths, lengths.aligned() - 1);
    e.load_field(rax, second, 0, lengths.second);
    e.shl(rax, 4);
    e.movzx(ecx, first.at(lengths.first - 1, 1));
    e.and_(ecx, 0xF);
    e.or_(rax, rcx);
    e.store_field(first, 0, lengths.first, rax);
}

template <bool Mark>
void edit_pattern(Emitter& e) {
    const std::uint32_t length = field_length(e);
    if (length > decimal::longest_at_once || !decimal::can_edit_at_once())
        return e.interpret(Mark ? only(1) : 0);
    const Place pattern = e.writable(e.first_address(), length);
    const Place source = e.readable(e.second_address(), length);
    const SavedPlace saved(e, pattern);
    e.load_pointer(rdx, source);
    e.load_pointer(rax, pattern);
    e.mov(esi, length);
    e.call_routine(decimal::edit_at_once);
    e.movsx(rcx, ax);
    e.test(ecx, ecx);
    e.js(e.detour());
    e.mov(witness, ptr(rsp, rcx, 3, offsetof(Frame, witnesses)));
    e.add_work(length);
    if (!Mark)
        return;
    const Label unmarked = e.newLabel();
    e.shr(eax, 16);
    e.cmp(eax, length);
    e.jae(unmarked);
    e.load_address(esi, saved.restore());
    e.add(esi, eax);
    e.insert(1, esi, Address::mask);
    e.bind(unmarked);
}

} // namespace

std::span<const Binding> zoned_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"PACK", pack},
        {"UNPK", unpack},
        {"MVO", move_with_offset},
        {"ED", edit_pattern<false>},
        {"EDMK", edit_pattern<true>},
    });
    return bindings;
}

} // namespace deckhand::cpu::translator::x86

// Packed decimal. Fields that fit a register are loaded and stored by code made for their lengths, around a
// call to the arithmetic. Longer ones, and ED, are interpreted.
#include "cpu/arithmetic/decimal.hpp"

#include "cpu/arithmetic/editing.hpp"
#include "cpu/arithmetic/zoned.hpp"
#include "cpu/translator/x86/bindings.hpp"
#include "cpu/translator/x86/routines.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using Digits = std::uint64_t;
constexpr std::uint32_t word_size = sizeof(Digits);
constexpr Outcome refused{0, Outcome::unusual};

// The routines, on the fields' contents. An overflow is unusual by its code.

Outcome outcome_of_digits(Coded<Digits> result) {
    return {result.value, witnesses[result.code]};
}

Outcome copy_of(Digits, Digits second, unsigned length) {
    return decimal::is_valid(second) ? outcome_of_digits(decimal::fit(decimal::from_field(second), length))
                                     : refused;
}

template <bool Subtract>
Outcome sum_of(Digits first, Digits second, unsigned length) {
    if (!decimal::is_valid(first) || !decimal::is_valid(second)) [[unlikely]]
        return refused;
    const auto addend = decimal::from_field(second);
    return outcome_of_digits(decimal::fit(
        decimal::add(decimal::from_field(first), Subtract ? decimal::negate(addend) : addend), length));
}

Outcome comparison_of(Digits first, Digits second) {
    if (!decimal::is_valid(first) || !decimal::is_valid(second)) [[unlikely]]
        return refused;
    return {0, witnesses[decimal::compare(decimal::from_field(first), decimal::from_field(second))]};
}

template <auto Function>
Outcome with_factor(Digits first, Digits second, unsigned first_length, unsigned second_length) {
    if (!decimal::is_valid(first) || !decimal::is_valid(second) ||
        !decimal::are_factor_lengths(first_length, second_length)) [[unlikely]]
        return refused;
    const auto result =
        Function(decimal::from_field(first), first_length, decimal::from_field(second), second_length);
    return result ? Outcome{*result} : refused;
}

Outcome shifted(Digits field, unsigned amount, unsigned length, unsigned rounding) {
    if (!decimal::is_valid(field) || decimal::is_sign(rounding)) [[unlikely]]
        return refused;
    return outcome_of_digits(
        decimal::shift_and_round(decimal::from_field(field), length, amount % 64, rounding));
}

Outcome binary_of(Digits field) {
    if (!decimal::is_valid(field)) [[unlikely]]
        return refused;
    const Checked<std::uint32_t> result = decimal::to_register(decimal::from_field(field));
    return result.exception == ProgramException::none ? Outcome{result.value} : refused;
}

// The instructions

struct Lengths {
    explicit Lengths(const Emitter& e) : first(e->r1 + 1U), second(e->r2 + 1U) {}

    /// The distance at which the fields' right ends meet.
    std::int32_t aligned() const { return static_cast<std::int32_t>(second - first); }
    /// The least at which they overlap.
    std::int32_t touching() const { return 1 - static_cast<std::int32_t>(first); }

    std::uint32_t first;
    std::uint32_t second;
};

enum Use : unsigned { reads = 1, writes = 2, tests = 4 };

/// `Uses` says what is done with the first operand.
template <auto Routine, unsigned Uses>
void on_fields(Emitter& e) {
    const Lengths lengths(e);
    if (lengths.first > word_size || lengths.second > word_size)
        return e.interpret(0);
    const Place address = e.first_address();
    const Place first =
        (Uses & writes) != 0 ? e.writable(address, lengths.first) : e.readable(address, lengths.first);
    const Place second = e.readable(e.second_address(), lengths.second);
    const SavedPlace saved(e, first);
    if ((Uses & reads) != 0)
        e.load_field(rax, first, 0, lengths.first);
    e.load_field(rsi, second, 0, lengths.second);
    e.mov(edx, lengths.first);
    e.mov(ecx, lengths.second);
    call_for_outcome<Routine>(e);
    if ((Uses & tests) != 0)
        e.mov(witness, rdx);
    if ((Uses & writes) != 0)
        e.store_field(saved.restore(), 0, lengths.first, rax);
}

void shift_and_round(Emitter& e) {
    const std::uint32_t length = Lengths(e).first;
    if (length > word_size)
        return e.interpret(0);
    const Place place = e.writable(e.first_address(), length);
    const SavedPlace saved(e, place);
    e.load_field(rax, place, 0, length);
    e.load_address(esi, e.second_address());
    e.mov(edx, length);
    e.mov(ecx, e->r2);
    call_for_outcome<shifted>(e);
    e.mov(witness, rdx);
    e.store_field(saved.restore(), 0, length, rax);
}

void convert_to_binary(Emitter& e) {
    e.load_field(rax, e.readable(e.indexed_address(), word_size), 0, word_size);
    call_for_outcome<binary_of>(e);
    e.write(e->r1, eax);
}

void convert_to_decimal(Emitter& e) {
    const SavedPlace saved(e, e.writable(e.indexed_address(), word_size));
    e.read_into(eax, e->r1);
    call_best<decimal::from_register>(e);
    e.store_field(saved.restore(), 0, word_size, rax);
}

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
    const SavedPlace saved(e, first);
    e.load_field(rax, second, 0, lengths.second);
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
    const std::uint32_t length = e->immediate + 1U;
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

std::span<const Binding> decimal_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"ZAP", on_fields<copy_of, writes | tests>},
        {"AP", on_fields<sum_of<false>, reads | writes | tests>},
        {"SP", on_fields<sum_of<true>, reads | writes | tests>},
        {"CP", on_fields<comparison_of, reads | tests>},
        {"MP", on_fields<with_factor<decimal::multiply<Digits>>, reads | writes>},
        {"DP", on_fields<with_factor<decimal::divide<Digits>>, reads | writes>},
        {"SRP", shift_and_round},
        {"CVB", convert_to_binary},
        {"CVD", convert_to_decimal},
        {"PACK", pack},
        {"UNPK", unpack},
        {"MVO", move_with_offset},
        {"ED", edit_pattern<false>},
        {"EDMK", edit_pattern<true>},
    });
    return bindings;
}

} // namespace deckhand::cpu::translator::x86

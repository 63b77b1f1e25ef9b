// Packed-decimal arithmetic. Fields that fit a register are loaded and stored by code made for their lengths.
// Positive ones are added and compared in line, and the rest is done by the interpreter's arithmetic.
#include "cpu/arithmetic/decimal.hpp"

#include "cpu/arithmetic/decimal_fields.hpp"
#include "cpu/translator/x86/bindings.hpp"
#include "cpu/translator/x86/routines.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using decimal::Narrow;
using decimal::Wide;

// The operations, on the fields' contents. Any exception is given as an overflow, which is unusual too.

enum Use : unsigned { reads = 1, writes = 2, tests = 4 }; ///< Of the first operand.

template <class Digits>
constexpr Coded<Digits> invalid{0, overflow_code};

struct Copy {
    static constexpr unsigned uses = writes | tests;

    template <class Digits>
    static Coded<Digits> of(Digits, Digits second, unsigned length, unsigned) {
        return decimal::is_valid(second) ? decimal::fit(decimal::from_field(second), length)
                                         : invalid<Digits>;
    }
};

template <bool Subtract>
struct Sum {
    static constexpr unsigned uses = reads | writes | tests;

    template <class Digits>
    static Coded<Digits> of(Digits first, Digits second, unsigned length, unsigned) {
        if (!decimal::is_valid(first) || !decimal::is_valid(second)) [[unlikely]]
            return invalid<Digits>;
        const auto addend = decimal::from_field(second);
        return decimal::fit(
            decimal::add(decimal::from_field(first), Subtract ? decimal::negate(addend) : addend), length);
    }
};

struct Comparison {
    static constexpr unsigned uses = reads | tests;

    template <class Digits>
    static Coded<Digits> of(Digits first, Digits second, unsigned, unsigned) {
        if (!decimal::is_valid(first) || !decimal::is_valid(second)) [[unlikely]]
            return invalid<Digits>;
        return {0, decimal::compare(decimal::from_field(first), decimal::from_field(second))};
    }
};

template <bool Divide>
struct Scaling {
    static constexpr unsigned uses = reads | writes;

    template <class Digits>
    static Coded<Digits> of(Digits first, Digits second, unsigned first_length, unsigned second_length) {
        if (!decimal::is_valid(first) || !decimal::is_valid(second) ||
            !decimal::are_factor_lengths(first_length, second_length)) [[unlikely]]
            return invalid<Digits>;
        constexpr auto function = Divide ? decimal::divide<Digits> : decimal::multiply<Digits>;
        const auto result =
            function(decimal::from_field(first), first_length, decimal::from_field(second), second_length);
        return result ? Coded<Digits>{*result, 0} : invalid<Digits>;
    }
};

template <class Digits>
Coded<Digits> shifted(Digits field, unsigned amount, unsigned length, unsigned rounding) {
    if (!decimal::is_valid(field) || decimal::is_sign(rounding)) [[unlikely]]
        return invalid<Digits>;
    return decimal::shift_and_round(decimal::from_field(field), length, amount % 64, rounding);
}

// The routines. Those for long fields load and store for themselves.

Outcome outcome_of_narrow(Coded<Narrow> result) {
    return {result.value, witnesses[result.code]};
}

Outcome store_wide(Byte* field, unsigned length, Coded<Wide> result) {
    if (result.code != overflow_code) [[likely]]
        decimal::store_field(field, length, result.value);
    return {0, witnesses[result.code]};
}

template <class Operation>
Outcome on_narrow(Narrow first, Narrow second, unsigned first_length, unsigned second_length) {
    return outcome_of_narrow(Operation::of(first, second, first_length, second_length));
}

template <class Operation>
Outcome on_wide(Byte* first, const Byte* second, unsigned first_length, unsigned second_length) {
    const Coded<Wide> result =
        Operation::of(decimal::load_field<Wide>(first, first_length),
                      decimal::load_field<Wide>(second, second_length), first_length, second_length);
    return (Operation::uses & writes) != 0 ? store_wide(first, first_length, result)
                                           : Outcome{0, witnesses[result.code]};
}

Outcome shift_narrow(Narrow field, unsigned amount, unsigned length, unsigned rounding) {
    return outcome_of_narrow(shifted(field, amount, length, rounding));
}

Outcome shift_wide(Byte* field, unsigned amount, unsigned length, unsigned rounding) {
    return store_wide(field, length,
                      shifted(decimal::load_field<Wide>(field, length), amount, length, rounding));
}

Outcome binary_of(Narrow field) {
    const Checked<std::uint32_t> result = decimal::to_register(decimal::from_field(field));
    const bool is_good = decimal::is_valid(field) && result.exception == ProgramException::none;
    return {result.value, is_good ? 0 : Outcome::unusual};
}

// Shortcuts, with the fields in RAX and RSI. They set the witness before they know of an overflow, as the
// interpreter will then set the code anyway.

using Shortcut = void (*)(Emitter&, Lengths, const Label& otherwise);

/// As `decimal::units`, for so many digits from the right.
constexpr Narrow units_in(unsigned digits) {
    return decimal::units<Narrow> >> (64 - 4 * digits);
}

void with_constant(Emitter& e, Inst::Id operation, const Gp& target, Narrow constant) {
    if (constant >> 31 == 0)
        e.emit(operation, target, constant);
    else if (operation == Inst::kIdTest)
        e.test(e.constant(constant), target);
    else
        e.emit(operation, target, e.constant(constant));
}

/// Checks the fields, and then takes their signs off.
void take_positive(Emitter& e, std::initializer_list<std::pair<Gp, std::uint32_t>> fields,
                   const Label& otherwise) {
    constexpr std::uint32_t plus_signs = 1U << 0xA | 1U << 0xC | 1U << 0xE | 1U << 0xF;
    e.mov(edx, plus_signs << 16 | plus_signs); // BT takes five bits.
    for (const auto& [field, length] : fields) {
        e.bt(edx, field.r32());
        e.jnc(otherwise);
        e.lea(rcx, ptr(field, field));
        e.or_(rcx, field);
        e.add(rcx, rcx);
        e.and_(rcx, field); // As `decimal::is_valid`.
        with_constant(e, Inst::kIdTest, rcx, units_in(decimal::digits_in(length)) * 0x80);
        e.jnz(otherwise);
    }
    for (const auto& [field, length] : fields)
        e.shr(field, 4);
}

void give_plus(Emitter& e, std::uint32_t length, bool may_overflow) {
    e.mov(witness, rax);
    if (may_overflow) {
        with_constant(e, Inst::kIdCmp, rax, Narrow{1} << 4 * decimal::digits_in(length));
        e.jae(e.detour());
    }
    e.shl(rax, 4);
    e.or_(rax, decimal::plus_sign);
}

/// Takes 6 from each digit of RAX whose left neighbour has its lowest bit on in RCX.
void correct_digits(Emitter& e, unsigned digits) {
    with_constant(e, Inst::kIdAnd, rcx, units_in(digits) << 4);
    e.shr(rcx, 3);
    e.lea(rcx, ptr(rcx, rcx, 1));
    e.sub(rax, rcx);
}

void copy_positive(Emitter& e, Lengths lengths, const Label& otherwise) {
    take_positive(e, {{rsi, lengths.second}}, otherwise);
    e.mov(rax, rsi);
    give_plus(e, lengths.first, lengths.second > lengths.first);
}

/// As `decimal::add_digits`.
void add_positive(Emitter& e, Lengths lengths, const Label& otherwise) {
    const unsigned digits = decimal::digits_in(std::max(lengths.first, lengths.second));
    take_positive(e, {{rax, lengths.first}, {rsi, lengths.second}}, otherwise);
    with_constant(e, Inst::kIdAdd, rsi, units_in(digits) * 6);
    e.mov(rcx, rsi);
    e.not_(rcx);
    e.xor_(rcx, rax);
    e.add(rax, rsi);
    e.xor_(rcx, rax);
    correct_digits(e, digits);
    give_plus(e, lengths.first, true);
}

/// As `decimal::subtract_digits`, unless the difference might be negative.
void subtract_positive(Emitter& e, Lengths lengths, const Label& otherwise) {
    e.cmp(rax, rsi);
    e.jb(otherwise);
    take_positive(e, {{rax, lengths.first}, {rsi, lengths.second}}, otherwise);
    e.mov(rcx, rsi);
    e.xor_(rcx, rax);
    e.sub(rax, rsi);
    e.xor_(rcx, rax);
    correct_digits(e, decimal::digits_in(lengths.first));
    give_plus(e, lengths.first, false);
}

void compare_positive(Emitter& e, Lengths lengths, const Label& otherwise) {
    take_positive(e, {{rax, lengths.first}, {rsi, lengths.second}}, otherwise);
    e.sub(rax, rsi);
    e.mov(witness, rax);
}

// The instructions

/// Calls a routine whose last two arguments are numbers.
template <auto Routine, unsigned Uses>
void call_decimal(Emitter& e, std::uint32_t third, std::uint32_t fourth, const Label& refused) {
    e.mov(edx, third);
    e.mov(ecx, fourth);
    call_for_outcome<Routine>(e, refused);
    if ((Uses & tests) != 0)
        e.mov(witness, rdx);
}

template <class Operation, Shortcut Quick = nullptr>
void on_fields(Emitter& e) {
    constexpr unsigned uses = Operation::uses;
    const Lengths lengths(e);
    const Place address = e.first_address();
    const Place first =
        (uses & writes) != 0 ? e.writable(address, lengths.first) : e.readable(address, lengths.first);
    const Place second = e.readable(e.second_address(), lengths.second);
    const Label refused = e.detour();
    if (std::max(lengths.first, lengths.second) > sizeof(Narrow)) {
        e.load_pointer(rax, first);
        e.load_pointer(rsi, second);
        return call_decimal<on_wide<Operation>, uses>(e, lengths.first, lengths.second, refused);
    }
    const SavedPlace saved(e, first);
    if ((uses & reads) != 0)
        e.load_field(rax, first, 0, lengths.first);
    e.load_field(rsi, second, 0, lengths.second);
    with_shortcut(
        e, Quick != nullptr,
        [=, &e] { call_decimal<on_narrow<Operation>, uses>(e, lengths.first, lengths.second, refused); },
        [&](const Label& otherwise) { Quick(e, lengths, otherwise); });
    if ((uses & writes) != 0)
        e.store_field(saved.restore(), 0, lengths.first, rax);
}

void shift_and_round(Emitter& e) {
    const std::uint32_t length = Lengths(e).first;
    const Place place = e.writable(e.first_address(), length);
    if (length > sizeof(Narrow)) {
        e.load_pointer(rax, place);
        e.load_address(esi, e.second_address());
        return call_decimal<shift_wide, tests>(e, length, e->r2, e.detour());
    }
    const SavedPlace saved(e, place);
    e.load_field(rax, place, 0, length);
    e.load_address(esi, e.second_address());
    call_decimal<shift_narrow, tests>(e, length, e->r2, e.detour());
    e.store_field(saved.restore(), 0, length, rax);
}

void convert_to_binary(Emitter& e) {
    e.load_field(rax, e.readable(e.indexed_address(), sizeof(Narrow)), 0, sizeof(Narrow));
    call_for_outcome<binary_of>(e, e.detour());
    e.write(e->r1, eax);
}

void convert_to_decimal(Emitter& e) {
    const SavedPlace saved(e, e.writable(e.indexed_address(), sizeof(Narrow)));
    e.read_into(eax, e->r1);
    call_best<decimal::from_register>(e);
    e.store_field(saved.restore(), 0, sizeof(Narrow), rax);
}

} // namespace

std::span<const Binding> decimal_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"ZAP", on_fields<Copy, copy_positive>},
        {"AP", on_fields<Sum<false>, add_positive>},
        {"SP", on_fields<Sum<true>, subtract_positive>},
        {"CP", on_fields<Comparison, compare_positive>},
        {"MP", on_fields<Scaling<false>>},
        {"DP", on_fields<Scaling<true>>},
        {"SRP", shift_and_round},
        {"CVB", convert_to_binary},
        {"CVD", convert_to_decimal},
    });
    return bindings;
}

} // namespace deckhand::cpu::translator::x86

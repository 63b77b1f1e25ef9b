// The decimal instructions: operand access for the routines in arithmetic/.
#include "cpu/arithmetic/decimal.hpp"
#include "cpu/arithmetic/decimal_fields.hpp"
#include "cpu/arithmetic/editing.hpp"
#include "cpu/arithmetic/zoned.hpp"
#include "cpu/interpreter/step.hpp"

#include <array>

namespace deckhand::cpu::interpreter {
namespace {

using decimal::load_field;
using decimal::Narrow;
using decimal::store_field;
using decimal::Wide;

Field first_field(Step step) {
    return {step.first_address(), step->r1 + 1U};
}

Field second_field(Step step) {
    return {step.second_address(), step->r2 + 1U};
}

template <class Digits>
decimal::Number<Digits> fetch_number(Step step, Field field) {
    const auto bits = load_field<Digits>(step.readable(field.address, field.length).data(), field.length);
    if (!decimal::is_valid(bits)) [[unlikely]]
        step.interrupt(ProgramException::data);
    return decimal::from_field(bits);
}

template <class Digits>
void store_result(Step step, Field field, Digits bits) {
    store_field(step.writable(field.address, field.length).data(), field.length, bits);
}

template <class Digits>
void store_result(Step step, Field field, Coded<Digits> result) {
    store_result(step, field, result.value);
    step.set_code(result.code, program_mask::decimal_overflow, ProgramException::decimal_overflow);
}

/// The arithmetic instructions, for fields that fit in `Digits`.
template <class Digits>
struct Arithmetic {
    static void zero_and_add(Step step) {
        const Field field = first_field(step);
        store_result(step, field, decimal::fit(fetch_number<Digits>(step, second_field(step)), field.length));
    }

    template <bool Subtract>
    static void add(Step step) {
        const Field field = first_field(step);
        const auto first = fetch_number<Digits>(step, field);
        const auto second = fetch_number<Digits>(step, second_field(step));
        const auto sum = decimal::add(first, Subtract ? decimal::negate(second) : second);
        store_result(step, field, decimal::fit(sum, field.length));
    }

    static void compare(Step step) {
        const auto first = fetch_number<Digits>(step, first_field(step));
        step.set_code(decimal::compare(first, fetch_number<Digits>(step, second_field(step))));
    }

    static void multiply(Step step) { with_factor<decimal::multiply<Digits>>(step, ProgramException::data); }
    static void divide(Step step) {
        with_factor<decimal::divide<Digits>>(step, ProgramException::decimal_divide);
    }

    static void shift_and_round(Step step) {
        const Field field = first_field(step);
        const auto number = fetch_number<Digits>(step, field);
        const unsigned rounding = step->r2;
        if (decimal::is_sign(rounding))
            step.interrupt(ProgramException::data);
        const unsigned amount = step.second_address().value() % 64;
        store_result(step, field, decimal::shift_and_round(number, field.length, amount, rounding));
    }

private:
    template <auto Function>
    static void with_factor(Step step, ProgramException if_too_large) {
        const Field field = first_field(step);
        const Field factor = second_field(step);
        if (!decimal::are_factor_lengths(field.length, factor.length))
            step.interrupt(ProgramException::specification);
        const auto first = fetch_number<Digits>(step, field);
        const auto result = Function(first, field.length, fetch_number<Digits>(step, factor), factor.length);
        if (!result)
            step.interrupt(if_too_large);
        store_result(step, field, *result);
    }
};

template <auto Operation>
Handler if_narrow(const Instruction& instruction) {
    return instruction.r1 < sizeof(Narrow) && instruction.r2 < sizeof(Narrow) ? perform<Operation> : nullptr;
}

void convert_to_binary(Step step) {
    const auto result = decimal::to_register(fetch_number<Narrow>(step, {step.indexed_address(), 8}));
    step.r1() = result.value;
    if (result.exception != ProgramException::none)
        step.interrupt(result.exception);
}

void convert_to_decimal(Step step, std::span<Byte> target) {
    store_big(target.data(), decimal::from_register(step.r1()));
}

template <auto Function>
void rearrange(Step step, std::span<Byte> target) {
    Function(target, step.readable(step.second_address(), step->r2 + 1U));
}

Narrow packed(Wide field) {
    return decimal::packed(high_half(field), low_half(field));
}

/// Takes fields that do not overlap whole, if they fit the `Source` and the result of `AtOnce`.
template <auto ByBytes, auto AtOnce, class Source>
void convert(Step step, std::span<Byte> target) {
    const Field to = first_field(step);
    const Field from = second_field(step);
    if (from.length > bits_in<Source> / 8 || to.length > bits_in<decltype(AtOnce(Source{}))> / 8 ||
        to.address - from.address < from.length || from.address - to.address < to.length) [[unlikely]]
        return rearrange<ByBytes>(step, target);
    const auto field = load_field<Source>(step.readable(from.address, from.length).data(), from.length);
    store_field(target.data(), to.length, AtOnce(field));
}

decimal::Edited edit_pattern(Step step, std::span<Byte> pattern) {
    const std::uint32_t length = step.field_length();
    const Address source = step.second_address();
    if (length <= decimal::longest_at_once && decimal::can_edit_at_once() &&
        step.core().storage.contains(std::max(step.first_address(), source), length)) {
        const auto [code, mark] = decimal::edit_at_once(pattern.data(), length, step.host(source));
        if (code != decimal::EditedAtOnce::declined)
            return {.code = static_cast<ConditionCode>(code),
                    .mark = mark < length ? std::optional(static_cast<Byte>(mark)) : std::nullopt};
    }
    return decimal::edit(pattern, step.readable_part(source, length));
}

template <bool Mark>
void edit_field(Step step) {
    const Address address = step.first_address();
    const std::uint32_t length = step.field_length();
    const decimal::Edited edited = edit_pattern(step, step.writable(address, length));
    step.add_work(length);
    if (Mark && edited.mark)
        step.gr(1) = (step.gr(1) & ~Address::mask) | (address + *edited.mark).value();
    if (edited.exception != ProgramException::none)
        step.interrupt(edited.exception);
    step.set_code(edited.code);
}

} // namespace

std::span<const Binding> decimal_bindings() {
    using Any = Arithmetic<Wide>;
    using Small = Arithmetic<Narrow>;
    static constexpr auto bindings = std::to_array<Binding>({
        {"ZAP", perform<Any::zero_and_add>, if_narrow<Small::zero_and_add>},
        {"AP", perform<Any::add<false>>, if_narrow<Small::add<false>>},
        {"SP", perform<Any::add<true>>, if_narrow<Small::add<true>>},
        {"CP", perform<Any::compare>, if_narrow<Small::compare>},
        {"MP", perform<Any::multiply>, if_narrow<Small::multiply>},
        {"DP", perform<Any::divide>, if_narrow<Small::divide>},
        {"SRP", perform<Any::shift_and_round>, if_narrow<Small::shift_and_round>},
        {"CVB", perform<convert_to_binary>},
        {"CVD", perform_store<convert_to_decimal, indexed_field<Narrow>>},
        {"PACK", perform_store<convert<decimal::pack, packed, Wide>, first_field>},
        {"UNPK", perform_store<convert<decimal::unpack, decimal::unpacked, Narrow>, first_field>},
        {"MVO", perform_store<rearrange<decimal::move_with_offset>, first_field>},
        {"ED", perform<edit_field<false>>},
        {"EDMK", perform<edit_field<true>>},
    });
    return bindings;
}

} // namespace deckhand::cpu::interpreter

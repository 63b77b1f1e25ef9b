#include "programs/assembler/constant.hpp"

namespace deckhand::assembler {
namespace {

constexpr std::uint32_t longest_storage_field = 65535;

// clang-format off
constexpr auto constant_types = std::to_array<ConstantType>({
    //                                 implied  alignment  shortest  longest  T' with a length
    {'A', Encoding::address,           4,       4,         1,        4,       'R'},
    {'B', Encoding::binary,            0,       1,         1,        256,     'B'},
    {'C', Encoding::character,         0,       1,         1,        256,     'C'},
    {'D', Encoding::floating,          8,       8,         1,        8,       'K'},
    {'E', Encoding::floating,          4,       4,         1,        8,       'K'},
    {'F', Encoding::fixed,             4,       4,         1,        8,       'G'},
    {'H', Encoding::fixed,             2,       2,         1,        8,       'G'},
    {'L', Encoding::floating,          16,      8,         1,        16,      'K'},
    {'P', Encoding::packed,            0,       1,         1,        16,      'P'},
    {'Q', Encoding::dummy_offset,      4,       4,         1,        4,       'R'},
    {'S', Encoding::base_displacement, 2,       2,         2,        2,       'R'},
    {'V', Encoding::external,          4,       4,         3,        4,       'R'},
    {'X', Encoding::hexadecimal,       0,       1,         1,        256,     'X'},
    {'Y', Encoding::address,           2,       2,         1,        2,       'R'},
    {'Z', Encoding::zoned,             0,       1,         1,        16,      'Z'},
});
// clang-format on

constexpr Range duplication_range{"duplication factor", 0, address_space - 1, Message::invalid_duplication};
constexpr Range fixed_scale_range{"scale", -187, 346, Message::invalid_scale};
constexpr Range exponent_range{"exponent", -85, 75, Message::invalid_exponent};

/// A decimal number, or an expression in parentheses; either may have a sign if the range allows one.
std::int32_t modifier(Scanner& scanner, Evaluator& evaluator, const Range& range) {
    const std::size_t start = scanner.position();
    if (range.lowest < 0 && !scanner.take('-'))
        scanner.take('+');
    if (scanner.peek() == '(')
        scanner.take_parenthesized();
    else
        scanner.take_decimal();
    Scanner subfield(scanner.since(start));
    const std::int32_t value = evaluator.absolute(subfield, range);
    subfield.expect_end();
    return value;
}

std::uint32_t longest_field(const ConstantType& type, Purpose purpose) {
    const bool is_string = type.encoding == Encoding::character || type.encoding == Encoding::hexadecimal;
    return is_string && purpose == Purpose::storage ? longest_storage_field : type.longest;
}

void parse_length(Scanner& scanner, Evaluator& evaluator, Purpose purpose, Constant& constant) {
    const ConstantType& type = *constant.type;
    const auto longest = static_cast<std::int32_t>(longest_field(type, purpose));
    constant.is_bit_field = scanner.take('.');
    if (constant.is_bit_field && type.encoding > Encoding::address)
        throw fault(Message::invalid_length, "a constant of type {} cannot have a bit length", type.letter);
    const Range range =
        constant.is_bit_field
            ? Range{"bit length", 1, longest * std::int32_t{byte_bits}, Message::invalid_length}
            : Range{"length", type.shortest, longest, Message::invalid_length};
    const auto length = static_cast<std::uint32_t>(modifier(scanner, evaluator, range));
    constant.explicit_bits = constant.is_bit_field ? length : length * byte_bits;
}

void parse_scale_and_exponent(Scanner& scanner, Evaluator& evaluator, Constant& constant) {
    const Encoding encoding = constant.type->encoding;
    if (encoding != Encoding::fixed && encoding != Encoding::floating)
        return;
    if (scanner.take('S')) {
        const Range floating_range{"scale", 0, constant.type->letter == 'L' ? 28 : 14,
                                   Message::invalid_scale};
        constant.scale =
            modifier(scanner, evaluator, encoding == Encoding::fixed ? fixed_scale_range : floating_range);
    }
    if (scanner.take('E'))
        constant.exponent = modifier(scanner, evaluator, exponent_range);
}

void parse_values(Scanner& scanner, Purpose purpose, Constant& constant) {
    const ConstantType& type = *constant.type;
    if (scanner.at_end() || scanner.peek() == ',') {
        if (purpose == Purpose::data && constant.duplication != 0)
            throw fault(Message::syntax, "the constant {} has no value", scanner.since(0))
                .with_hint("DS reserves storage without giving it a value");
        return;
    }
    const std::string_view nominal = type.is_address() ? scanner.take_parenthesized() : scanner.take_quoted();
    if (type.encoding == Encoding::character)
        constant.values = {nominal};
    else
        constant.values = split_operands(nominal);

    for (const std::string_view value : constant.values) {
        // A character constant of given length can be all padding.
        if (value.empty() && !(type.encoding == Encoding::character && constant.explicit_bits))
            throw fault(Message::syntax, "a value is empty in {}", scanner.since(0));
        if (constant.bits_of(value) > longest_field(type, purpose) * byte_bits)
            throw fault(Message::length, "a constant of type {} cannot be longer than {} bytes", type.letter,
                        longest_field(type, purpose));
    }
}

std::size_t implied_length(Encoding encoding, std::string_view value) {
    const auto digits = static_cast<std::size_t>(std::count_if(value.begin(), value.end(), is_digit));
    switch (encoding) {
    case Encoding::character: return unquote(value, LoneAmpersand::kept).size();
    case Encoding::hexadecimal: return (value.size() + 1) / 2;
    case Encoding::binary: return bytes_for(value.size());
    case Encoding::packed: return digits / 2 + 1;
    default: return digits;
    }
}

} // namespace

const ConstantType* find_constant_type(char letter) {
    for (const ConstantType& type : constant_types)
        if (type.letter == letter)
            return &type;
    return nullptr;
}

std::uint32_t Constant::bits_of(std::string_view value) const {
    if (explicit_bits)
        return *explicit_bits;
    const std::size_t length =
        type->is_sized_by_value() ? implied_length(type->encoding, value) : type->implied_length;
    return static_cast<std::uint32_t>(std::max<std::size_t>(length, 1) * byte_bits);
}

std::uint64_t Constant::total_bits() const {
    std::uint64_t once = values.empty() ? bits_of({}) : 0;
    for (const std::string_view value : values)
        once += bits_of(value);
    return once * duplication;
}

std::uint32_t Constant::length_attribute() const {
    return static_cast<std::uint32_t>(
        bytes_for(bits_of(values.empty() ? std::string_view() : values.front())));
}

Constant parse_constant(Scanner& scanner, Evaluator& evaluator, Purpose purpose) {
    Constant constant;
    if (is_digit(scanner.peek()) || scanner.peek() == '(')
        constant.duplication = static_cast<std::uint32_t>(modifier(scanner, evaluator, duplication_range));
    if (!is_letter(scanner.peek()))
        scanner.reject("a type of constant");
    constant.type = find_constant_type(scanner.peek());
    if (constant.type == nullptr)
        throw fault(Message::invalid_type, "{} is not a type of constant, in {}", scanner.peek(),
                    scanner.text())
            .with_hint("the types are A B C D E F H L P Q S V X Y Z");
    scanner.skip();
    if (scanner.take('L'))
        parse_length(scanner, evaluator, purpose, constant);
    parse_scale_and_exponent(scanner, evaluator, constant);
    parse_values(scanner, purpose, constant);
    return constant;
}

} // namespace deckhand::assembler

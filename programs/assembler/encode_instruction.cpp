#include "programs/assembler/constant.hpp"
#include "programs/assembler/encode.hpp"

namespace deckhand::assembler {
namespace {

using cpu::Format;

constexpr Range mask_range{"mask", 0, 15};
constexpr Range immediate_range{"immediate operand", 0, 255};
constexpr Range rounding_range{"rounding digit", 0, 15};
constexpr std::int32_t highest_digit = 9;
constexpr Range long_length{"length", 0, 256, Message::length};
constexpr Range short_length{"length", 0, 16, Message::length};

/// Whether the instruction changes the operand that is written first of those in storage.
bool stores(const cpu::Opcode& opcode) {
    constexpr auto only_read = std::to_array<std::string_view>({"CLC", "CLI", "CP", "MC", "TM", "TRT"});
    constexpr auto also_store = std::to_array<std::string_view>({"CDS", "CS", "CVD", "TS"});
    const auto is_among = [&](const auto& list) {
        return std::find(list.begin(), list.end(), opcode.mnemonic) != list.end();
    };
    if (opcode.format == Format::si || opcode.length() == cpu::longest_instruction)
        return !is_among(only_read);
    return opcode.mnemonic.starts_with("ST") || is_among(also_store);
}

std::string_view describe(cpu::RegisterRule rule) {
    switch (rule) {
    case cpu::RegisterRule::even: return "an even register";
    case cpu::RegisterRule::floating: return "register 0, 2, 4 or 6";
    default: return "register 0 or 4";
    }
}

class InstructionEncoder {
public:
    InstructionEncoder(Program& program, const Usings& usings, Statement& statement, std::span<Byte> code)
        : program_(program), usings_(usings), statement_(statement), opcode_(*statement.operation.opcode),
          code_(code), scanner_(statement.fields.operands),
          evaluator_(program, Evaluator::Symbols::all, Evaluator::References::recorded),
          addresses_(statement, evaluator_) {
        evaluator_.locate(*statement.location, statement.size);
    }

    void encode() {
        write_big_endian(code_.first(2), opcode_.code);
        switch (opcode_.format) {
        case Format::rr:
        case Format::rr_mask:
            left(first_operand());
            right(register_operand(opcode_.second));
            break;
        case Format::r: left(first_operand()); break;
        case Format::i: right(number(immediate_range)); break;
        case Format::rx:
        case Format::rx_mask:
            left(first_operand());
            right(storage(second_address, &register_range));
            break;
        case Format::rs:
        case Format::rs_mask:
            left(first_operand());
            right(opcode_.format == Format::rs ? register_operand(opcode_.second) : number(mask_range));
            storage(second_address);
            break;
        case Format::rs_shift:
            left(first_operand());
            storage(second_address);
            break;
        case Format::si:
            storage(first_address);
            right(number(immediate_range));
            break;
        case Format::s: storage(first_address); break;
        case Format::no_operands: return;
        case Format::ss:
            right(storage(first_address, &long_length));
            storage(second_address);
            break;
        case Format::ss_two_lengths:
            left(storage(first_address, &short_length));
            right(storage(second_address, &short_length));
            break;
        case Format::ss_round:
            left(storage(first_address, &short_length));
            storage(second_address);
            right(rounding_digit());
            break;
        }
        scanner_.expect_end();
    }

private:
    /// The listing's ADDR1 and ADDR2 columns.
    enum AddressColumn : std::size_t { first_address, second_address };

    // The halves of the second byte. An eight-bit field counts as the right one.
    void left(std::int32_t field) { code_[1] |= static_cast<Byte>(field << 4); }
    void right(std::int32_t field) { code_[1] |= static_cast<Byte>(field); }

    void begin_operand() {
        if (scanner_.position() != 0)
            scanner_.expect_operand();
    }

    std::int32_t number(const Range& range) {
        begin_operand();
        return evaluator_.absolute(scanner_, range);
    }

    std::int32_t register_operand(cpu::RegisterRule rule) {
        const std::int32_t value = number(register_range);
        if (!cpu::allows(rule, static_cast<unsigned>(value)))
            program_.flag(fault(Message::unsuitable_register, "{} needs {}, not {}", opcode_.mnemonic,
                                describe(rule), value));
        return value;
    }

    std::int32_t rounding_digit() {
        const std::int32_t digit = number(rounding_range);
        if (digit > highest_digit)
            program_.flag(fault(Message::out_of_range, "rounding digit {} is not a decimal digit", digit)
                              .with_severity(warning_severity));
        return digit;
    }

    std::int32_t first_operand() {
        if (statement_.operation.mask)
            return *statement_.operation.mask;
        const bool is_mask = opcode_.format == Format::rr_mask || opcode_.format == Format::rx_mask;
        return is_mask ? number(mask_range) : register_operand(opcode_.first);
    }

    /// Assembles D(B), or, given the range of an index or a length, D(X,B) or D(L,B); each also without B.
    /// Returns the index, or the length code.
    std::int32_t storage(AddressColumn column, const Range* inner_range = nullptr) {
        begin_operand();
        const std::size_t start = scanner_.position();
        const Value address = addresses_.read(scanner_);
        const std::string_view text = scanner_.since(start);
        if (text.starts_with('=') && filled_ == 2 && stores(opcode_))
            throw fault(Message::invalid_literal, "{} would change the literal {}", opcode_.mnemonic, text);

        std::optional<std::int32_t> inner;
        std::optional<std::int32_t> base;
        if (scanner_.take('(')) {
            if (inner_range != nullptr && scanner_.peek() != ',')
                inner = evaluator_.absolute(scanner_, *inner_range);
            if (inner_range == nullptr ? scanner_.peek() != ',' : scanner_.take(','))
                base = evaluator_.absolute(scanner_, register_range);
            if (inner_range == nullptr && scanner_.peek() == ',')
                throw fault(Message::operand_format, "operand {} of {} can have no index or length", text,
                            opcode_.mnemonic);
            scanner_.expect(')');
        }

        const BaseDisplacement place =
            base ? Usings::with_base(address, text, *base) : usings_.resolve(address, text, program_);
        write_big_endian(code_.subspan(filled_, 2), place.halfword());
        filled_ += 2;
        const std::uint32_t value = program_.address_of(address);
        statement_.addresses.at(column) = value;

        if (inner_range != nullptr && inner_range != &register_range)
            return std::max(inner ? *inner : implied_length(address, text, *inner_range), 1) - 1;
        if (!address.is_absolute() && inner.value_or(0) == 0 && value % opcode_.alignment != 0)
            program_.flag(fault(Message::alignment, "{} is not on the {}-byte boundary that {} expects", text,
                                opcode_.alignment, statement_.fields.operation));
        return inner.value_or(0);
    }

    static std::int32_t implied_length(const Value& address, std::string_view text, const Range& range) {
        const auto length = static_cast<std::int32_t>(address.length);
        if (length > range.highest)
            throw fault(Message::length, "the length of {} is {}, but can be at most {} here", text, length,
                        range.highest);
        return length;
    }

    Program& program_;
    const Usings& usings_;
    Statement& statement_;
    const cpu::Opcode& opcode_;
    std::span<Byte> code_;
    Scanner scanner_;
    Evaluator evaluator_;
    AddressReader addresses_;
    std::size_t filled_ = 2; ///< Where the next base and displacement go.
};

} // namespace

Value AddressReader::read(Scanner& scanner) {
    const Literal* const literal =
        literals_ < statement_.literals.size() ? statement_.literals[literals_] : nullptr;
    if (literal == nullptr || !scanner.rest().starts_with(literal->text))
        return evaluator_.expression(scanner);
    ++literals_;
    scanner.skip(literal->text.size());
    if (std::string_view("+-*/").find(scanner.peek()) != std::string_view::npos)
        throw fault(Message::invalid_literal, "literal {} cannot be combined with another term",
                    literal->text);
    return Value::at(literal->location, literal->length);
}

void encode_instruction(Program& program, const Usings& usings, Statement& statement, std::span<Byte> code) {
    InstructionEncoder(program, usings, statement, code).encode();
}

} // namespace deckhand::assembler

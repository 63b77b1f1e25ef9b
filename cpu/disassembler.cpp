#include "cpu/disassembler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace deckhand::cpu {
namespace {

/// A base-displacement halfword, as each kind of operand writes it.
class BaseDisplacement {
public:
    BaseDisplacement(ByteView code, std::size_t offset)
        : base_(code[offset] >> 4), displacement_(read_big_endian(code.subspan(offset, 2)) & 0xFFF) {}

    std::string plain() const {
        return base_ == 0 ? fmt::to_string(displacement_) : fmt::format("{}({})", displacement_, base_);
    }

    std::string indexed(unsigned index) const {
        return index == 0 && base_ == 0 ? plain() : fmt::format("{}({},{})", displacement_, index, base_);
    }

    std::string with_length(unsigned length_code) const {
        return fmt::format("{}({},{})", displacement_, length_code + 1, base_);
    }

private:
    unsigned base_;
    unsigned displacement_;
};

/// Nothing if a field that the format leaves unused is not zero.
std::optional<std::string> operand_text(Format format, ByteView code) {
    const unsigned byte = code[1];
    const unsigned left = byte >> 4;
    const unsigned right = byte & 0xF;
    const auto first = [&] { return BaseDisplacement(code, 2); };
    const auto second = [&] { return BaseDisplacement(code, 4); };
    const auto only_if = [](bool valid, const std::string& text) {
        return valid ? std::optional(text) : std::nullopt;
    };

    switch (format) {
    case Format::rr:
    case Format::rr_mask: return fmt::format("{},{}", left, right);
    case Format::r: return only_if(right == 0, fmt::to_string(left));
    case Format::i: return fmt::to_string(byte);
    case Format::rx:
    case Format::rx_mask: return fmt::format("{},{}", left, first().indexed(right));
    case Format::rs:
    case Format::rs_mask: return fmt::format("{},{},{}", left, right, first().plain());
    case Format::rs_shift: return only_if(right == 0, fmt::format("{},{}", left, first().plain()));
    case Format::si: return fmt::format("{},X'{:02X}'", first().plain(), byte);
    case Format::s: return first().plain();
    case Format::no_operands: return only_if(code[2] == 0 && code[3] == 0, "");
    case Format::ss: return fmt::format("{},{}", first().with_length(byte), second().plain());
    case Format::ss_two_lengths:
        return fmt::format("{},{}", first().with_length(left), second().with_length(right));
    case Format::ss_round: return fmt::format("{},{},{}", first().with_length(left), second().plain(), right);
    }
    return std::nullopt;
}

std::string statement_text(std::string_view operation, std::string_view operands) {
    return operands.empty() ? std::string(operation) : fmt::format("{:<5} {}", operation, operands);
}

std::optional<std::string> instruction_text(ByteView code) {
    const Opcode* const opcode = find_opcode(code[0], code[1]);
    const auto operands = opcode == nullptr ? std::nullopt : operand_text(opcode->format, code);
    if (!operands)
        return std::nullopt;
    for (const ExtendedMnemonic& branch : extended_mnemonics())
        if (branch.instruction == opcode->mnemonic && branch.mask == code[1] >> 4)
            return statement_text(branch.mnemonic, operands->substr(operands->find(',') + 1));
    return statement_text(opcode->mnemonic, *operands);
}

} // namespace

std::string disassemble(ByteView code) {
    if (code.empty())
        return {};
    const std::size_t length = instruction_length(code[0]);
    if (code.size() >= length)
        if (const auto text = instruction_text(code))
            return *text;
    const ByteView junk = code.first(std::min(length, code.size()));
    return statement_text("DC", fmt::format("X'{:02X}'", fmt::join(junk, "")));
}

} // namespace deckhand::cpu

// Joins the opcode table to the handlers, and turns instruction text into an `Instruction`.
#pragma once

#include "cpu/interpreter/instruction.hpp"
#include "formats/bytes.hpp"

#include <boost/endian/conversion.hpp>

#include <array>
#include <span>
#include <string_view>

namespace deckhand::cpu::interpreter {

/// What the interpreter adds to a row of the opcode table.
struct Binding {
    std::string_view mnemonic;
    Handler handler = nullptr;
    /// Picks a faster handler for fields that will not change, or null if there is none.
    Handler (*specialize)(const Instruction&) = nullptr;
    /// Whether control never goes straight on, so that what follows may well be data.
    bool (*ends_block)(const Instruction&) = nullptr;
};

std::span<const Binding> branch_bindings();
std::span<const Binding> character_bindings();
std::span<const Binding> control_bindings();
std::span<const Binding> decimal_bindings();
std::span<const Binding> field_move_bindings();
std::span<const Binding> fixed_point_bindings();
std::span<const Binding> floating_point_bindings();
std::span<const Binding> long_operand_bindings();

/// Handlers that only raise the exception they are named for.
void operation_exception(Step step);
void privileged_operation_exception(Step step);
void specification_exception(Step step);

class Decoder {
public:
    /// The one decoder, which never changes.
    static const Decoder& instance();

    /// Sets the handler and the operand fields, reading six bytes. `modifier` is what EX ORs into the second.
    void decode(Instruction& instruction, const Byte* text, Byte modifier = 0) const {
        const Row& row = rows_[text[0]];
        const Byte second = text[1] | modifier;
        const std::uint16_t operand1 = boost::endian::load_big_u16(text + 2);
        const std::uint16_t operand2 = boost::endian::load_big_u16(text + 4);
        instruction.handler =
            (second & row.must_be_zero) == 0 ? row.binding.handler : specification_exception;
        instruction.displacement1 = operand1 & 0xFFF;
        instruction.displacement2 = operand2 & 0xFFF;
        instruction.base1 = address_register[operand1 >> 12];
        instruction.base2 = address_register[operand2 >> 12];
        instruction.immediate = second;
        instruction.r1 = second >> 4;
        instruction.r2 = second & 0xF;
        instruction.index = address_register[second & 0xF];
    }

    /// Decodes for keeping, with the fastest handler. Returns whether the instruction ends its block.
    bool decode_to_keep(Instruction& instruction, const Byte* text) const;

    /// Whether the instruction is EX, which decodes its target into the `Instruction` after its own.
    bool needs_slot(Byte opcode) const { return opcode == execute_opcode_; }

private:
    Decoder();

    struct Row {
        Binding binding;
        Byte must_be_zero = 0; ///< Bits of the second byte that would name an odd or missing register.
    };

    static constexpr std::array<Byte, 16> address_register = {
        zero_register, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

    std::array<Row, 256> rows_; ///< By first byte.
    Byte execute_opcode_;
};

} // namespace deckhand::cpu::interpreter

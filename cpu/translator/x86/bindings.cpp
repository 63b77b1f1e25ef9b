#include "cpu/translator/x86/bindings.hpp"

namespace deckhand::cpu::translator::x86 {

const Row& row_of(Text text) {
    static const auto rows = [] {
        std::array<Row, 256> by_first_byte{};
        for (const Opcode& opcode : opcodes())
            by_first_byte[opcode.first_byte()].opcode = &opcode;
        for (const auto family :
             {branch_bindings(), character_bindings(), decimal_bindings(), fixed_point_bindings(),
              floating_point_bindings(), shift_bindings(), transfer_bindings(), zoned_bindings()})
            for (const Binding& binding : family)
                by_first_byte[find_opcode(binding.mnemonic)->first_byte()].binding = binding;
        return by_first_byte;
    }();
    static constexpr Row none;
    const Row& row = rows[byte_of(text, 0)];
    const Byte second = byte_of(text, 1);
    const bool is_valid = row.opcode != nullptr && allows(row.opcode->first, second >> 4) &&
                          allows(row.opcode->second, second & 0xF);
    return is_valid ? row : none;
}

} // namespace deckhand::cpu::translator::x86

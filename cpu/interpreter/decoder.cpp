#include "cpu/interpreter/decoder.hpp"

#include "cpu/interpreter/step.hpp"
#include "cpu/opcodes.hpp"

namespace deckhand::cpu::interpreter {

void operation_exception(Step step) {
    step.interrupt(ProgramException::operation);
}

void privileged_operation_exception(Step step) {
    step.interrupt(ProgramException::privileged_operation);
}

void specification_exception(Step step) {
    step.interrupt(ProgramException::specification);
}

const Decoder& Decoder::instance() {
    static const Decoder decoder;
    return decoder;
}

Decoder::Decoder() : execute_opcode_(find_opcode("EX")->first_byte()) {
    constexpr auto always = [](const Instruction&) { return true; };
    rows_.fill({.binding = {.handler = operation_exception, .ends_block = always}});
    for (const Opcode& opcode : opcodes())
        if (opcode.privileged)
            rows_[opcode.first_byte()].binding.handler = privileged_operation_exception;

    for (const auto family : {branch_bindings(), character_bindings(), control_bindings(), decimal_bindings(),
                              field_move_bindings(), fixed_point_bindings(), floating_point_bindings(),
                              long_operand_bindings()}) {
        for (const Binding& binding : family) {
            const Opcode& opcode = *find_opcode(binding.mnemonic);
            const auto rules =
                static_cast<unsigned>(opcode.first) << 4 | static_cast<unsigned>(opcode.second);
            rows_[opcode.first_byte()] = {binding, static_cast<Byte>(rules)};
        }
    }
}

bool Decoder::decode_to_keep(Instruction& instruction, const Byte* text) const {
    decode(instruction, text);
    const Binding& binding = rows_[text[0]].binding;
    if (instruction.handler != binding.handler)
        return true;
    if (binding.specialize != nullptr)
        if (const Handler faster = binding.specialize(instruction))
            instruction.handler = faster;
    return binding.ends_block != nullptr && binding.ends_block(instruction);
}

} // namespace deckhand::cpu::interpreter

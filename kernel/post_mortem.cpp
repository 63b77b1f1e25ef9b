#include "kernel/post_mortem.hpp"

#include "cpu/disassembler.hpp"
#include "cpu/opcodes.hpp"
#include "kernel/loader.hpp"

#include <fmt/core.h>

namespace deckhand::kernel {
namespace {

std::string_view usual_cause(cpu::ProgramException exception) {
    using enum cpu::ProgramException;
    switch (exception) {
    case operation:
        return "this is no instruction: look for a missing EOJ, or a branch to data or to an unresolved name";
    case privileged_operation: return "only the supervisor may use this instruction";
    case protection: return "the program stored outside its partition: check the base and index registers";
    case addressing: return "an address is past the end of storage: check the base and index registers";
    case specification:
        return "check for an odd register or branch address, or operand lengths that do not suit";
    case data:
        return "an operand is not valid packed decimal: look for blanks, or a field that was never set";
    case fixed_point_divide:
    case decimal_divide:
    case floating_point_divide: return "the divisor is zero, or the result is too large";
    default: return {};
    }
}

std::string whereabouts(Task& task, Address address) {
    std::string text = fmt::format("at {:06X}", address.value());
    if (const auto location = describe_location(task, address))
        text += fmt::format(" ({})", *location);
    if (task.storage().contains(address, cpu::longest_instruction))
        text += ": " + cpu::disassemble(task.storage().view(address, cpu::longest_instruction));
    return text;
}

} // namespace

formats::Diagnostic post_mortem(Task& task, const Termination& ending) {
    const std::string who =
        task.is_subtask() ? "subtask " + task.name() : "job " + task.comreg.job_name().get();
    formats::Diagnostic diagnostic{.severity = task.is_subtask() ? formats::Severity::warning
                                                                 : formats::Severity::error,
                                   .message = fmt::format("{} canceled: {}", who, ending.reason),
                                   .hint = ending.hint};
    if (task.culprit)
        diagnostic.note = whereabouts(task, *task.culprit);
    return diagnostic;
}

Termination explain_program_check(const cpu::Psw& psw) {
    const auto exception = static_cast<cpu::ProgramException>(psw.interruption_code);
    const std::string name = formats::to_lower(cpu::name(exception));
    return {CancelCode::program_check, name + " exception", std::string(usual_cause(exception))};
}

} // namespace deckhand::kernel

// EXEC: what a program finds in its partition and its registers when it starts.
#include "formats/number.hpp"
#include "kernel/execution.hpp"
#include "kernel/history.hpp"
#include "kernel/library_search.hpp"
#include "kernel/loader.hpp"
#include "kernel/supervisor.hpp"
#include "statements/actions.hpp"
#include "statements/operands.hpp"

#include <algorithm>

namespace deckhand::statements {
namespace {

using cpu::Address;
using kernel::Comreg;

constexpr std::size_t longest_parm = 100;

struct StepRequest {
    /// Empty for the program that has just been linked.
    std::string phase;
    std::optional<std::string> parm;
    std::optional<std::size_t> size_operand;
};

/// The top of the partition, where a program that follows the linkage conventions gets its caller's storage.
struct CallerArea : kernel::Block {
    using Block::Block;
    static constexpr std::uint32_t size = kernel::caller_area_size;

    Address save_area() const { return address(); }
    auto parameter_list() const { return at<kernel::WordField>(72); }
    auto parm_length() const { return at<kernel::HalfField>(78); }
    Address parm() const { return address() + 80; }
};

StepRequest parse_request(const Statement& statement) {
    constexpr std::size_t longest_name = 8;
    StepRequest request;
    for (std::size_t index = 0; index < statement.operands.size(); ++index) {
        const std::string_view operand = statement.operand(index);
        if (const auto parm = after("PARM=", operand)) {
            request.parm = unquote(*parm);
            if (!request.parm || request.parm->size() > longest_parm)
                statement.refuse_syntax(index, "PARM='text', ending by column 71");
        } else if (operand.starts_with("SIZE=")) {
            request.size_operand = index;
        } else if (index == 0) {
            request.phase = after("PGM=", operand).value_or(operand);
            if (request.phase.size() > longest_name)
                statement.refuse_syntax(index, "a phase name of up to eight characters");
        } else if (operand != "REAL") {
            statement.refuse_syntax(index, "SIZE=nK, PARM='text' or REAL after the phase name");
        }
    }
    return request;
}

kernel::PhaseRef phase_to_run(Task& task, const Statement& statement, const std::string& name) {
    const kernel::Job& job = task.job();
    if (!name.empty())
        return kernel::require_phase(task, name);
    if (job.linked.empty() || !task.comreg.linkage().test(Comreg::exec_allowed))
        statement.refuse_operand(0, message::out_of_sequence,
                                 "EXEC names no phase, and none has just been linked",
                                 "put // EXEC LNKEDT before it");
    return job.linked.front();
}

Address end_of_family(Task& task, const kernel::PhaseRef& phase) {
    Address end;
    for (const kernel::PhaseRef& member : kernel::family_of(task, phase))
        end = std::max(end, kernel::load_point(task, *member) +
                                static_cast<std::uint32_t>(member->text.size()) - 1);
    return end;
}

/// SIZE is nK, or AUTO or a phase name for as much as the program needs, or both of those in parentheses.
Address end_of_storage(const Task& task, const Statement& statement, std::size_t index, Address program_end) {
    constexpr std::uint64_t block = cpu::Storage::block_size;
    std::string_view text = after("SIZE=", statement.operand(index)).value();
    std::uint64_t size = program_end - task.region.origin + 1;
    std::optional<std::uint64_t> amount = 0;
    if (const std::size_t comma = text.find(',');
        text.starts_with('(') && text.ends_with(')') && comma != text.npos) {
        amount = formats::parse_size(text.substr(comma + 1, text.size() - comma - 2));
    } else if (text.empty() || text.find_first_of("0123456789(") == 0) {
        amount = formats::parse_size(text);
        size = 0;
    }
    if (!amount || size + *amount == 0)
        statement.refuse_syntax(index, "SIZE=nK, SIZE=AUTO or SIZE=(AUTO,nK)");
    size = (size + *amount + block - 1) / block * block;
    if (size > task.region.size)
        statement.refuse_operand(
            index, message::invalid_statement,
            fmt::format("SIZE is more than the partition's {}K", task.region.size / formats::kilobyte),
            "give the machine more storage in a sysgen file");
    return task.region.origin + static_cast<std::uint32_t>(size) - 1;
}

void load_registers(Task& task, Address entry, const std::optional<std::string>& parm) {
    constexpr std::uint32_t last_parameter = 0x80000000;
    const CallerArea caller(task.storage(), task.region.last_byte() + 1 - CallerArea::size);
    cpu::State state{kernel::program_psw(task, entry)};
    std::array<std::uint32_t, 16>& gr = state.gr;
    gr[1] = gr[15] = entry.value();
    gr[2] = task.comreg.partition_end().get().value();
    gr[13] = caller.save_area().value();
    gr[14] = kernel::Nucleus::end_of_job_routine().value();
    if (parm) {
        caller.parameter_list().set(last_parameter | caller.parm_length().address().value());
        caller.parm_length().set(static_cast<std::uint16_t>(parm->size()));
        task.storage().write(caller.parm(), formats::to_ebcdic(*parm));
        gr[1] = caller.parameter_list().address().value();
    }
    // The initiator is a transient, and so starts its program from the save area.
    if (task.in_transient)
        task.save_area().store(state);
    else
        task.state = state;
}

} // namespace

std::string phase_named(const Statement& statement) {
    return parse_request(statement).phase;
}

void begin_step(Task& task, std::string_view program) {
    kernel::Job& job = task.job();
    const kernel::Region& region = task.region;
    task.storage().clear(region.program_start, region.last_byte() + 1 - region.program_start);
    task.save_area().program_name().set(program);
    task.comreg.last_checkpoint().set(0);
    kernel::reset_getvis_area(task);
    job.loaded.clear();
    job.stand_ins.clear();
    job.label_scope = kernel::LabelScope::job;
    job.open_label.reset();
    job.printer_lent = true;
    task.partition.in_step = true;
    kernel::open_step(task, program);
}

void start_step(Task& task, const Statement& statement) {
    kernel::Job& job = task.job();
    const StepRequest request = parse_request(statement);
    kernel::catch_up_with_libraries(task);
    const kernel::PhaseRef phase = phase_to_run(task, statement, request.phase);
    task.comreg.label_area_length().set(phase->load_address == Address() ? job.label_area
                                                                         : phase->label_area);
    const Address program_end = end_of_family(task, phase);
    task.comreg.longest_phase_end().set(program_end);
    if (request.size_operand)
        task.comreg.partition_end().set(end_of_storage(task, statement, *request.size_operand, program_end));
    if (request.parm && phase->native)
        task.report({.severity = formats::Severity::warning,
                     .message = fmt::format("{} takes no PARM; use // OPTION", phase->name)});

    begin_step(task, phase->name);
    load_registers(task, kernel::entry_point(*phase, kernel::load_point(task, *phase)), request.parm);
    task.next_program.emplace().phase = phase->name;
}

} // namespace deckhand::statements

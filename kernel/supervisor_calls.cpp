#include "kernel/supervisor_calls.hpp"

#include "kernel/exits.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/loader.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"

namespace deckhand::kernel {
namespace {

Address address_in(const Task& task, std::size_t gr) {
    return Address(task.state.gr[gr]);
}

void allow_only(bool condition, const Task& task, std::string_view when) {
    if (!condition)
        cancel(CancelCode::illegal_svc,
               fmt::format("SVC {} is allowed only {}", task.state.psw.interruption_code, when));
}

Routine<Flow> svc_excp(Task& task) {
    co_await task.system.channels.execute(task, Ccb(task.storage(), address_in(task, 1)));
    co_await task.yield();
    co_return Flow::resume;
}

Routine<Flow> svc_wait(Task& task) {
    co_await ChannelScheduler::wait(task, Ccb(task.storage(), address_in(task, 1)));
    co_return Flow::resume;
}

Routine<Flow> svc_fetch(Task& task) {
    Fetch& fetch = task.next_program.emplace();
    fetch.phase = phase_name_operand(task);
    fetch.entry = address_in(task, 0);
    co_return Flow::fetch;
}

Routine<Flow> svc_transient(Task& task) {
    if (task.in_transient)
        co_return Flow::chain;
    allow_only(!owns_transient_area(task), task, "after LBRET, in a routine that a transient has entered");
    co_return co_await call_transient(task, phase_name_operand(task));
}

void svc_physical_transient(Task& task) {
    allow_only(false, task, "in the supervisor's error recovery");
}

void svc_load(Task& task) {
    const PhaseRef phase = require_phase(task, phase_name_operand(task));
    const Address wanted = address_in(task, 0);
    task.state.gr[1] = load(task, phase, wanted == Address() ? load_point(task, *phase) : wanted).value();
}

/// Register 1 points at an MVC, which gives the length and the place in the communication region.
void svc_mvcom(Task& task) {
    const Block move(task.storage(), address_in(task, 1));
    const std::uint32_t length = move.at<ByteField>(1).get() + 1U;
    const std::uint32_t offset = move.at<HalfField>(2).get() & 0x0FFFU;
    allow_only(offset >= Comreg::user_start && offset + length <= Comreg::user_end, task,
               "for bytes 12 to 23 of the communication region");
    task.storage().write(task.comreg.address() + offset, task.storage().view(address_in(task, 0), length));
}

void svc_cancel(Task& /*task*/) {
    cancel(CancelCode::program_request, "the program issued CANCEL");
}

Routine<Flow> svc_visit(Task& task) {
    allow_only(task.in_transient, task, "in a $$B transient");
    return visit_program(task);
}

Routine<Flow> svc_lbret(Task& task) {
    allow_only(!task.in_transient && owns_transient_area(task), task,
               "in a routine that a transient has entered");
    co_return Flow::back_to_transient;
}

Routine<Flow> svc_leave_transient(Task& task) {
    allow_only(task.in_transient, task, "in a $$B transient");
    co_return Flow::leave_transient;
}

/// SVC 12 and 13: register 1 points at a mask for COMREG+57. If it is zero, one bit of COMREG+59 is meant.
template <bool On>
void svc_switches(Task& task) {
    if (task.state.gr[1] == 0) {
        task.comreg.job_status().turn(Comreg::condensing_private_library, On);
        return;
    }
    const Byte mask = ByteField(task.storage(), address_in(task, 1)).get();
    task.comreg.linkage().turn(On ? mask : static_cast<Byte>(~mask), On);
}

void svc_eoj(Task& /*task*/) {
    throw Termination();
}

template <ExitKind Kind>
void svc_stxit(Task& task) {
    set_exit(task, Kind);
}

template <ExitKind Kind>
void svc_exit(Task& task) {
    leave_exit(task, Kind);
}

void svc_comrg(Task& task) {
    task.system.nucleus.select(task.id);
}

void svc_getime(Task& task) {
    task.system.update_timer();
}

/// A service that never waits.
template <void (*Service)(Task&)>
Routine<Flow> at_once(Task& task) {
    Service(task);
    co_return Flow::resume;
}

struct SupervisorCall {
    Byte number;
    std::string_view name;
    Routine<Flow> (*serve)(Task&) = nullptr; ///< Null for a DOS service that is not provided.
};

constexpr auto supervisor_calls = std::to_array<SupervisorCall>({
    {0, "EXCP", svc_excp},
    {1, "FETCH", svc_fetch},
    {2, "call a transient", svc_transient},
    {3, "call a physical transient", at_once<svc_physical_transient>},
    {4, "LOAD", at_once<svc_load>},
    {5, "MVCOM", at_once<svc_mvcom>},
    {6, "CANCEL", at_once<svc_cancel>},
    {7, "WAIT", svc_wait},
    {8, "visit the program", svc_visit},
    {9, "LBRET", svc_lbret},
    {10, "SETIME"},
    {11, "leave the LTA", svc_leave_transient},
    {12, "reset switches", at_once<svc_switches<false>>},
    {13, "set switches", at_once<svc_switches<true>>},
    {14, "EOJ", at_once<svc_eoj>},
    {16, "STXIT PC", at_once<svc_stxit<ExitKind::program_check>>},
    {17, "EXIT PC", at_once<svc_exit<ExitKind::program_check>>},
    {18, "STXIT IT"},
    {19, "EXIT IT"},
    {20, "STXIT OC", at_once<svc_stxit<ExitKind::operator_communication>>},
    {21, "EXIT OC", at_once<svc_exit<ExitKind::operator_communication>>},
    {24, "SETIME"},
    {33, "COMRG", at_once<svc_comrg>},
    {34, "GETIME", at_once<svc_getime>},
    {37, "STXIT AB"},
    {iocs::logic_module_svc, "logic module", iocs::call_logic_module},
});

constexpr auto calls_by_number = [] {
    std::array<SupervisorCall, 256> calls{};
    for (const SupervisorCall& call : supervisor_calls)
        calls[call.number] = call;
    return calls;
}();

} // namespace

Routine<Flow> call_supervisor(Task& task) {
    const auto number = static_cast<Byte>(task.state.psw.interruption_code);
    const SupervisorCall& call = calls_by_number[number];
    task.system.nucleus.low_core().svc_old_psw().set(task.state.psw.pack());
    ++task.jit().meters.supervisor_calls;
    task.system.trace(task, "SVC {} {}: R0={:08X} R1={:08X}", number, call.name, task.state.gr[0],
                      task.state.gr[1]);
    if (!call.serve)
        cancel(CancelCode::illegal_svc,
               fmt::format("this supervisor has no SVC {}{}", number,
                           call.name.empty() ? "" : fmt::format(" ({})", call.name)));
    return call.serve(task);
}

} // namespace deckhand::kernel

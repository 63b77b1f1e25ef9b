#include "kernel/supervisor_calls.hpp"

#include "kernel/exits.hpp"
#include "kernel/iocs/compiler_file.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/loader.hpp"
#include "kernel/resources.hpp"
#include "kernel/subtasks.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/track_hold.hpp"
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

void allow_only_key_zero(const Task& task) {
    allow_only(task.state.psw.key == cpu::Key{0}, task, "with key 0, as in a $$B transient");
}

bool has_multiprogramming(const Task& task) {
    return task.system.configuration.supervisor.multiprogramming != sysgen::Multiprogramming::none;
}

Ccb ccb_operand(const Task& task) {
    return {task.storage(), address_in(task, 1)};
}

Routine<> svc_excp(Task& task) {
    return iocs::execute_for_program(task, ccb_operand(task));
}

Routine<> svc_excp_if_room(Task& task) {
    if (task.system.nucleus.first_free_chanq().get() != no_entry)
        co_await svc_excp(task);
}

Routine<> svc_hold(Task& task) {
    co_await hold_track(task, ccb_operand(task));
    co_await svc_excp(task);
}

void svc_free(Task& task) {
    free_track(task, ccb_operand(task));
}

void svc_halt(Task& task) {
    task.system.channels.halt(task, ccb_operand(task));
}

bool is_posted(const Task& task, Address block) {
    return Ecb(task.storage(), block).flags().test(Ecb::posted);
}

/// Register 1 points at a list of addresses, which a nonzero byte ends.
std::optional<Address> first_posted(const Task& task) {
    constexpr std::uint32_t word = 4;
    constexpr std::uint32_t longest_list = 1024;
    const Block list(task.storage(), address_in(task, 1));
    for (std::uint32_t at = 0; list.at<ByteField>(at).get() == 0; at += word) {
        allow_only(at < longest_list * word, task, "for a list of up to 1024 events");
        if (const Address block = list.at<WordAddressField>(at).get(); is_posted(task, block))
            return block;
    }
    return std::nullopt;
}

/// If an exit is due, backs the program up to issue its SVC again when the exit is over.
bool gives_way_to_exit(Task& task) {
    const bool due = exit_is_due(task);
    if (due)
        task.state.psw.address = task.state.psw.interrupted_address();
    return due;
}

Routine<Flow> svc_wait(Task& task) {
    while (!is_posted(task, address_in(task, 1)) && !gives_way_to_exit(task))
        co_await task.wait(Awaited::event, address_in(task, 1));
    co_return Flow::resume;
}

Routine<Flow> svc_wait_multiple(Task& task) {
    std::optional<Address> posted;
    while (!(posted = first_posted(task)) && !gives_way_to_exit(task))
        co_await task.wait(Awaited::any_event, address_in(task, 1));
    if (posted)
        task.state.gr[1] = posted->value();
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
    allow_only(task.pik != Pik::supervisor, task, "outside the PTA");
    allow_only(!owns_transient_area(task), task, "after LBRET, in a routine that a transient has entered");
    co_return co_await call_transient(task, phase_name_operand(task));
}

Routine<Flow> svc_physical_transient(Task& task) {
    allow_only(task.pik == Pik::supervisor, task, "in the supervisor's error recovery");
    co_return task.state.gr[1] == 0 ? Flow::leave_transient : Flow::chain;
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

void svc_set_interval(Task& task) {
    allow_only(task.is_main(), task, "in a main task");
    task.system.timer.set(task, task.state.gr[1], std::nullopt);
}

void svc_set_interval_with_tecb(Task& task) {
    task.system.timer.set(task, task.state.gr[1], address_in(task, 0));
}

/// Register 0 has the system mask, and is negative to ask for the partition's key back.
void svc_seize(Task& task) {
    if (!has_multiprogramming(task))
        return;
    allow_only_key_zero(task);
    task.system.seizer = task.system.seizer == &task ? nullptr : &task;
    task.state.psw.system_mask = static_cast<Byte>(task.state.gr[0]);
    if (static_cast<std::int32_t>(task.state.gr[0]) < 0)
        task.state.psw.key = key_of(task.id);
}

void svc_load_address(Task& task) {
    allow_only(has_multiprogramming(task), task, "with multiprogramming");
    allow_only_key_zero(task);
    if (const PhaseRef phase = find_phase(task, phase_name_operand(task)))
        AddressField(task.storage(), address_in(task, 0)).set(phase->load_address);
}

void svc_validate(Task& task) {
    allow_only_key_zero(task);
    for (const Address limit : {address_in(task, 1), address_in(task, 2)})
        if (limit < task.region.origin || limit > task.region.last_byte())
            cancel(CancelCode::invalid_address, fmt::format("{:06X} is not in the partition", limit.value()));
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
    const bool linking = task.comreg.linkage().test(Comreg::syslnk_open);
    task.comreg.linkage().turn(On ? mask : static_cast<Byte>(~mask), On);
    if (!linking || task.comreg.linkage().test(Comreg::syslnk_open))
        return;
    task.job().syslnk.clear();
    task.report(
        {.severity = formats::Severity::warning,
         .message = fmt::format("{} has turned off OPTION LINK, as a compiler does after serious errors",
                                task.save_area().program_name().get()),
         .hint = "its listing has the messages"});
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
    task.system.nucleus.select(task.id, task.pik);
}

void svc_getime(Task& task) {
    task.system.timer.tick();
}

/// A service that never waits.
template <void (*Service)(Task&)>
Routine<Flow> at_once(Task& task) {
    Service(task);
    co_return Flow::resume;
}

/// A service after which another task may have the better claim to the processor.
template <auto Service>
Routine<Flow> then_select(Task& task) {
    if constexpr (std::is_void_v<decltype(Service(task))>)
        Service(task);
    else
        co_await Service(task);
    co_await task.yield();
    co_return Flow::resume;
}

struct SupervisorCall {
    Byte number;
    std::string_view name;
    Routine<Flow> (*serve)(Task&) = nullptr;
    sysgen::Feature feature = nullptr;
    /// For a DOS service that is not provided: the hardware that it needs.
    std::string_view hardware;
};

using enum ExitKind;
using Options = sysgen::SupervisorOptions;

constexpr auto supervisor_calls = std::to_array<SupervisorCall>({
    {0, "EXCP", then_select<svc_excp>},
    {1, "FETCH", svc_fetch},
    {2, "call a transient", svc_transient},
    {3, "call a physical transient", svc_physical_transient},
    {4, "LOAD", at_once<svc_load>},
    {5, "MVCOM", at_once<svc_mvcom>},
    {6, "CANCEL", at_once<cancel_by_request>},
    {7, "WAIT", svc_wait},
    {8, "visit the program", svc_visit},
    {9, "LBRET", svc_lbret},
    {10, "SETIME", at_once<svc_set_interval>},
    {11, "leave the LTA", svc_leave_transient},
    {12, "reset switches", at_once<svc_switches<false>>},
    {13, "set switches", at_once<svc_switches<true>>},
    {14, "EOJ", at_once<svc_eoj>},
    {15, "EXCP if there is room", then_select<svc_excp_if_room>},
    {16, "STXIT PC", at_once<svc_stxit<program_check>>, &Options::program_check_exit},
    {17, "EXIT PC", at_once<svc_exit<program_check>>, &Options::program_check_exit},
    {18, "STXIT IT", at_once<svc_stxit<timer>>},
    {19, "EXIT IT", at_once<svc_exit<timer>>},
    {20, "STXIT OC", at_once<svc_stxit<operator_communication>>, &Options::operator_exit},
    {21, "EXIT OC", at_once<svc_exit<operator_communication>>, &Options::operator_exit},
    {22, "seize or release", at_once<svc_seize>},
    {23, "get a load address", at_once<svc_load_address>},
    {24, "SETIME with a TECB", at_once<svc_set_interval_with_tecb>},
    {25, "halt I/O", then_select<svc_halt>},
    {26, "validate addresses", at_once<svc_validate>},
    {.number = 27, .name = "halt a line", .hardware = "teleprocessing lines"},
    {.number = 28, .name = "EXIT MR", .hardware = "MICR readers"},
    {29, "WAITM", svc_wait_multiple, &Options::wait_multiple},
    {.number = 30, .name = "QTAM's QWAIT", .hardware = "teleprocessing lines"},
    {.number = 31, .name = "QTAM's QPOST", .hardware = "teleprocessing lines"},
    {33, "COMRG", at_once<svc_comrg>},
    {34, "GETIME", at_once<svc_getime>},
    {35, "hold a track", then_select<svc_hold>},
    {36, "FREE", then_select<svc_free>},
    {37, "STXIT AB", at_once<svc_stxit<abnormal_end>>, &Options::abnormal_exit},
    {38, "ATTACH", then_select<attach>, &Options::subtasks},
    {39, "DETACH", then_select<detach>, &Options::subtasks},
    {40, "POST", then_select<post>, &Options::subtasks},
    {41, "DEQ", then_select<dequeue>, &Options::subtasks},
    {42, "ENQ", then_select<enqueue>, &Options::subtasks},
    {.number = 43, .name = "write an SDR record", .hardware = "recorder file"},
    {.number = 44, .name = "write an OBR record", .hardware = "recorder file"},
    {.number = 45, .name = "call the emulator", .hardware = "1400 compatibility feature"},
    {.number = 46, .name = "OLTEP's supervisor state", .hardware = "real devices to test"},
    {.number = 47, .name = "WAITF for MICR", .hardware = "MICR readers"},
    {iocs::logic_module_svc, "logic module", iocs::call_logic_module},
    {61, "GETVIS", at_once<get_storage>},
    {62, "FREEVIS", at_once<free_storage>},
    {65, "CDLOAD", at_once<load_into_storage>},
    {95, "EXIT AB", at_once<svc_exit<abnormal_end>>, &Options::abnormal_exit},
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
    if (!call.hardware.empty())
        cancel(CancelCode::illegal_svc,
               fmt::format("SVC {} ({}) cannot be served: the machine has no {}", number, call.name,
                           call.hardware),
               {}, fmt::format("the machine has no {}", call.hardware));
    if (!call.serve)
        cancel(CancelCode::illegal_svc, fmt::format("this supervisor has no SVC {}", number));
    if (call.feature)
        require_feature(task, call.feature);
    return call.serve(task);
}

} // namespace deckhand::kernel

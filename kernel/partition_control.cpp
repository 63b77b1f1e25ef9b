#include "kernel/partition_control.hpp"

#include "kernel/attention.hpp"
#include "kernel/ending.hpp"
#include "kernel/execution.hpp"
#include "kernel/job_stream.hpp"
#include "kernel/loader.hpp"
#include "kernel/metering.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"

namespace deckhand::kernel {
namespace {

using Mode = Partition::Mode;

/// Job control that ends this often without reading a card would do so for ever.
constexpr unsigned most_fruitless_steps = 16;

void ready_for_program(Task& task) {
    task.system.nucleus.settle(task.id);
    reset_getvis_area(task);
    task.culprit.reset();
    task.state = {program_psw(task, Address())};
    task.save_area().store(task.state);
}

/// The cards before a job are held to its limits and its privilege too.
void open_jit_0(Task& task) {
    Jit& jit = task.jit();
    jit.partition = task.id;
    jit.limits = task.system.configuration.limits;
    task.system.host.job_opening(jit);
    task.job().tally.opened = std::chrono::steady_clock::now();
}

void deactivate(Task& task) {
    task.partition = {.id = task.id};
    task.pib.flags().turn_off(Pib::batch);
    task.comreg.job_control().turn_off(Comreg::pause);
    task.comreg.job_status().turn_off(Comreg::pause_at_end_of_job);
    task.system.wake_all(Awaited::command);
}

/// Ours fails only if its devices do, which is no reason to stop the other partitions.
void give_up_job_control(Task& task) {
    if (!require_phase(task, job_control_phase)->native)
        throw SystemFailure(Failure::job_control_loop, "job control keeps ending without reading a card");
    close_job(task);
    task.comreg.job_control().turn_on(Comreg::job_canceled);
    task.partition.fruitless_steps = 0;
    task.partition.stopped = true;
    task.system.desk.type(task.name(), "1U40I  JOB CONTROL KEEPS FAILING, AND IS STOPPED UNTIL START");
}

Routine<> run_batch(Task& task) {
    Partition& partition = task.partition;
    do {
        ready_for_program(task);
        task.next_program.emplace().phase = job_control_phase;
        co_await see_through(task, run_programs(task));
        if (task.jit().canceled) {
            task.comreg.job_control().turn_on(Comreg::job_canceled);
            partition.procedures.clear();
        }
        if (++partition.fruitless_steps > most_fruitless_steps)
            give_up_job_control(task);
    } while (!partition.leaving());
    deactivate(task);
}

/// The attention routine takes the requests again.
void end_initiation(Task& task) {
    task.partition.mode = Mode::single;
    task.system.rank_tasks();
    task.system.wake_all(Awaited::command);
}

Routine<> initiate(Task& task) {
    Termination ending = co_await outcome_of(task, [](Task& initiator) -> Routine<> {
        co_await call_transient(initiator, std::string(attention_root));
    }(task));
    end_initiation(task);
    if (ending.code != CancelCode::end_of_job) {
        abandon_transient_area(task);
        throw Termination(std::move(ending));
    }
    co_await task.yield();
    co_await run_programs(task);
}

Routine<> run_single_program(Task& task) {
    ready_for_program(task);
    open_job(task, Comreg::no_name);
    co_await see_through(task, initiate(task));
    take_end_of_job(task);
    close_job(task);
    deactivate(task);
}

/// An inactive partition's devices are anyone's, so some of them may have gone.
void give_up_contested_devices(const Task& task) {
    for (const LogicalUnit unit : task.system.nucleus.logical_units()) {
        const PubIndex pub = task.assignments.current(unit);
        const auto rival = rival_for(task, pub);
        if (!rival)
            continue;
        task.assignments.assign(unit, PubIndex::unassigned);
        task.system.desk.type(task.name(), fmt::format("1A10I  {} UNASSIGNED: {} HAS {}", unit.name(),
                                                       sysgen::name_of(*rival),
                                                       task.system.channels.device(pub)->address().name()));
    }
}

void stamp_dates(const Task& task, Moment now) {
    std::string date = format_date(now, task.system.configuration.day_first);
    task.comreg.job_date().set(date);
    std::erase(date, '/');
    task.comreg.system_date().set(fmt::format("{}{:03}", date, day_of_year(now)));
}

void trace_request_totals(const Task& task) {
    const Supervisor& system = task.system;
    for (const PubIndex pub : system.nucleus.pubs())
        if (const RequestLog& log = system.channels.log_of(pub); system.tracer && log.requests != 0)
            system.trace(task, "device {} so far: {}", system.channels.device(pub)->address().name(),
                         log.summary());
}

} // namespace

void start_batch(Task& main_task) {
    Supervisor& system = main_task.system;
    for (const auto& [unit, address] : system.configuration.partition(main_task.id).assignments)
        if (main_task.assignments.current(unit) == PubIndex::unassigned)
            main_task.assignments.assign(unit, system.nucleus.find_pub(address).value());
    give_up_contested_devices(main_task);
    open_jit_0(main_task);
    main_task.partition.mode = Mode::batch;
    main_task.pib.flags().turn_on(Pib::batch);
    system.start(main_task, run_batch(main_task));
}

void start_initiator(Task& main_task) {
    give_up_contested_devices(main_task);
    main_task.partition.mode = Mode::initiating;
    main_task.system.start(main_task, run_single_program(main_task));
}

void open_job(Task& task, std::string_view name) {
    Supervisor& system = task.system;
    system.charge_time();
    Jit& jit = task.jit();
    // All that a spooled deck uses is some job's, or the cards between jobs could use any amount.
    if (!jit.identity.spool_number) {
        jit.meters = {};
        task.job().tally = {.opened = std::chrono::steady_clock::now()};
    }
    task.job().cut_off = task.job().closing = false;
    jit = {.number = system.next_job_number(),
           .name = std::string(name),
           .partition = task.id,
           .started = system.clock.now(),
           .limits = system.configuration.limits,
           .meters = std::move(jit.meters),
           .statement = std::move(jit.statement)};
    system.host.job_opening(jit);

    const Comreg comreg = task.comreg;
    stamp_dates(task, jit.started);
    comreg.job_name().set(name);
    task.storage().fill(comreg.address() + Comreg::user_start, Comreg::user_end - Comreg::user_start, 0);
    comreg.job_control().turn_off(Comreg::job_canceled);
    comreg.options().set(comreg.standard_options().get());
    comreg.job_status().turn_off(static_cast<Byte>(~Comreg::pause_at_end_of_job));
    comreg.job_status().turn_on(comreg.standard_job_status().get());
}

void close_job(Task& task) {
    const bool had_job = task.partition.in_job();
    if (had_job) {
        task.system.charge_time();
        meter_time(task.job());
        trace_request_totals(task);
        task.system.host.job_ended(task.jit());
    }
    const Job ended = std::exchange(task.job(), {});
    if (!ended.linked.empty())
        task.partition.last_linked = ended.linked;
    open_jit_0(task);
    if (!had_job) {
        task.jit().meters = ended.jit.meters;
        task.job().tally = ended.tally;
    }
    task.comreg.job_name().set(Comreg::no_name);
    task.comreg.job_status().turn_off(Comreg::in_job);
    task.comreg.job_control().turn_off(Comreg::job_canceled);
    task.comreg.linkage().set(0);
}

std::optional<PartitionId> rival_for(const Task& task, PubIndex pub) {
    const devices::Device* device = task.system.channels.device(pub);
    if (!device || device->device_class() == sysgen::DeviceClass::disk ||
        device->device_class() == sysgen::DeviceClass::console)
        return std::nullopt;
    for (const PartitionId id : task.system.configuration.partition_ids()) {
        const Task& other = task.system.task(id);
        if (id != task.id && (other.started() || other.pib.assign_flags().test(Pib::hold)) &&
            other.assignments.uses(pub))
            return id;
    }
    return std::nullopt;
}

void unassign_all(const Task& task) {
    take_end_of_job(task);
    for (const LogicalUnit unit : task.system.nucleus.logical_units())
        if (unit != sysgen::syslog && unit != sysgen::sysres)
            task.assignments.assign(unit, PubIndex::unassigned);
}

bool is_occupied(const Task& main_task) {
    return main_task.partition.in_job() || main_task.terminating();
}

void allocate(Supervisor& system, const Allocation& sizes) {
    Address origin(sysgen::supervisor_size);
    for (const PartitionId id : system.configuration.partition_ids()) {
        const Task& task = system.task(id);
        const std::uint32_t size = sizes[sysgen::index_of(id)];
        system.nucleus.place(id, origin, size);
        if (!task.partition.in_step && !task.terminating())
            system.nucleus.settle(id);
        origin += size;
    }
}

} // namespace deckhand::kernel

#include "kernel/supervisor.hpp"

#include "kernel/attention.hpp"
#include "kernel/cpv/dispatcher.hpp"
#include "kernel/limits.hpp"
#include "kernel/physical_transients.hpp"
#include "kernel/transient_area.hpp"

#include <algorithm>
#include <ctime>

namespace deckhand::kernel {
namespace {

std::chrono::nanoseconds thread_cpu_time() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

/// Higher runs first. An initiator stands in for the attention routine. Subtasks come before their main
/// task, in the order attached.
std::tuple<std::ptrdiff_t, bool> priority_of(const Task* task) {
    const auto partitions = task->system.configuration.partition_ids();
    const std::ptrdiff_t attention = std::ssize(partitions);
    if (task->partition.mode == Partition::Mode::initiating)
        return {attention, false};
    if (task->is_system())
        return {task->pik == Pik::attention ? attention : attention + 1, true};
    return {std::ranges::find(partitions, task->id) - partitions.begin(), task->is_subtask()};
}

} // namespace

Supervisor::Supervisor(sysgen::Configuration machine, Host owner)
    : configuration(std::move(machine)), host(std::move(owner)), storage(configuration.storage_size),
      clock(host.fixed_clock), cpu(storage, clock, {host.engine}), nucleus(storage, configuration),
      peripherals(configuration),
      database(host.system_directory,
               host.shares_directory ? Database::Access::share : Database::Access::own) {
    auto* home = partitions_.begin();
    const auto add = [&](Pik pik, PartitionId id) -> Task& {
        home->id = id;
        home->job.jit.limits = configuration.limits;
        return *(tasks_[index_of(pik)] = std::make_unique<Task>(*this, pik, *home++));
    };
    for (const PartitionId partition : configuration.partition_ids())
        add(pik_of(partition), partition);
    Task& attention = add(Pik::attention, PartitionId::bg);
    start(attention, run_attention(attention));
    Task& recovery = add(Pik::supervisor, PartitionId::bg);
    start(recovery, run_physical_transients(recovery));
    if (configuration.supervisor.scheduler == sysgen::Scheduler::cpv)
        time_sharing_ = std::make_unique<cpv::Dispatcher>(*this);
}

Supervisor::~Supervisor() = default;

Task* Supervisor::find_task(Pik pik) const {
    Task* const task = tasks_[index_of(pik)].get();
    return task && task->pik == pik ? task : nullptr;
}

std::vector<Task*> Supervisor::subtasks_of(PartitionId partition) const {
    std::vector<Task*> subtasks = by_priority_;
    std::erase_if(subtasks, [&](const Task* task) { return !task->is_subtask() || task->id != partition; });
    return subtasks;
}

Task* Supervisor::new_subtask(Partition& partition) {
    for (std::uint32_t index = index_of(Pik::first_subtask); index < pib_count; ++index)
        if (!tasks_[index])
            return (tasks_[index] =
                        std::make_unique<Task>(*this, static_cast<Pik>(index * Pib::size), partition))
                .get();
    return nullptr;
}

void Supervisor::start(Task& task, Routine<> life) {
    task.start(std::move(life));
    by_priority_.push_back(&task);
    rank_tasks();
}

void Supervisor::rank_tasks() {
    std::ranges::stable_sort(by_priority_, std::greater<>(), priority_of);
}

void Supervisor::run_until_idle() {
    charged_until_ = thread_cpu_time();
    run_above(nullptr);
    charge_time();
}

void Supervisor::give_way(Task& busy) {
    if (time_sharing_) {
        time_sharing_->set_aside(busy);
    } else {
        run_above(&busy);
        switch_to(busy);
    }
    charge_time();
    busy.take_interruptions();
}

void Supervisor::run_above(const Task* floor) try {
    for (;;) {
        const bool events = loop.poll();
        timer.tick();
        watch_deadlines(*this);
        if (Task* next = select_task(floor))
            dispatch(*next);
        else if (!events)
            break;
    }
} catch (const cpu::AddressingError& error) {
    // A task's own bad addresses cancel it, so this one came out of a table.
    throw SystemFailure(Failure::bad_address, error.what());
}

bool Supervisor::may_run(const Task& task) const {
    if (task.pib.status().get() != PibStatus::ready)
        return false;
    if (seizer && seizer != &task && !task.serves_operator())
        return false;
    // A stopped partition must not keep the LTA from the others, nor outlast a CANCEL.
    return !task.partition.stopped || owns_transient_area(task) || task.cancel_is_posted() ||
           task.terminating() || task.partition.job.jit.canceled;
}

Task* Supervisor::select_task(const Task* floor) {
    if (time_sharing_)
        return time_sharing_->select();
    for (Task* task : by_priority_) {
        if (task == floor)
            break;
        // The LTA's owner borrows the priority of those who wait for it, or a loop between them in rank would
        // hold both up.
        if (task->waiting().what == Awaited::transient_area)
            task = transient_area_owner(*this);
        // A subtask that loops must not keep its main task from being canceled.
        else if (Task& main_task = this->task(task->id); task->is_subtask() && main_task.cancel_is_posted() &&
                                                         !main_task.running() && may_run(main_task))
            task = &main_task;
        if (task && !task->running() && may_run(*task))
            return task;
    }
    return nullptr;
}

void Supervisor::switch_to(Task& next) {
    // Reading the host's CPU clock is a system call, too dear to make for every card.
    constexpr std::uint32_t dispatches_per_reading = 64;
    if (&next.partition != charged_ || ++dispatches_ % dispatches_per_reading == 0)
        charge_time();
    charged_ = &next.partition;
    nucleus.select(next.id, next.pik);
}

void Supervisor::dispatch(Task& next) {
    switch_to(next);
    time_sharing_ ? time_sharing_->run(next) : next.resume();
    if (next.started())
        return;
    std::erase(by_priority_, &next);
    if (next.is_subtask())
        tasks_[index_of(next.pik)].reset();
}

void Supervisor::wake_all(Awaited what) {
    for (Task* task : by_priority_)
        task->wake(what);
}

void Supervisor::announce(Address block) {
    for (Task* task : by_priority_)
        if (const Wait wait = task->waiting();
            wait.what == Awaited::any_event || (wait.what == Awaited::event && wait.block == block))
            task->wake();
}

void Supervisor::charge_time() {
    const auto now = thread_cpu_time();
    if (charged_)
        charged_->job.jit.meters.cpu += now - charged_until_;
    charged_until_ = now;
}

void require_feature(const Task& task, sysgen::Feature feature) {
    if (task.system.configuration.supervisor.*feature)
        return;
    for (const auto& [key, named] : sysgen::feature_names)
        if (named == feature)
            cancel(CancelCode::illegal_svc,
                   fmt::format("SVC {} is left out of this supervisor", task.state.psw.interruption_code),
                   fmt::format("set {} = true in the sysgen file's [supervisor]", key));
}

} // namespace deckhand::kernel

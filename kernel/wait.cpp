#include "kernel/wait.hpp"

#include "kernel/resources.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"

namespace deckhand::kernel {
namespace {

const Task* holder_of(const Task& task, Wait wait) {
    switch (wait.what) {
    case Awaited::transient_area: return transient_area_owner(task.system);
    case Awaited::resource: return resource_owner(task, Rcb(task.storage(), wait.block));
    case Awaited::track: return task.system.find_task(TrackHold(task.storage(), wait.block).owner().get());
    default: return nullptr;
    }
}

std::string describe_request(const Task& task, const devices::Device& device) {
    const PubIndex pub = task.system.nucleus.find_pub(device.address()).value();
    const Pub block = task.system.nucleus.pub(pub);
    if (device.device_class() == sysgen::DeviceClass::console && task.system.desk.question_of(task.id))
        return "the operator's reply";
    const std::string_view trouble = block.is_down()                         ? ", which is down"
                                     : block.flags().test(Pub::intervention) ? ", which needs intervention"
                                     : block.flags().test(Pub::error_queued) ? ", which has had an error"
                                                                             : "";
    return fmt::format("{} {}{}", sysgen::name_of(device.device_class()), device.address().name(), trouble);
}

std::string describe_event(const Task& task, Wait wait) {
    const ChannelScheduler& channels = task.system.channels;
    const bool one = wait.what == Awaited::event;
    if (const auto* device = channels.awaited_device(task, one ? std::optional(wait.block) : std::nullopt))
        return describe_request(task, *device) +
               (wait.what == Awaited::any_event ? ", or another event" : "");
    if (wait.what == Awaited::own_requests)
        return "its I/O to end";
    if (!one)
        return fmt::format("one of the events listed at {:06X}", wait.block.value());
    if (task.system.timer.tecb() == wait.block)
        return "the interval timer";
    for (const Task* subtask : task.system.subtasks_of(task.id))
        if (subtask->pib_extension().ecb().get() == wait.block)
            return fmt::format("{} to end", subtask->name());
    return fmt::format("the event at {:06X}", wait.block.value());
}

std::string describe_object(const Task& task, Wait wait) {
    switch (wait.what) {
    case Awaited::turn: return "the processor";
    case Awaited::event:
    case Awaited::any_event:
    case Awaited::own_requests: return describe_event(task, wait);
    case Awaited::channel_queue: return "a free entry in the channel queue";
    case Awaited::cards: return "a job";
    case Awaited::reply: return "the operator's reply";
    case Awaited::transient_area: return "the LTA";
    case Awaited::resource: return fmt::format("the resource at {:06X}", wait.block.value());
    case Awaited::track: {
        const TrackHold hold(task.storage(), wait.block);
        const devices::Device* drive = task.system.channels.device(hold.pub().get());
        return fmt::format("track {:012X} of {}", hold.track().get(),
                           drive ? drive->address().name() : "a disk");
    }
    case Awaited::hold_entry: return "a free entry in the track hold table";
    case Awaited::subtasks: return "a subtask to end";
    case Awaited::command: return "a command";
    case Awaited::error: break;
    }
    return "an error to recover";
}

std::string describe(const Task& task, Wait wait) {
    const Task* holder = holder_of(task, wait);
    return fmt::format("waits for {}{}", describe_object(task, wait),
                       holder ? fmt::format(", which {} holds", holder->name()) : "");
}

} // namespace

std::string describe_wait(const Task& task) {
    if (task.partition.stopped)
        return "is stopped";
    return task.waiting().what == Awaited::turn ? "is ready" : describe(task, task.waiting());
}

void refuse_deadlock(const Task& task, Wait wait) {
    std::vector<const Task*> chain;
    const Task* holder = holder_of(task, wait);
    for (; holder && holder != &task && chain.size() < pib_count;
         holder = holder_of(*holder, holder->waiting()))
        chain.push_back(holder);
    if (holder != &task)
        return;
    std::string reason = fmt::format("deadlock: {} {}", task.name(), describe(task, wait));
    std::string names = task.name();
    for (const Task* other : chain) {
        reason += fmt::format("; {} {}", other->name(), describe(*other, other->waiting()));
        names += ", " + other->name();
    }
    cancel(CancelCode::illegal_svc, reason, "have every task take what it needs once, and in the same order",
           "deadlock of " + names);
}

} // namespace deckhand::kernel

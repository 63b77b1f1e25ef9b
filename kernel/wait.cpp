#include "kernel/wait.hpp"

#include "kernel/resources.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"

#include <fmt/format.h>

#include <algorithm>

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

/// Those of whom any one could end the wait. Empty if it is not for another task.
std::vector<const Task*> blockers_of(const Task& task, Wait wait) {
    std::vector<const Task*> blockers;
    if (const Task* holder = holder_of(task, wait))
        blockers.push_back(holder);
    if (wait.what == Awaited::hold_entry)
        for (const TrackHold hold : task.system.nucleus.track_holds())
            if (const Task* owner = task.system.find_task(hold.owner().get()))
                blockers.push_back(owner);
    return blockers;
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
    const auto wait_of = [&](const Task* each) { return each == &task ? wait : each->waiting(); };
    std::vector<const Task*> stuck = {&task};
    for (std::size_t next = 0; next < stuck.size(); ++next) {
        const std::vector<const Task*> blockers = blockers_of(*stuck[next], wait_of(stuck[next]));
        if (blockers.empty())
            return;
        for (const Task* blocker : blockers)
            if (std::ranges::find(stuck, blocker) == stuck.end())
                stuck.push_back(blocker);
    }
    std::vector<std::string> names;
    std::vector<std::string> waits;
    for (const Task* each : stuck) {
        names.push_back(each->name());
        waits.push_back(fmt::format("{} {}", each->name(), describe(*each, wait_of(each))));
    }
    cancel(CancelCode::illegal_svc, fmt::format("deadlock: {}", fmt::join(waits, "; ")),
           "have every task take what it needs once and in the same order, and let it go soon",
           fmt::format("deadlock of {}", fmt::join(names, ", ")));
}

} // namespace deckhand::kernel

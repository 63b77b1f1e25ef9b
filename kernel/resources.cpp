#include "kernel/resources.hpp"

#include "kernel/supervisor.hpp"

namespace deckhand::kernel {
namespace {

Rcb rcb_operand(const Task& task) {
    const Address address(task.state.gr[0]);
    task.require_writable(address, Rcb::size, "RCB");
    return {task.storage(), address};
}

bool is_held(Rcb rcb) {
    return rcb.lock().get() < 0;
}

/// An RCB knows a subtask by its ECB.
std::optional<Address> identity_of(const Task& task) {
    if (!task.is_subtask())
        return Address();
    const Address ecb = task.pib_extension().ecb().get();
    return ecb == Address() ? std::nullopt : std::optional(ecb);
}

} // namespace

const Task* resource_owner(const Task& task, Rcb rcb) {
    if (is_held(rcb))
        for (const Task* other : task.system.tasks())
            if (&other->partition == &task.partition && identity_of(*other) == rcb.owner().get())
                return other;
    return nullptr;
}

Routine<> enqueue(Task& task) {
    const Rcb rcb = rcb_operand(task);
    const auto identity = identity_of(task);
    if (!identity)
        cancel(CancelCode::illegal_svc, "a subtask needs an ECB to ENQ", "give its ATTACH an ECB= operand");
    while (is_held(rcb)) {
        if (!resource_owner(task, rcb))
            cancel(CancelCode::illegal_svc,
                   fmt::format("the resource at {:06X} is held by a subtask that has ended",
                               rcb.address().value()),
                   "DEQ before DETACH, and in the AB exit");
        refuse_deadlock(task, {Awaited::resource, rcb.address()});
        rcb.flags().turn_on(Rcb::wanted);
        co_await task.wait(Awaited::resource, rcb.address());
    }
    rcb.lock().set(-1);
    rcb.flags().set(0);
    rcb.owner().set(*identity);
}

void dequeue(Task& task) {
    const Rcb rcb = rcb_operand(task);
    if (identity_of(task) != rcb.owner().get()) {
        // An AB routine cannot know what was held, and so lets go of everything.
        if (task.pib.flags().test(Pib::in_abnormal_exit))
            return;
        cancel(CancelCode::illegal_svc,
               fmt::format("DEQ names the resource at {:06X}, which the task does not hold",
                           rcb.address().value()));
    }
    const bool wanted = rcb.flags().test(Rcb::wanted);
    rcb.lock().set(0);
    rcb.flags().set(0);
    // One that has been woken for another reason is still in its ENQ.
    bool found = false;
    for (Task* other : task.system.tasks())
        if (other != &task && &other->partition == &task.partition &&
            Address(other->state.gr[0]) == rcb.address()) {
            other->wake(Awaited::resource);
            found = true;
        }
    if (wanted && !found)
        cancel(CancelCode::unknown_enq_requestor,
               fmt::format("the RCB at {:06X} says that a task waits for it, and none does",
                           rcb.address().value()),
               "look for a subtask that was detached in its ENQ, or a store into the RCB");
}

} // namespace deckhand::kernel

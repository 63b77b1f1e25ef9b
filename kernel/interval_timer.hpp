// The one interval timer, which one partition at a time may set, and the time of day that low core shows by
// it.
#pragma once

#include "kernel/clock.hpp"
#include "kernel/task.hpp"

namespace deckhand::kernel {

class IntervalTimer {
public:
    explicit IntervalTimer(Supervisor& system) : system_(system) {}

    /// Nothing on a machine without a timer.
    std::optional<PartitionId> owner() const;

    /// TIMER. An interval that is running is lost.
    void give_to(PartitionId partition);

    /// Cancels the task unless its partition has the timer.
    void require_owner(const Task& task) const;

    /// SETIME, in the timer's units of 1/76,800 s. At the end the TECB is posted, or else the IT exit is
    /// taken.
    void set(const Task& task, std::uint32_t interval, std::optional<Address> tecb);

    /// Forgets the task's interval and exit, if the timer has them.
    void release(const Task& task);

    /// Brings low core up to date, and ends an interval that is over. Says whether it did.
    bool tick();

    /// Nothing unless the end of an interval will wake someone.
    std::optional<std::chrono::nanoseconds> remaining() const;

    /// The one that is to be posted.
    std::optional<Address> tecb() const;

private:
    ExitEntry entry() const;
    void clear();

    Supervisor& system_;
    std::optional<Moment> deadline_;
    Pik user_ = Pik::nobody;
};

} // namespace deckhand::kernel

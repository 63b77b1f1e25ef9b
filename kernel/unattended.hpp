// A system with nobody at its console, where no wait may last for ever.
#pragma once

#include "kernel/supervisor.hpp"

namespace deckhand::kernel {

class Watchman {
public:
    explicit Watchman(Supervisor& system) : system_(system) {}

    /// For an idle system: waits for the timer, or else cancels a job that waits for what cannot come.
    /// Returns false if the work is done.
    bool move_on();

private:
    Task* stalled_task() const;

    Supervisor& system_;
    /// How long a device or the operator has been awaited, in intervals of the timer.
    unsigned intervals_stalled_ = 0;
};

/// Runs until the jobs are done. Throws SystemFailure.
void run_unattended(Supervisor& system);

} // namespace deckhand::kernel

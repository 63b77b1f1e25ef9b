// What is done, and said, when a device cannot do as it was asked.
#pragma once

#include "devices/device.hpp"
#include "kernel/task.hpp"

namespace deckhand::kernel {

enum class Recovery {
    post,        ///< The request is over. If it failed, the CCB says so or the task has been canceled.
    await_device ///< The last CCW is to be tried again when the device is ready.
};

Recovery recover(Task& task, const devices::Device& device, Ccb ccb, const devices::Csw& csw);

/// The cancellation of a task that waits for `device`, or for no device at all, with nobody to help it.
Termination explain_stall(const devices::Device* device);

} // namespace deckhand::kernel

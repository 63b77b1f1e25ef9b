// ENQ and DEQ. Register 0 is the RCB.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

Routine<> enqueue(Task& task);
void dequeue(Task& task);

/// Who, in the task's partition, holds the resource. Null if it is free, or its owner has ended.
const Task* resource_owner(const Task& task, Rcb rcb);

} // namespace deckhand::kernel

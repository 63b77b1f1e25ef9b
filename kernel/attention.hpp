// The resident part of the attention routine, which gives each of the operator's requests to $$BATTNA.
#pragma once

#include "kernel/operator_desk.hpp"
#include "kernel/task.hpp"

namespace deckhand::kernel {

inline constexpr std::string_view attention_root = "$$BATTNA";

/// The attention task's life.
Routine<> run_attention(Task& task);

/// Makes the oldest request's command the task's statement in hand, and its kind register 0.
void take_request(Task& task);

/// CANCEL.
void cancel_partition(Task& main_task);

} // namespace deckhand::kernel

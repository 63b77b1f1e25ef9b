// The commands that only the attention routine and the initiator have. Each throws statements::Refusal.
#pragma once

#include "statements/actions.hpp"

namespace deckhand::transients {

using kernel::Routine;
using kernel::Task;
using statements::Statement;

// partition_commands.cpp
void call_program(Task& task, const Statement& statement);
/// The same for BG, by the interrupt key.
void call_background(Task& task, const Statement& statement);
void cancel_program(Task& task, const Statement& statement);
void pause_partition(Task& task, const Statement& statement);
/// START and BATCH.
void start_partition(Task& task, const Statement& statement);
void stop_partition(Task& task, const Statement& statement);
void unbatch_partition(Task& task, const Statement& statement);
void move_timer(Task& task, const Statement& statement);

// initiator_commands.cpp
void read_from_cards(Task& task, const Statement& statement);
/// IGNORE, or a blank line.
void go_back_to_cards(Task& task, const Statement& statement);
void store_label(Task& task, const Statement& statement);
void execute_program(Task& task, const Statement& statement);

// mode_command.cpp
void check_mode(Task& task, const Statement& statement);
Routine<> report_mode(Task& task, const Statement& statement);
void set_mode(Task& task, const Statement& statement);

} // namespace deckhand::transients

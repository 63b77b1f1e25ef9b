// Job control with the operator: it takes statements from the console, until a blank line.
#pragma once

#include "jobs/verbs.hpp"

namespace deckhand::jobs {

/// PAUSE. With nobody there, the job goes on.
void pause(Task& task, const Statement& statement);

bool operator_has_the_floor(const Task& task);

/// Takes one line, and carries it out.
Routine<> converse(Task& task);

void end_conversation(Task& task);

/// Between jobs: waits until there are cards or the operator wants something. Meanwhile it carries out a
/// line that is addressed to the partition.
Routine<> await_work(Task& task, bool (*has_cards)(const Task&));

} // namespace deckhand::jobs

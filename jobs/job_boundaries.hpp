// The start and end of a job: its JIT, its log lines, and all that is put back to standard.
#pragma once

#include "jobs/verbs.hpp"

namespace deckhand::jobs {

/// `// JOB`. Ends the job before it, if that lacks its `/&`.
kernel::Routine<> begin_named_job(kernel::Task& task, const Statement& statement);

/// Gives a job to statements that no `// JOB` has introduced. Does nothing within a job.
kernel::Routine<> begin_unnamed_job(kernel::Task& task);

/// `/&`, or the end of a deck.
kernel::Routine<> end_job(kernel::Task& task);

} // namespace deckhand::jobs

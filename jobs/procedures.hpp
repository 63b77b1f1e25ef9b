// Catalogued procedures: job control statements, and perhaps data, read from the procedure library.
#pragma once

#include "jobs/verbs.hpp"

namespace deckhand::jobs {

/// `EXEC PROC=name[,OV]`: makes the procedure the source of the next statements. Throws Refusal.
kernel::Routine<> call_procedure(kernel::Task& task, const Statement& statement);

/// The next statement of the innermost procedure that has one. Those that have run out are ended.
kernel::Routine<std::optional<Statement>> next_procedure_statement(kernel::Task& task);

} // namespace deckhand::jobs

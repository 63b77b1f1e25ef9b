// What job control prints on SYSLST and types on SYSLOG.
#pragma once

#include "jobs/verbs.hpp"

namespace deckhand::jobs {

/// Prints a line if SYSLST can take it, on a new page if a program has had the printer.
kernel::Routine<> list(kernel::Task& task, std::string line);

/// Shows a statement wherever the LOG options ask, and a comment or PAUSE to the operator in any case.
kernel::Routine<> echo(kernel::Task& task, const Statement& statement);

/// Echoes the statement within its job, and carries it out.
kernel::Routine<std::optional<Refusal>> log_and_attempt(kernel::Task& task, const Statement& statement);

/// Shows a message in both places, after the statement that it is about.
kernel::Routine<> log_refusal(kernel::Task& task, const Statement& statement, std::string dos_message);

void warn_of_unread_data(kernel::Task& task, const formats::Card& first);

/// The line that starts or ends a job.
kernel::Routine<> log_boundary(kernel::Task& task, std::string text, std::string time);

} // namespace deckhand::jobs

// Each system program as a job step: the part that knows the supervisor, around a core that does not.
#pragma once

#include "formats/listing.hpp"
#include "kernel/system_io.hpp"

namespace deckhand::programs {

kernel::Routine<kernel::NextPhase> run_assembler(kernel::Task& task);
kernel::Routine<kernel::NextPhase> run_linkage_editor(kernel::Task& task);
kernel::Routine<kernel::NextPhase> run_sort(kernel::Task& task);
kernel::Routine<kernel::Flow> call_sort(kernel::Task& task, kernel::LoadedSubroutine phase);

/// Whether the next card on SYSIPT is a job control statement, and so the end of the input. Warns if it is.
/// An assembler gives the card that it last read, since the one after a REPRO may be anything.
bool meets_job_control(kernel::Task& task, const formats::Card* last_read = nullptr);

/// After errors that a member that was not found may have caused.
void note_empty_library(kernel::Task& task, kernel::LibraryKind kind);

/// Like IBM's programs, spaces before each line and not after.
kernel::Routine<> print_listing(kernel::Task& task, formats::Listing listing);

} // namespace deckhand::programs

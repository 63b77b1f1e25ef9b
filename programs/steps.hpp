// Each system program as a job step: the part that knows the supervisor, around a core that does not.
#pragma once

#include "formats/listing.hpp"
#include "kernel/system_io.hpp"

namespace deckhand::programs {

kernel::Routine<kernel::NextPhase> run_assembler(kernel::Task& task);
kernel::Routine<kernel::NextPhase> run_linkage_editor(kernel::Task& task);

/// Like IBM's programs, spaces before each line and not after.
kernel::Routine<> print_listing(kernel::Task& task, const formats::Listing& listing);

} // namespace deckhand::programs

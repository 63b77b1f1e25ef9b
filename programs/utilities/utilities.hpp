// The utility programs.
#pragma once

#include "kernel/phase.hpp"

namespace deckhand::utilities {

/// CDTP, TPPR, DKDK and the rest, which differ only in their media.
void install_file_to_file(kernel::BuiltInPhases& built_in);

kernel::Routine<kernel::NextPhase> run_ditto(kernel::Task& task);
kernel::Routine<kernel::NextPhase> list_vtoc(kernel::Task& task);
kernel::Routine<kernel::NextPhase> clear_disk(kernel::Task& task);
kernel::Routine<kernel::NextPhase> initialize_tapes(kernel::Task& task);
kernel::Routine<kernel::NextPhase> zap_phases(kernel::Task& task);

} // namespace deckhand::utilities

// The phases that $$BOPEN and $$BCLOSE leave a tape or disk file to, and those that its logic
// module calls.
#pragma once

#include "transients/phases.hpp"

namespace deckhand::transients {

// tape_open.cpp
Routine<NextPhase> open_tape_file(Task& task);
Routine<NextPhase> open_work_tape(Task& task);

// tape_close.cpp
Routine<NextPhase> close_tape_file(Task& task);
Routine<NextPhase> close_work_tape(Task& task);
Routine<NextPhase> end_tape_volume(Task& task);
/// FEOV, for DTFPH.
Routine<NextPhase> force_end_of_tape(Task& task);

// sequential_disk.cpp
Routine<NextPhase> open_disk_file(Task& task);
Routine<NextPhase> open_next_extent(Task& task);
Routine<NextPhase> close_disk_file(Task& task);

// cobol_random_tables.cpp
Routine<NextPhase> build_cobol_indexed_table(Task& task);
Routine<NextPhase> build_cobol_direct_table(Task& task);

// cobol_services.cpp
Routine<NextPhase> report_cobol_error(Task& task);
Routine<NextPhase> return_to_first_drive(Task& task);
Routine<NextPhase> force_end_of_disk(Task& task);

// cobol_tables.cpp
Routine<NextPhase> finish_cobol_table(Task& task);

// compiler_open.cpp
Routine<NextPhase> open_compiler_file(Task& task);
Routine<NextPhase> close_compiler_file(Task& task);
Routine<NextPhase> report_full_extent(Task& task);

// compiler_services.cpp
Routine<NextPhase> check_work_units(Task& task);
Routine<NextPhase> open_source_library(Task& task);

// mounted_files.cpp
Routine<NextPhase> open_physical_file(Task& task);

// direct_files.cpp
Routine<NextPhase> open_direct_file(Task& task);

// indexed_open.cpp
Routine<NextPhase> open_indexed_file(Task& task);

// indexed_modes.cpp
Routine<NextPhase> begin_file_load(Task& task);
Routine<NextPhase> end_file_load(Task& task);
Routine<NextPhase> set_lower_limit(Task& task);
Routine<NextPhase> close_indexed_file(Task& task);

} // namespace deckhand::transients

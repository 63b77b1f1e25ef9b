// The access method of DTFCP, behind the IJJCP modules.
#pragma once

#include "kernel/iocs/compiler_dtf.hpp"
#include "kernel/task.hpp"

namespace deckhand::kernel::iocs {

/// Writes an end-of-file record after the last, if the extent has room for one.
Routine<> end_compiler_file(Task& task, CompilerDtf dtf);

/// Tells the operator that the file has filled its extent, and cancels the task.
Routine<> refuse_full_extent(Task& task, CompilerDtf dtf);

/// EXCP. A system unit's file on a tape or a disk is shown to a DTFCP as a reader, a punch or a printer, so
/// the channel program of a compiler's own module is carried out as one for that device.
Routine<> execute_for_program(Task& task, Ccb ccb);

} // namespace deckhand::kernel::iocs

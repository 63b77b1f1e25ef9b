// Packs that stand in, for one step, for those on SYSLNK, SYSRES and SYSSLB.
//
// The linkage editor's input and the libraries are kept on the host, but IBM's compilers reach them by
// channel programs of their own. So a request through such a unit goes to a private pack that has IBM's
// format, and the pack on the drive is never touched.
#pragma once

#include "formats/pack_image.hpp"
#include "formats/vtoc.hpp"
#include "kernel/task.hpp"

namespace deckhand::kernel {

/// Null unless the unit has one.
std::shared_ptr<formats::PackImage> stand_in_for(const Task& task, LogicalUnit unit);

/// Gives the unit, which must be a disk, an empty one. Returns the tracks that may be used.
formats::DiskExtent provide_stand_in(Task& task, LogicalUnit unit);

/// Adds what a compiler has written on SYSLNK to the linkage editor's input. Its I/O must be over.
void collect_syslnk(Task& task);

/// Gives SYSRES the system's source statement library, or SYSSLB the job's private one. The directory is at
/// the start of the extent.
formats::DiskExtent show_source_library(Task& task, LogicalUnit unit);

} // namespace deckhand::kernel

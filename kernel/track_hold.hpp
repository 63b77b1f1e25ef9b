// Track hold: one task at a time may hold a disk track, across all partitions. The track is the one that the
// seek at the head of the CCB's channel program names.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::kernel {

/// Waits until the track is free. Does nothing for a channel program that names no track.
Routine<> hold_track(Task& task, Ccb ccb);

/// FREE: undoes one hold.
void free_track(Task& task, Ccb ccb);

bool holds_tracks(const Task& task);
void free_tracks(const Task& task);

} // namespace deckhand::kernel

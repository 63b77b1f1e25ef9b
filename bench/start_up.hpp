// The costs that a short job pays.
#pragma once

namespace deckhand::bench {

/// Prints the time to make a processor, and that of the whole process for a small job.
/// Throws if the job cannot be run or fails.
void report_start_up(unsigned samples);

} // namespace deckhand::bench

// Reading a card for GET.
#pragma once

#include "kernel/iocs/access_method.hpp"

namespace deckhand::kernel::iocs {

/// Reads one card, and no card ahead. At end of file, leaves for `end_of_file_routine` and returns false.
Routine<bool> read_record(Call call, CcwView ccw, Address end_of_file_routine);

} // namespace deckhand::kernel::iocs

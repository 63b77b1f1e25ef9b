// Hercules as a reference machine, for tests and benchmarks.
#pragma once

#include "formats/bytes.hpp"

namespace deckhand::cpu::reference {

/// Loads `image`, two or more whole megabytes, as all the storage of a System/370, presses restart, and
/// returns the storage once the program has loaded a disabled wait PSW. Throws if Hercules is missing or
/// fails.
Bytes run_on_hercules(ByteView image);

} // namespace deckhand::cpu::reference

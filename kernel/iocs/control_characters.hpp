// ASA control characters, as channel commands.
#pragma once

#include "formats/bytes.hpp"

#include <optional>

namespace deckhand::kernel::iocs {

/// The movement that comes before the line is printed.
std::optional<Byte> printer_command_of(Byte asa);

/// The punch command, with its stacker.
std::optional<Byte> punch_command_of(Byte asa);

} // namespace deckhand::kernel::iocs

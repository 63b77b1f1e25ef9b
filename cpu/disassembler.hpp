// Machine code back to assembler language, for dumps, traces and diagnostics.
#pragma once

#include "cpu/opcodes.hpp"
#include "formats/bytes.hpp"

#include <string>

namespace deckhand::cpu {

/// The first instruction in `code`, with explicit operands: `MVC   62(4,12),66(12)`. What would not assemble
/// back to the same bytes, or is cut short, is shown as `DC    X'0000'`. No bytes give an empty string.
std::string disassemble(ByteView code);

} // namespace deckhand::cpu

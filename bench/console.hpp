// How soon the operator's console answers.
#pragma once

namespace deckhand::bench {

/// Times MAP at a pseudo-terminal while the system is idle, loops, and assembles this many statements.
void report_console(unsigned statements);

} // namespace deckhand::bench

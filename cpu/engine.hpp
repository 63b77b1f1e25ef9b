// How a processor runs programs. No program can tell one way from another, but by the clock.
#pragma once

#include <cstddef>

namespace deckhand::cpu {

struct Engine {
    enum class Kind {
        interpret,
        translate, ///< Hot code becomes the host's, where the host allows it.
        eager, ///< All code does, before it first runs. This is slower, and is for testing the translator.
    };

    Kind kind = Kind::translate;

    // Tests turn these down to reach the translator's other paths.
    bool limits_effort = true;
    bool trusts_base_registers = true;
    bool uses_host_extensions = true;
    std::size_t cache_size = 32 << 20;
};

/// Whether this build has a translator for the host.
bool has_translator();

} // namespace deckhand::cpu

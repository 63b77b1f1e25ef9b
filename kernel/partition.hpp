// What a partition holds on the host's side: the things that have no place in IBM's tables.
#pragma once

#include "formats/deck.hpp"
#include "kernel/jit.hpp"
#include "kernel/library.hpp"

namespace deckhand::kernel {

struct LoadedPhase {
    PhaseRef phase;
    cpu::Address address;
};

/// All that lasts for one job, and is then thrown away.
struct Job {
    Jit jit;
    std::string sysparm;
    /// The linkage editor's input.
    formats::Deck syslnk;
    /// From LBLTYP, for the next link.
    std::uint16_t label_area = 0;
    /// The latest link's phases: the temporary part of the core image library.
    std::vector<PhaseRef> linked;
    /// The step's phases, latest last, so that a diagnostic can say where an address is.
    std::vector<LoadedPhase> loaded;
    /// A program has begun a file on the SYSRDR reader, and has not read its end.
    bool data_unfinished = false;
    /// A step or the terminator has had SYSLST since job control last printed.
    bool printer_lent = false;
};

struct Partition {
    Job job;
    /// From EXEC until the terminator.
    bool in_step = false;
    /// Job control has no job, and no cards to read.
    bool idle = false;
    /// Steps that have ended since a card was last read.
    unsigned fruitless_steps = 0;
};

} // namespace deckhand::kernel

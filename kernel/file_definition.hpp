// What a job's label statements say of a tape or disk file.
#pragma once

#include "sysgen/units.hpp"

#include <cstdint>
#include <vector>

namespace deckhand::kernel {

/// Tracks counted from the start of the volume, or cylinders and heads as XTENT gives them.
struct Extent {
    struct Track {
        std::uint32_t cylinder = 0;
        std::uint32_t head = 0;
    };

    std::optional<sysgen::LogicalUnit> unit;
    std::string volume;
    std::uint32_t type = 1;
    std::uint32_t sequence = 0;
    std::optional<std::uint32_t> first_track, tracks, split_track;
    std::optional<Track> lower, upper;
};

struct FileDefinition {
    /// The statement that has said most about it. VOL says too little, and must be followed.
    enum class Source { vol, tplab, tlbl, dlab, dlbl };

    Source source = Source::vol;
    std::string filename;
    std::optional<sysgen::LogicalUnit> unit;
    std::string file_id;
    std::string volume;
    /// yy/ddd, or days to keep it; empty for the default.
    std::string expiry;
    std::optional<std::uint32_t> volume_sequence, file_sequence, generation, version;
    /// SD, DA, ISC or ISE; empty for a tape.
    std::string organization;
    bool secured = false;
    std::vector<Extent> extents;
};

} // namespace deckhand::kernel

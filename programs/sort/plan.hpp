// What the statements ask for.
#pragma once

#include "programs/sort/condition.hpp"
#include "programs/sort/key.hpp"
#include "programs/sort/layout.hpp"

namespace deckhand::sort {

enum class Rewind { rewind, leave, unload };

struct File {
    std::string name;
    /// Of SYSnnn.
    Byte unit = 0;
    bool labelled = true;
};

/// The routines of a calling program's that SORT enters: E11, E15, E31 and E35.
enum class Exit { first_checkpoint, input, last_checkpoint, output };

struct ExitPlace {
    std::string_view name;
    /// Which of the three branch tables has it, from 1, and which of its branches it is, from 0.
    std::uint32_t phase, slot;
};

inline constexpr auto exit_places =
    std::to_array<ExitPlace>({{"E11", 1, 0}, {"E15", 1, 1}, {"E31", 3, 0}, {"E35", 3, 2}});

constexpr ExitPlace place_of(Exit exit) {
    return exit_places[static_cast<std::size_t>(exit)];
}

/// What INPFIL and OUTFIL both give.
struct Side {
    /// With no BLKSIZE, a block holds one record.
    formats::RecordFormat format;
    bool block_size_given = false;
    /// There is no file: the exit gives or takes every record.
    bool by_exit = false;
    Rewind at_open = Rewind::rewind;
    Rewind at_close = Rewind::rewind;
};

struct Plan {
    enum class Addresses { no, alone, with_keys };
    enum class Print { all, critical, none };
    enum class Route { both, printer, console };

    /// MBBCCHHRDD.
    static constexpr std::uint32_t address_size = 10;

    bool merging = false;
    Key key;
    Sequence alternate{};
    std::optional<Condition> condition;
    bool omitting = false;
    /// Empty for SUM FIELDS=NONE.
    std::optional<std::vector<Field>> sums;
    std::optional<Layout> layout;
    Addresses addresses = Addresses::no;

    std::vector<File> inputs;
    Side input;
    Byte disk_key_length = 0;
    bool bypass = false;
    File output_file{"SORTOUT", 1};
    Side output;
    bool tape_mark = true;

    /// The work files are never opened: their labels only go into a message.
    std::string work_name = "SORTWK";
    std::uint32_t work_files = 1;
    /// Of the number of records. It too only goes into a message.
    std::uint32_t estimate = 0;
    /// Of the host's.
    std::size_t memory = std::size_t{256} << 20;
    /// Of the partition's, for a SORT that has been called.
    std::optional<std::uint32_t> program_storage;
    /// By Exit.
    std::array<bool, exit_places.size()> exits{};
    bool calculate_only = false;
    Print print = Print::all;
    Route route = Route::both;
    std::vector<formats::Diagnostic> warnings;

    bool has(Exit exit) const { return exits[static_cast<std::size_t>(exit)]; }

    /// Of an address with the key fields after it.
    std::uint32_t address_and_keys() const;
};

/// Only a SORT that a program has `called` can have exits. Throws Refusal.
Plan read_plan(std::span<const formats::Card> cards, bool called = false);

} // namespace deckhand::sort

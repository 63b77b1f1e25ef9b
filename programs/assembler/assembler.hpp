// The assembler: source cards in; an object deck, a listing and diagnostics out. It knows no supervisor.
#pragma once

#include "formats/deck.hpp"
#include "formats/diagnostic.hpp"
#include "formats/listing.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace deckhand::assembler {

/// Bounds on a whole assembly, far above real use. One that passes any of them is abandoned.
struct Limits {
    std::uint64_t steps = 50'000'000;   ///< Statements visited, terms evaluated, and text built, by the word.
    std::size_t statements = 2'000'000; ///< Read, and likewise listed or generated.
    std::size_t text_bytes = 32 << 20;  ///< Of object code, counting what ORG overlays.
    std::size_t relocations = 1'000'000;
    std::size_t listing_lines = 4'000'000;
    std::size_t faults = 50'000;
};

struct Options {
    bool list = true; ///< If not, only the diagnostics and the closing line are listed.
    bool cross_reference = true;
    int lines_per_page = 56;
    std::string date;    ///< mm/dd/yy, for the page headings and &SYSDATE.
    std::string time;    ///< hh.mm, for &SYSTIME.
    std::string sysparm; ///< Guest text, for &SYSPARM.

    /// Gives each ESD item a card, and so an origin, of its own. IBM's assemblers punch three to a card.
    bool one_symbol_per_card = true;
    Limits limits;

    /// Finds a macro or a COPY book by its name in capitals. May be empty; its exceptions pass through.
    std::function<std::optional<formats::Deck>(std::string_view name)> library;

    /// If set, is called every few thousand steps of every pass, and may throw to abandon the assembly.
    std::function<void()> poll;
};

struct Assembly {
    formats::Deck object;     ///< Empty if the assembly was abandoned.
    formats::Listing listing; ///< At most 120 columns wide.
    std::vector<formats::Diagnostic> diagnostics;
    int severity = 0; ///< The highest met: 0 for none, up to 4 for a warning, more for an error.
};

/// Assembles the cards up to the END statement. No fault in the source throws.
Assembly assemble(std::span<const formats::Card> source, const Options& options);

} // namespace deckhand::assembler

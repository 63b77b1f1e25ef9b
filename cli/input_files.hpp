// Host files that we read. All these functions throw formats::InputError.
#pragma once

#include "cli/commands.hpp"
#include "formats/deck.hpp"
#include "programs/assembler_library.hpp"
#include "sysgen/configuration.hpp"

namespace deckhand::cli {

/// A file name from the command line, and whether `,binary` followed it.
struct CardFile {
    explicit CardFile(std::string_view argument);

    std::string path;
    bool binary = false;
};

/// What diagnostics call the file.
formats::Origin origin_of(const std::string& path);

/// The path `-` is standard input.
std::string read_file(const std::string& path);

struct DeckFile {
    formats::Deck cards;
    bool is_tape = false;
};

/// Text, a card to a line, unless it is said or seen to be raw EBCDIC cards, or is seen to be a tape of them.
DeckFile read_deck_file(const CardFile& file, const std::string& encoding);
formats::Deck read_deck(const CardFile& file, const std::string& encoding);

sysgen::Configuration read_sysgen(const std::string& path);

/// Finds a book in the `-I` folders.
programs::BookFinder book_search(const SourceOptions& options);

/// The names of the `.cpy` files there.
std::function<std::vector<std::string>()> copy_book_names(const SourceOptions& options);

/// Refuses outputs that would overwrite an input, or each other.
void check_outputs(std::vector<std::string> inputs, const std::vector<std::string>& outputs);

} // namespace deckhand::cli

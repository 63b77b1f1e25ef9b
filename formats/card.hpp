// A punched card, and where in the user's files it came from.
#pragma once

#include "formats/ebcdic.hpp"

#include <array>
#include <memory>
#include <string>

namespace deckhand::formats {

inline constexpr std::size_t card_columns = 80;

using CardImage = std::array<Byte, card_columns>;

/// A place in a host file. Line 0 stands for the file as a whole; no file, for something we made ourselves.
struct Origin {
    std::shared_ptr<const std::string> file;
    std::uint32_t line = 0;

    static Origin of_file(std::string name) { return {std::make_shared<const std::string>(std::move(name))}; }
    Origin at_line(std::uint32_t number) const { return {file, number}; }
};

struct Card {
    CardImage image{};
    Origin origin;

    /// A card holding up to 80 columns of guest text.
    static Card of_text(std::string_view text, Origin origin = {}) {
        Card card{.origin = std::move(origin)};
        write_text(card.image, text);
        return card;
    }

    /// The card as guest text, without trailing blanks.
    std::string text() const { return read_text(image); }
};

} // namespace deckhand::formats

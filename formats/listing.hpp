// What a system program prints, before it meets a printer or a file.
#pragma once

#include <deque>
#include <string>

namespace deckhand::formats {

struct ListingLine {
    bool new_page = false;
    std::string text; ///< Guest text, without trailing blanks.
};

/// Not a vector, whose growth would hold the system up for as long as it takes to move a million lines.
using Listing = std::deque<ListingLine>;

} // namespace deckhand::formats

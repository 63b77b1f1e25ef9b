// What a system program prints, before it meets a printer or a file.
#pragma once

#include <string>
#include <vector>

namespace deckhand::formats {

struct ListingLine {
    bool new_page = false;
    std::string text; ///< Guest text, without trailing blanks.
};

using Listing = std::vector<ListingLine>;

} // namespace deckhand::formats

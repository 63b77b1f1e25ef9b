// The system's macro library: the macros and COPY books of this folder, compiled in. Names that start with IJ
// are the library's own helpers.
#pragma once

#include "formats/deck.hpp"

#include <functional>
#include <optional>

namespace deckhand::maclib {

using Library = std::function<std::optional<formats::Deck>(std::string_view name)>;

/// The built-in book with this name.
std::optional<formats::Deck> find(std::string_view name);

/// Looks in the user's library, which may be empty, and then in ours.
Library search_after(Library users);

} // namespace deckhand::maclib

// A job stream on a tape, as IBM distributed programs: card images, perhaps blocked, in one file or several.
#pragma once

#include "formats/deck.hpp"

#include <optional>

namespace deckhand::formats {

/// Whether a file with these bytes starts as an AWS or HET image does, and as no deck can.
bool is_tape_image(std::string_view bytes);

/// The cards of every file up to two tape marks together, without any labels. A card's line is its number
/// among them. Throws InputError for a damaged image, and for a block that cannot be cards.
Deck deck_from_tape(std::string_view image, const Origin& file);

/// 80, or 81 if each card follows a character for the stacker. Nothing if the block cannot be cards.
std::optional<std::size_t> card_record_length(std::size_t block_size);

} // namespace deckhand::formats

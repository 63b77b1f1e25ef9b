#include "formats/tape_deck.hpp"

#include "formats/tape_image.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::formats {
namespace {

/// As many as the largest text file holds. A compressed image could otherwise take all memory.
constexpr std::size_t most_cards = 3'000'000;

class CardTape {
public:
    CardTape(std::string_view image, const Origin& file) : file_(file), tape_(copy_of(image, file)) {}

    Deck read() &&;

private:
    /// The image may have come through a pipe.
    static HostFile copy_of(std::string_view image, const Origin& file) {
        HostFile copy = HostFile::scratch(*file.file);
        copy.write(0, bytes_of_text(image));
        return copy;
    }

    void take_cards(ByteView block);

    Origin file_;
    TapeImage tape_;
    Deck deck_;
    std::uint32_t files_ = 0, blocks_ = 0;
};

Deck CardTape::read() && {
    const bool labelled = !serial_of(tape_).empty();
    // Each file of a labelled tape is three between marks: header labels, data and trailer labels.
    constexpr std::uint32_t groups = 3;
    std::uint32_t marks = 0;
    Bytes block;
    for (TapeImage::Passed passed{}; (passed = tape_.forward(&block)) != TapeImage::Passed::nothing;) {
        const bool in_data = !labelled || marks % groups == 1;
        if (passed == TapeImage::Passed::block) {
            files_ += in_data && blocks_ == 0 ? 1 : 0;
            ++blocks_;
            if (in_data)
                take_cards(block);
            else if (label_name(block) == "EOV1")
                tape_.file().fail("the job stream goes on in another reel",
                                  "copy each reel's part out with `deckhand volume get`, and join them");
        } else if (std::exchange(blocks_, 0) == 0 && marks != 0 && !(labelled && in_data)) {
            break;
        } else {
            ++marks;
        }
    }
    return std::move(deck_);
}

void CardTape::take_cards(ByteView block) {
    const std::optional<std::size_t> length = card_record_length(block.size());
    if (!length)
        tape_.file().fail(fmt::format("block {} of file {} has {} bytes, which cannot be cards", blocks_,
                                      files_, block.size()),
                          "a tape of data is mounted with --attach CUU=FILE");
    if (deck_.size() + block.size() / *length > most_cards)
        tape_.file().fail(fmt::format("the tape has more than {} cards", most_cards));
    for (; !block.empty(); block = block.subspan(*length)) {
        const Origin origin = file_.at_line(static_cast<std::uint32_t>(deck_.size() + 1));
        std::ranges::copy(block.first(*length).last(card_columns),
                          deck_.emplace_back(Card{.origin = origin}).image.begin());
    }
}

} // namespace

bool is_tape_image(std::string_view bytes) {
    return TapeImage::recognizes(bytes_of_text(bytes));
}

Deck deck_from_tape(std::string_view image, const Origin& file) {
    return CardTape(image, file).read();
}

std::optional<std::size_t> card_record_length(std::size_t block_size) {
    for (const std::size_t length : {card_columns, card_columns + 1})
        if (block_size % length == 0)
            return length;
    return std::nullopt;
}

} // namespace deckhand::formats

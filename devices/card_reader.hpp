// A 2540 or 2501 card reader.
#pragma once

#include "devices/device.hpp"
#include "formats/deck.hpp"

#include <deque>

namespace deckhand::devices {

/// Cards that are being read.
class CardStack {
public:
    explicit CardStack(formats::Deck cards) : cards_(std::move(cards)) {}

    /// These give null when the cards have run out.
    const formats::Card* top() const { return taken_ < cards_.size() ? &cards_[taken_] : nullptr; }
    const formats::Card* take() { return top() ? &cards_[taken_++] : nullptr; }

    std::size_t left() const { return cards_.size() - taken_; }

private:
    formats::Deck cards_;
    std::size_t taken_ = 0;
};

/// After each deck's last card, one read ends in unit exception, as if END OF FILE had been pressed.
class CardReader final : public Device {
public:
    /// Fetches cards that may be slow to come, such as standard input's.
    using DataSource = std::function<formats::Deck()>;

    using Device::Device;

    /// Puts a deck in the hopper, behind any that are there. Its data is only ever read by diversion.
    void load(formats::Deck deck, DataSource data = {});

    /// The deck's data, once its last card has been read. Null if it has none.
    std::shared_ptr<CardStack> data_after_deck();

    /// The next card of that data, if reading it has begun.
    const formats::Card* unread_data() const;

    /// Feeds these cards instead of the hopper's; null goes back to the hopper.
    void divert(std::shared_ptr<CardStack> cards) { diversion_ = std::move(cards); }
    bool diverted() const { return diversion_ != nullptr; }

    void unload() override { hopper_.clear(); }
    bool ready() const override { return diverted() || !hopper_.empty(); }

    /// The card that the last command read, if it read one.
    const formats::Card* last_card() const { return last_card_ ? &*last_card_ : nullptr; }

    /// The first card in the hopper, if there is one.
    const formats::Card* next_card() const;

    std::size_t cards_left() const;

private:
    struct LoadedDeck {
        CardStack cards;
        DataSource source;
        std::shared_ptr<CardStack> data;
    };

    Ending perform(Transfer& transfer) override;

    std::deque<LoadedDeck> hopper_;
    std::shared_ptr<CardStack> diversion_;
    /// A copy, since the deck may be unloaded.
    std::optional<formats::Card> last_card_;
};

} // namespace deckhand::devices

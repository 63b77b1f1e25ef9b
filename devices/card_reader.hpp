// A 2540 or 2501 card reader.
#pragma once

#include "devices/device.hpp"
#include "formats/deck.hpp"

#include <deque>

namespace deckhand::devices {

/// After each deck's last card, one read ends in unit exception, as if END OF FILE had been pressed.
class CardReader final : public Device {
public:
    using Device::Device;

    /// Puts a deck in the hopper, behind any that are there.
    void load(formats::Deck deck);

    bool ready() const override { return !hopper_.empty(); }

    /// The card that the last command read, if it read one.
    const formats::Card* last_card() const { return last_card_; }

    /// The first card that has not been read, if there is one.
    const formats::Card* next_card() const;

private:
    Ending perform(Transfer& transfer) override;

    std::deque<formats::Deck> hopper_;
    std::size_t position_ = 0;
    const formats::Card* last_card_ = nullptr;
};

} // namespace deckhand::devices

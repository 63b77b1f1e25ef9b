#include "devices/card_reader.hpp"

#include <utility>

namespace deckhand::devices {

void CardReader::load(formats::Deck deck, DataSource data) {
    hopper_.push_back({CardStack(std::move(deck)), std::move(data)});
    signal_device_end();
}

std::shared_ptr<CardStack> CardReader::data_after_deck() {
    if (hopper_.empty() || hopper_.front().cards.top())
        return nullptr;
    LoadedDeck& deck = hopper_.front();
    if (deck.source)
        deck.data = std::make_shared<CardStack>(std::exchange(deck.source, {})());
    return deck.data;
}

const formats::Card* CardReader::unread_data() const {
    return !hopper_.empty() && hopper_.front().data ? hopper_.front().data->top() : nullptr;
}

const formats::Card* CardReader::next_card() const {
    for (const LoadedDeck& deck : hopper_)
        if (deck.cards.top())
            return deck.cards.top();
    return nullptr;
}

std::size_t CardReader::cards_left() const {
    std::size_t count = 0;
    for (const LoadedDeck& deck : hopper_)
        count += deck.cards.left();
    return count;
}

Device::Ending CardReader::perform(Transfer& transfer) {
    constexpr Byte without_stacker = 0x3F;
    constexpr Byte feed_and_select = 0x23;

    last_card_.reset();
    switch (transfer.command() & without_stacker) {
    // Every read feeds, and there is one stacker, so a separate feed has nothing left to do.
    case command::no_operation:
    case feed_and_select: return unit_status::done;
    case command::read: break;
    default: return check(sense_bit::command_reject);
    }
    const formats::Card* card = (diversion_ ? *diversion_ : hopper_.front().cards).take();
    if (!card) {
        if (!diversion_)
            hopper_.pop_front();
        return unit_status::done | unit_status::unit_exception;
    }
    last_card_ = *card;
    transfer.give(card->image);
    count_record();
    return unit_status::done;
}

} // namespace deckhand::devices

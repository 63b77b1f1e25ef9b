#include "devices/card_reader.hpp"

namespace deckhand::devices {

void CardReader::load(formats::Deck deck) {
    hopper_.push_back(std::move(deck));
    signal_device_end();
}

const formats::Card* CardReader::next_card() const {
    std::size_t position = position_;
    for (const formats::Deck& deck : hopper_) {
        if (position < deck.size())
            return &deck[position];
        position = 0;
    }
    return nullptr;
}

Device::Ending CardReader::perform(Transfer& transfer) {
    constexpr Byte without_stacker = 0x3F;
    constexpr Byte feed_and_select = 0x23;

    last_card_ = nullptr;
    switch (transfer.command() & without_stacker) {
    // Every read feeds, and there is one stacker, so a separate feed has nothing left to do.
    case command::no_operation:
    case feed_and_select: return unit_status::done;
    case command::read: break;
    default: return check(sense_bit::command_reject);
    }
    if (position_ == hopper_.front().size()) {
        hopper_.pop_front();
        position_ = 0;
        return unit_status::done | unit_status::unit_exception;
    }
    last_card_ = &hopper_.front()[position_++];
    transfer.give(last_card_->image);
    count_record();
    return unit_status::done;
}

} // namespace deckhand::devices

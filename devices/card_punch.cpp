#include "devices/card_punch.hpp"

namespace deckhand::devices {

void CardPunch::attach(Stacker stacker) {
    stacker_ = std::move(stacker);
    signal_device_end();
}

Device::Ending CardPunch::perform(Transfer& transfer) {
    constexpr Byte stacker_bits = 0xC0;

    if (transfer.command() == command::no_operation)
        return unit_status::done;
    if ((transfer.command() & ~stacker_bits) != command::write)
        return check(sense_bit::command_reject);
    formats::CardImage card{};
    card.fill(formats::ebcdic_blank);
    transfer.take(card);
    if (!transfer.failed()) {
        stacker_(card);
        count_record();
    }
    return unit_status::done;
}

} // namespace deckhand::devices

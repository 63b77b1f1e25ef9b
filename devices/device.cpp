#include "devices/device.hpp"

namespace deckhand::devices {

Device::Ending Device::execute(Transfer& transfer) {
    if (transfer.command() == command::sense) {
        transfer.give(
            std::array{ready() ? sense_ : static_cast<Byte>(sense_ | sense_bit::intervention_required)});
        return unit_status::done;
    }
    sense_ = 0;
    return ready() ? perform(transfer) : check(sense_bit::intervention_required);
}

Byte Device::check(Byte sense) {
    sense_ = sense;
    return unit_status::done | unit_status::unit_check;
}

void Device::signal_device_end() const {
    if (listener_)
        listener_();
}

} // namespace deckhand::devices

#include "devices/device.hpp"

namespace deckhand::devices {

Device::Ending Device::execute(Transfer& transfer) {
    if (transfer.command() == command::sense) {
        transfer.give(
            std::array{ready() ? sense_ : static_cast<Byte>(sense_ | sense_bit::intervention_required)});
        return unit_status::done;
    }
    sense_ = 0;
    struck_ = fault_.has_value();
    if (struck_)
        return strike(transfer);
    return ready() ? perform(transfer) : check(sense_bit::intervention_required);
}

Byte Device::strike(Transfer& transfer) {
    const Fault fault = *fault_;
    if (fault_->times && --*fault_->times == 0)
        mend();
    transfer.fail(fault.channel_status);
    return fault.sense == 0 ? unit_status::done : check(fault.sense);
}

void Device::mend_hard_fault() {
    if (struck_ && fault_ && !fault_->times)
        mend();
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

#include "devices/printer.hpp"

#include <algorithm>

namespace deckhand::devices {
namespace {

// Universal character set commands: gate, load with and without folding, block and allow data check.
// Every character prints here, so they change nothing.
constexpr std::array<Byte, 5> print_train_commands = {0xEB, 0xF3, 0xFB, 0x73, 0x7B};

} // namespace

Printer::Printer(sysgen::DeviceDefinition definition, sysgen::CarriageTape tape)
    : Device(definition), tape_(std::move(tape)) {}

void Printer::attach(TextSink sink) {
    run_out();
    paper_.emplace(std::move(sink));
    for (line_ = 0; line_ + 1 < tape_.lines.size() && !tape_.punched(line_, 1);)
        ++line_;
    printed_here_ = crossed_fold_ = false;
    signal_device_end();
}

void Printer::run_out() {
    if (paper_)
        paper_->finish_line();
}

Device::Ending Printer::perform(Transfer& transfer) {
    const Byte code = transfer.command();
    if (std::ranges::find(print_train_commands, code) != print_train_commands.end())
        return unit_status::done;

    const auto when = static_cast<Byte>(code & 0x07);
    const unsigned amount = code >> 3 & 0x0FU;
    const bool skips = code == command::skip(when, amount);
    const bool possible = skips ? amount >= 1 && amount <= sysgen::CarriageTape::channels : amount <= 3;
    if (!possible || (when != command::write && when != command::no_operation))
        return check(sense_bit::command_reject);

    if (when == command::write) {
        std::array<Byte, print_positions> buffer{};
        const ByteView text = transfer.take(buffer);
        if (transfer.failed())
            return unit_status::done;
        paper_->strike(text);
        printed_here_ = true;
    }
    // Blank paper counts too, or a runaway that only spaces would meet no limit.
    if (when == command::write || !printed_here_)
        count_record();
    return skips ? skip(amount) : space(amount);
}

Byte Printer::space(unsigned lines) {
    Byte status = unit_status::done;
    paper_->feed(lines);
    for (; lines != 0; --lines) {
        line_ = (line_ + 1) % tape_.lines.size();
        crossed_fold_ = line_ == 0 || (crossed_fold_ && !printed_here_);
        printed_here_ = false;
        if (tape_.punched(line_, 12))
            status |= unit_status::unit_exception;
        if (tape_.punched(line_, 9))
            status |= check(sense_bit::channel_9);
    }
    return status;
}

Byte Printer::skip(unsigned channel) {
    const std::size_t length = tape_.lines.size();
    // A carriage that is already at the channel stays, unless a line has been printed there.
    std::size_t distance = printed_here_ ? 1 : 0;
    while (distance <= length && !tape_.punched((line_ + distance) % length, channel))
        ++distance;
    if (distance > length)
        return check(sense_bit::equipment_check);

    const std::size_t target = (line_ + distance) % length;
    if (line_ + distance >= length || (crossed_fold_ && !printed_here_)) {
        paper_->new_page();
        paper_->feed(target);
    } else {
        paper_->feed(distance);
    }
    line_ = target;
    printed_here_ = crossed_fold_ = false;
    return unit_status::done;
}

} // namespace deckhand::devices

#include "devices/console.hpp"

#include "formats/host_text.hpp"

namespace deckhand::devices {
namespace {

constexpr Byte sound_alarm = 0x0B;
constexpr char new_line = formats::from_ebcdic(0x15);
constexpr std::size_t longest_message = 256;

} // namespace

void Console::attach(TextSink sink) {
    sink_ = std::move(sink);
    signal_device_end();
}

void Console::reply(std::string line) {
    replies_.push_back(std::move(line));
    signal_device_end();
}

std::optional<std::string> Console::take_reply() {
    if (replies_.empty()) {
        run_out(); // The question must be seen.
        return std::nullopt;
    }
    std::string line = std::move(replies_.front());
    replies_.pop_front();
    if (echo_) {
        write(line);
        carrier_return();
    }
    return line;
}

void Console::set_prefix(std::string prefix) {
    if (prefix != prefix_)
        run_out();
    prefix_ = std::move(prefix);
}

void Console::type(std::string_view line) {
    run_out();
    line_ = line;
    carrier_return();
}

void Console::run_out() {
    if (!line_.empty())
        carrier_return();
}

void Console::carrier_return() {
    if (sink_)
        sink_(formats::printable(formats::trim_right(line_)) + '\n');
    line_.clear();
    count_record();
}

void Console::write(std::string_view text) {
    if (line_.size() >= longest_message)
        carrier_return();
    if (line_.empty())
        line_ = prefix_;
    for (const char character : text) {
        if (character == new_line)
            carrier_return();
        else
            line_ += character;
    }
}

Device::Ending Console::perform(Transfer& transfer) {
    switch (transfer.command()) {
    case command::write:
    case command::write_line: {
        std::array<Byte, longest_message> buffer{};
        const ByteView text = transfer.take(buffer);
        if (transfer.failed())
            break;
        write(formats::from_ebcdic(text));
        if (transfer.command() == command::write_line)
            carrier_return();
        break;
    }
    case command::read_inquiry:
        if (const auto line = take_reply()) {
            transfer.give(formats::to_ebcdic(*line));
            break;
        }
        return std::nullopt;
    case command::no_operation:
    case sound_alarm: break;
    default: return check(sense_bit::command_reject);
    }
    return unit_status::done;
}

} // namespace deckhand::devices

// The operator's 1052 printer-keyboard.
#pragma once

#include "devices/device.hpp"

#include <deque>
#include <string>

namespace deckhand::devices {

class Console final : public Device {
public:
    using Device::Device;

    void attach(TextSink sink);

    /// Types a line of guest text for a read to take, now or later.
    void reply(std::string line);

    bool has_reply() const { return !replies_.empty(); }

    /// Sets what the next line starts with, to show whose it is.
    void set_prefix(std::string prefix) { prefix_ = std::move(prefix); }

    /// Types a line of guest text at once, for the supervisor.
    void type(std::string_view line);

    bool ready() const override { return static_cast<bool>(sink_); }
    void run_out() override;

private:
    Ending perform(Transfer& transfer) override;
    void write(std::string_view text);
    void carrier_return();

    TextSink sink_;
    std::deque<std::string> replies_;
    std::string prefix_;
    std::string line_;
};

} // namespace deckhand::devices

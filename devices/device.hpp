// What every simulated device is to the channel.
#pragma once

#include "devices/transfer.hpp"
#include "sysgen/configuration.hpp"

#include <functional>
#include <optional>

namespace deckhand::devices {

/// Receives UTF-8 text that a device has printed.
using TextSink = std::function<void(std::string_view)>;

/// On its own, a device that is never ready.
class Device {
public:
    /// Unit status; nothing while the device holds the channel to wait for a person.
    using Ending = std::optional<Byte>;

    explicit Device(sysgen::DeviceDefinition definition) : definition_(definition) {}
    Device(const Device&) = delete;
    Device& operator=(const Device&) = delete;
    virtual ~Device() = default;

    sysgen::DeviceAddress address() const { return definition_.address; }
    sysgen::DeviceClass device_class() const { return definition_.type->device_class; }

    virtual bool ready() const { return false; }

    /// Hands over any output that is still in the device.
    virtual void run_out() {}

    /// Carries out one channel command.
    Ending execute(Transfer& transfer);

    /// Why the last command ended in unit check.
    Byte sense() const { return sense_; }

    /// Cards or lines so far.
    std::uint64_t records() const { return records_; }

    /// `listener` is told each time that the device becomes able to go on.
    void on_device_end(std::function<void()> listener) { listener_ = std::move(listener); }

protected:
    /// Carries out any command but sense, on a device that is ready.
    virtual Ending perform(Transfer& /*transfer*/) { return check(sense_bit::command_reject); }

    Byte check(Byte sense);
    void count_record() { ++records_; }
    void signal_device_end() const;

private:
    sysgen::DeviceDefinition definition_;
    std::function<void()> listener_;
    std::uint64_t records_ = 0;
    Byte sense_ = 0;
};

} // namespace deckhand::devices

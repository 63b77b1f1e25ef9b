// All the devices of one machine.
#pragma once

#include "devices/device.hpp"

#include <memory>
#include <vector>

namespace deckhand::devices {

class Peripherals {
public:
    /// Makes each configured device, with nothing attached.
    explicit Peripherals(const sysgen::Configuration& configuration);

    /// In the configuration's order, which is the PUB table's.
    const std::vector<std::unique_ptr<Device>>& all() const { return devices_; }

    /// The device at the address, if there is one and it is a `Kind`.
    template <class Kind = Device>
    Kind* find(sysgen::DeviceAddress address) const {
        for (const auto& device : devices_)
            if (device->address() == address)
                return dynamic_cast<Kind*>(device.get());
        return nullptr;
    }

private:
    std::vector<std::unique_ptr<Device>> devices_;
};

} // namespace deckhand::devices

#include "sysgen/configuration.hpp"

#include <algorithm>

namespace deckhand::sysgen {

std::optional<DeviceAddress> PartitionDefinition::device_of(LogicalUnit unit) const {
    const auto found = std::ranges::find(assignments, unit, &StandardAssignment::unit);
    return found == assignments.end() ? std::nullopt : std::optional(found->device);
}

const DeviceDefinition* Configuration::find_device(DeviceAddress address) const {
    const auto found = std::ranges::find(devices, address, &DeviceDefinition::address);
    return found == devices.end() ? nullptr : &*found;
}

std::string_view default_text() {
    static constexpr auto files = std::to_array<std::pair<std::string_view, std::string_view>>({
#include "default_system.inc"
    });
    return files.front().second;
}

} // namespace deckhand::sysgen

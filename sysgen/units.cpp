#include "sysgen/units.hpp"

#include "formats/number.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::sysgen {

std::optional<DeviceAddress> DeviceAddress::parse(std::string_view cuu) {
    const auto value = formats::parse_number(cuu, 16);
    if (!value || cuu.size() != 3 || *value >> 8 >= channels)
        return std::nullopt;
    return DeviceAddress{static_cast<Byte>(*value >> 8), static_cast<Byte>(*value)};
}

std::string DeviceAddress::name() const {
    return fmt::format("{:X}{:02X}", channel, unit);
}

std::string_view name_of(DeviceClass device_class) {
    constexpr std::array<std::string_view, 6> names = {"console", "card reader", "card punch",
                                                       "printer", "tape drive",  "disk drive"};
    return names[static_cast<std::size_t>(device_class)];
}

const DeviceType* find_device_type(std::string_view name) {
    const auto* const type = std::ranges::find(device_types, name, &DeviceType::name);
    return type == device_types.end() ? nullptr : type;
}

std::optional<LogicalUnit> LogicalUnit::parse(std::string_view name) {
    if (const auto* known = std::ranges::find(system_unit_names, name); known != system_unit_names.end())
        return LogicalUnit{Class::system, static_cast<Byte>(known - system_unit_names.begin())};
    if (name.size() != 6 || !name.starts_with("SYS"))
        return std::nullopt;
    if (const auto number = formats::parse_number<Byte>(name.substr(3)))
        return LogicalUnit{Class::programmer, *number};
    return std::nullopt;
}

std::string LogicalUnit::name() const {
    if (unit_class == Class::programmer)
        return fmt::format("SYS{:03}", number);
    return std::string(is_system() && number < system_unit_names.size() ? system_unit_names[number]
                                                                        : "SYSXXX");
}

std::optional<DeviceClass> required_class(LogicalUnit unit) {
    if (!unit.is_system())
        return std::nullopt;
    if (unit == sysrdr || unit == sysipt)
        return DeviceClass::reader;
    if (unit == syspch)
        return DeviceClass::punch;
    if (unit == syslst)
        return DeviceClass::printer;
    return unit == syslog ? DeviceClass::console : DeviceClass::disk;
}

} // namespace deckhand::sysgen

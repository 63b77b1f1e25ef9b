// The names by which decks and sysgen files know partitions, devices and logical units.
#pragma once

#include "formats/bytes.hpp"

#include <array>
#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace deckhand::sysgen {

/// In the order of the supervisor's tables.
enum class PartitionId : std::uint8_t { bg, f2, f1, f3, f4 };

/// Every machine has BG, F2 and F1, if only with no storage.
inline constexpr std::size_t standard_partitions = 3;
inline constexpr std::size_t most_partitions = 5;

constexpr std::size_t index_of(PartitionId partition) {
    return static_cast<std::size_t>(partition);
}

/// F3 and F4, which a machine has only if its sysgen file gives them storage.
constexpr bool is_extra(PartitionId partition) {
    return index_of(partition) >= standard_partitions;
}

constexpr std::string_view name_of(PartitionId partition) {
    return std::array<std::string_view, most_partitions>{"BG", "F2", "F1", "F3", "F4"}[index_of(partition)];
}

/// A channel and unit, written cuu.
struct DeviceAddress {
    static constexpr Byte channels = 7;

    Byte channel = 0;
    Byte unit = 0;

    static std::optional<DeviceAddress> parse(std::string_view cuu);
    std::string name() const;
    bool operator==(const DeviceAddress&) const = default;
    bool operator<(DeviceAddress other) const {
        return channel != other.channel ? channel < other.channel : unit < other.unit;
    }
};

enum class DeviceClass { console, reader, punch, printer, tape, disk };

std::string_view name_of(DeviceClass device_class);

constexpr bool holds_volumes(DeviceClass device_class) {
    return device_class == DeviceClass::tape || device_class == DeviceClass::disk;
}

struct DeviceType {
    std::string_view name;
    DeviceClass device_class;
    Byte pub_code;
};

/// A 1403 with the universal character set.
inline constexpr Byte ucs_printer_code = 0x42;

inline constexpr std::array device_types = std::to_array<DeviceType>({
    {"1052", DeviceClass::console, 0x00},
    {"3210", DeviceClass::console, 0x00},
    {"3215", DeviceClass::console, 0x00},
    {"2501", DeviceClass::reader, 0x10},
    {"2540R", DeviceClass::reader, 0x11},
    {"2540P", DeviceClass::punch, 0x21},
    {"1403", DeviceClass::printer, 0x40},
    {"1403U", DeviceClass::printer, ucs_printer_code},
    {"2400", DeviceClass::tape, 0x50},
    {"3420", DeviceClass::tape, 0x50},
    {"2311", DeviceClass::disk, 0x60},
    {"2314", DeviceClass::disk, 0x62},
    {"3330", DeviceClass::disk, 0x63},
});

const DeviceType* find_device_type(std::string_view name);

/// SYSxxx, as a CCB holds it.
struct LogicalUnit {
    enum class Class : Byte { system, programmer };

    Class unit_class = Class::system;
    Byte number = 0;

    static std::optional<LogicalUnit> parse(std::string_view name);
    std::string name() const;
    bool is_system() const { return unit_class == Class::system; }
    bool operator==(const LogicalUnit&) const = default;
};

inline constexpr std::array<std::string_view, 12> system_unit_names = {
    "SYSRDR", "SYSIPT", "SYSPCH", "SYSLST", "SYSLOG", "SYSLNK",
    "SYSRES", "SYSSLB", "SYSRLB", "SYSUSE", "SYSREC", "SYSCLB"};

inline constexpr LogicalUnit sysrdr{.number = 0};
inline constexpr LogicalUnit sysipt{.number = 1};
inline constexpr LogicalUnit syspch{.number = 2};
inline constexpr LogicalUnit syslst{.number = 3};
inline constexpr LogicalUnit syslog{.number = 4};
inline constexpr LogicalUnit syslnk{.number = 5};
inline constexpr LogicalUnit sysres{.number = 6};
inline constexpr LogicalUnit sysslb{.number = 7};
inline constexpr LogicalUnit sysuse{.number = 9};
inline constexpr LogicalUnit sysclb{.number = 11};

/// The system units that may be on a tape or a disk instead.
inline constexpr std::array file_units = {sysrdr, sysipt, syspch, syslst};

/// The class of device that the unit needs; nothing for a programmer unit, which takes any.
std::optional<DeviceClass> required_class(LogicalUnit unit);

} // namespace deckhand::sysgen

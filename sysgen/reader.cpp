// Applies a sysgen file to a Configuration, table by table.
#include "formats/host_text.hpp"
#include "formats/number.hpp"
#include "sysgen/configuration.hpp"
#include "sysgen/setting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace deckhand::sysgen {
namespace {

using formats::kilobyte;
using formats::megabyte;

// Table entries are linked by one-byte indexes, of which X'FE' and X'FF' have other meanings.
constexpr std::size_t most_devices = 254;
constexpr std::uint32_t most_entries = 255;
constexpr std::uint32_t most_programmer_units = 72;

using Apply = void (*)(Configuration&, const Setting&);

template <class Meaning, std::size_t Count>
using Keys = std::array<std::pair<std::string_view, Meaning>, Count>;

template <class Meaning, std::size_t Count>
Meaning meaning_of(const Setting& setting, const Keys<Meaning, Count>& keys) {
    std::string known;
    for (const auto& [key, meaning] : keys) {
        if (key == setting.key())
            return meaning;
        known += fmt::format("{}{}", known.empty() ? "" : ", ", key);
    }
    setting.refuse(fmt::format("unknown key '{}'", setting.key()), "the keys here are " + known);
}

/// The meaning of a value that must be one of a few words.
template <class Meaning, std::size_t Count>
Meaning choice_of(const Setting& setting, const Keys<Meaning, Count>& choices) {
    std::string known;
    for (const auto& choice : choices) {
        if (choice.first == setting.text())
            return choice.second;
        known += fmt::format(R"({}"{}")",
                             known.empty()                ? ""
                             : &choice == &choices.back() ? " or "
                                                          : ", ",
                             choice.first);
    }
    setting.refuse(fmt::format("'{}' must be {}", setting.key(), known));
}

void read_date_format(Configuration& system, const Setting& setting) {
    system.day_first = choice_of(setting, Keys<bool, 2>{{{"MM/DD/YY", false}, {"DD/MM/YY", true}}});
}

template <std::uint32_t Configuration::*Member, std::uint32_t Least, std::uint32_t Most>
void read_integer(Configuration& system, const Setting& setting) {
    system.*Member = setting.integer(Least, Most);
}

void read_storage(Configuration& system, const Setting& setting) {
    system.storage_size = setting.size(64 * kilobyte, 16 * megabyte);
}

void read_system(Configuration& system, const Setting& table) {
    constexpr Keys<Apply, 6> keys = {{
        {"storage", read_storage},
        {"date_format", read_date_format},
        {"lines_per_page", read_integer<&Configuration::lines_per_page, 30, 99>},
        {"programmer_units", read_integer<&Configuration::programmer_units, 10, most_programmer_units>},
        {"jibs", read_integer<&Configuration::jibs, 0, most_entries>},
        {"channel_queue", read_integer<&Configuration::channel_queue, 4, most_entries>},
    }};
    for (const Setting& setting : table.entries())
        meaning_of(setting, keys)(system, setting);
}

void read_multiprogramming(Configuration& system, const Setting& setting) {
    using enum Multiprogramming;
    system.supervisor.multiprogramming = choice_of(
        setting, Keys<Multiprogramming, 3>{{{"batch", batch}, {"single", single_programs}, {"none", none}}});
}

void read_timer(Configuration& system, const Setting& setting) {
    using enum PartitionId;
    system.supervisor.timer = choice_of(
        setting, Keys<std::optional<PartitionId>, 4>{{{"BG", bg}, {"F2", f2}, {"F1", f1}, {"none", {}}}});
}

void read_track_holds(Configuration& system, const Setting& setting) {
    system.supervisor.track_holds = setting.integer(0, most_entries);
}

void read_dump_format(Configuration& system, const Setting& setting) {
    system.supervisor.translating_dump =
        choice_of(setting, Keys<bool, 2>{{{"standard", false}, {"translating", true}}});
}

void read_feature(Configuration& system, const Setting& setting) {
    const Feature feature = meaning_of(setting, feature_names);
    system.supervisor.*feature = setting.boolean();
}

void read_supervisor(Configuration& system, const Setting& table) {
    constexpr std::size_t others = 4;
    Keys<Apply, others + feature_names.size()> keys = {{
        {"multiprogramming", read_multiprogramming},
        {"timer", read_timer},
        {"track_holds", read_track_holds},
        {"dump_format", read_dump_format},
    }};
    for (std::size_t index = 0; index < feature_names.size(); ++index)
        keys[others + index] = {feature_names[index].first, read_feature};
    for (const Setting& setting : table.entries())
        meaning_of(setting, keys)(system, setting);
}

void read_partitions(Configuration& system, const Setting& table) {
    constexpr Keys<PartitionId, 2> keys = {{{"F2", PartitionId::f2}, {"F1", PartitionId::f1}}};
    for (const Setting& setting : table.entries()) {
        PartitionDefinition& partition = system.partitions[index_of(meaning_of(setting, keys))];
        partition.size = setting.size(0, 16 * megabyte);
        if (partition.size != 0 && system.supervisor.multiprogramming == Multiprogramming::none)
            setting.refuse(fmt::format("there is no {} without multiprogramming", setting.key()),
                           R"(give it "0K", or change `multiprogramming` in [supervisor])");
        if (partition.size != 0 && partition.size < smallest_partition)
            setting.refuse(fmt::format("{} needs at least 10K", setting.key()), R"("0K" leaves it out)");
    }
}

void read_options(Configuration& system, const Setting& table) {
    constexpr Keys<bool StandardOptions::*, 9> keys = {{
        {"deck", &StandardOptions::deck},
        {"list", &StandardOptions::list},
        {"listx", &StandardOptions::listx},
        {"sym", &StandardOptions::sym},
        {"xref", &StandardOptions::xref},
        {"errs", &StandardOptions::errs},
        {"dump", &StandardOptions::dump},
        {"log", &StandardOptions::log},
        {"charset_48", &StandardOptions::charset_48},
    }};
    for (const Setting& setting : table.entries()) {
        const auto option = meaning_of(setting, keys);
        system.options.*option = setting.boolean();
    }
}

void read_limits(Configuration& system, const Setting& table) {
    for (const Setting& setting : table.entries()) {
        const auto limit = meaning_of(setting, limit_names);
        system.limits.*limit = setting.integer(0, std::numeric_limits<std::uint32_t>::max());
    }
}

void read_channels(CarriageTape& tape, const Setting& table) {
    std::ranges::fill(tape.lines, 0);
    for (const Setting& setting : table.entries()) {
        const auto channel = formats::parse_number(setting.key());
        if (!channel || *channel < 1 || *channel > CarriageTape::channels)
            setting.refuse(fmt::format("'{}' is not a channel from 1 to 12", setting.key()));
        for (const Setting& hole : setting.elements()) {
            const std::uint32_t line = hole.integer(1, static_cast<std::uint32_t>(tape.lines.size()));
            tape.lines[line - 1] |= static_cast<std::uint16_t>(1U << *channel);
        }
    }
    if (std::ranges::none_of(tape.lines, [](unsigned holes) { return (holes & 1U << 1) != 0; }))
        table.refuse("the carriage tape has no channel 1", "every page starts with a skip to channel 1");
}

void read_carriage_tape(Configuration& system, const Setting& table) {
    enum class Key { length, channels };
    constexpr Keys<Key, 2> keys = {{{"length", Key::length}, {"channels", Key::channels}}};
    std::vector<std::uint16_t>& lines = system.carriage_tape.lines;
    std::optional<Setting> length;
    std::optional<Setting> channels;
    for (const Setting& setting : table.entries())
        (meaning_of(setting, keys) == Key::length ? length : channels) = setting;
    if (length) {
        const std::size_t count = length->integer(2, 255);
        const auto cut = std::span(lines).subspan(std::min(count, lines.size()));
        if (!channels && std::ranges::any_of(cut, [](unsigned holes) { return holes != 0; }))
            length->refuse("the default channels do not fit a form of this length",
                           "give the holes in [carriage_tape.channels]");
        lines.resize(count);
    }
    if (channels)
        read_channels(system.carriage_tape, *channels);
}

DeviceAddress device_address(const Setting& setting, std::string_view cuu) {
    const auto address = DeviceAddress::parse(cuu);
    if (!address)
        setting.refuse(fmt::format("'{}' is not a device address", cuu),
                       "an address is three hexadecimal digits, 000 to 6FF");
    return *address;
}

const DeviceType* device_type(const Setting& setting) {
    if (const DeviceType* type = find_device_type(setting.text()))
        return type;
    std::string known = "the types are";
    for (const DeviceType& type : device_types)
        known += fmt::format(" {}", type.name);
    setting.refuse(fmt::format("unknown device type '{}'", setting.text()), known);
}

void read_devices(Configuration& system, const Setting& table) {
    system.devices.clear();
    for (const Setting& setting : table.entries()) {
        const std::string_view range = setting.key();
        const std::size_t dash = range.find('-');
        const DeviceAddress first = device_address(setting, range.substr(0, dash));
        const DeviceAddress last =
            dash == std::string_view::npos ? first : device_address(setting, range.substr(dash + 1));
        if (last.channel != first.channel || last.unit < first.unit)
            setting.refuse(fmt::format("the range {} must run upward on one channel", range));
        for (unsigned unit = first.unit; unit <= last.unit; ++unit) {
            const DeviceAddress address{first.channel, static_cast<Byte>(unit)};
            if (system.find_device(address))
                setting.refuse(fmt::format("device {} is defined twice", address.name()));
            if (system.devices.size() == most_devices)
                setting.refuse(fmt::format("there are more than {} devices", most_devices));
            system.devices.push_back({address, device_type(setting)});
        }
    }
    std::ranges::sort(system.devices, std::less<>{}, &DeviceDefinition::address);
}

/// Why the assignment cannot be made, if it cannot.
std::optional<std::string> objection(const Configuration& system, StandardAssignment assignment) {
    const auto [unit, address] = assignment;
    const DeviceDefinition* device = system.find_device(address);
    if (!device)
        return fmt::format("there is no device {}", address.name());
    if (!unit.is_system() && unit.number >= system.programmer_units)
        return fmt::format("{} is past the last of the {} programmer units", unit.name(),
                           system.programmer_units);
    if (const auto needed = required_class(unit); needed && *needed != device->type->device_class)
        return fmt::format("{} needs a {}, but {} is a {}", unit.name(), name_of(*needed), address.name(),
                           name_of(device->type->device_class));
    return std::nullopt;
}

void read_assignments(Configuration& system, const Setting& table) {
    constexpr Keys<PartitionId, 3> keys = {
        {{"BG", PartitionId::bg}, {"F2", PartitionId::f2}, {"F1", PartitionId::f1}}};
    for (const Setting& partition : table.entries()) {
        auto& assignments = system.partitions[index_of(meaning_of(partition, keys))].assignments;
        assignments.clear();
        for (const Setting& setting : partition.entries()) {
            const auto unit = LogicalUnit::parse(setting.key());
            if (!unit)
                setting.refuse(fmt::format("'{}' is not a logical unit", setting.key()),
                               "units are named like SYSLST or SYS004");
            assignments.push_back({*unit, device_address(setting, setting.text())});
            if (const auto problem = objection(system, assignments.back()))
                setting.refuse(*problem);
        }
    }
}

const Setting& blame(const Setting& file, const std::vector<Setting>& tables, std::string_view first,
                     std::string_view second) {
    for (const std::string_view key : {first, second})
        if (const auto table = std::ranges::find(tables, key, &Setting::key); table != tables.end())
            return *table;
    return file;
}

/// Checks what no one table settles.
void complete(Configuration& system, const Setting& file, const std::vector<Setting>& tables) {
    if (system.supervisor.multiprogramming == Multiprogramming::none)
        for (PartitionDefinition& partition : system.partitions)
            partition.size = 0;
    const std::uint32_t others =
        supervisor_size + system.partition(PartitionId::f2).size + system.partition(PartitionId::f1).size;
    if (others + smallest_partition > system.storage_size)
        blame(file, tables, "partitions", "system")
            .refuse(fmt::format("the supervisor and the foreground take {}K of {}K, and BG needs 10K",
                                others / kilobyte, system.storage_size / kilobyte),
                    "give more storage in [system], or smaller sizes in [partitions]");
    PartitionDefinition& background = system.partitions[index_of(PartitionId::bg)];
    background.size = system.storage_size - others;

    for (PartitionDefinition& partition : system.partitions)
        std::erase_if(partition.assignments, [&](auto kept) { return objection(system, kept).has_value(); });
    for (const LogicalUnit unit : {sysrdr, sysipt, syslst, syslog})
        if (!background.device_of(unit))
            blame(file, tables, "assignments", "devices")
                .refuse(fmt::format("BG has no {}", unit.name()),
                        fmt::format("assign it to a {} in [assignments.BG]", name_of(*required_class(unit))));
}

toml::table parse(std::string_view text, const formats::Origin& file) {
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& error) {
        throw formats::InputError({.origin = file.at_line(error.source().begin.line),
                                   .message = formats::quotable(error.description()),
                                   .hint = "a sysgen file is TOML; `deckhand sysgen init` prints one"});
    }
}

void apply(Configuration& system, std::string_view text, const formats::Origin& origin) {
    // In this order, whatever the file's: assignments are checked against the devices.
    constexpr Keys<Apply, 8> readers = {{
        {"system", read_system},
        {"supervisor", read_supervisor},
        {"partitions", read_partitions},
        {"options", read_options},
        {"limits", read_limits},
        {"carriage_tape", read_carriage_tape},
        {"devices", read_devices},
        {"assignments", read_assignments},
    }};
    const toml::table document = parse(text, origin);
    const Setting file("", document, origin);
    const std::vector<Setting> tables = file.entries();
    for (const auto& [key, read] : readers)
        for (const Setting& table : tables)
            if (meaning_of(table, readers) == read)
                read(system, table);
    complete(system, file, tables);
}

} // namespace

Configuration default_configuration() {
    Configuration system;
    apply(system, default_text(), formats::Origin::of_file("default.toml"));
    return system;
}

Configuration configure(std::string_view toml, const formats::Origin& file) {
    Configuration system = default_configuration();
    apply(system, toml, file);
    return system;
}

} // namespace deckhand::sysgen

#include "kernel/nucleus.hpp"

#include "kernel/termination.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::kernel {
namespace {

using sysgen::all_partitions;

// Every table has room for its largest size, so the addresses are the same on every system.
namespace layout {
constexpr std::uint32_t partitions = all_partitions.size();
constexpr std::uint32_t entries = 256;
constexpr std::uint32_t pibs = 7; // all-bound, BG, F2, F1, attention, quiesce, supervisor
constexpr std::uint32_t comreg_stride = 0x100;
constexpr std::uint32_t comreg_extension = 0x90;
constexpr std::uint32_t io_area_stride = 0x140;

constexpr Address comregs{0x200};
constexpr Address pib_extensions = comregs + partitions * comreg_stride;
constexpr Address pib_table = pib_extensions + pibs * Pib::size;
constexpr Address ficl = pib_table + pibs * Pib::size;
constexpr Address nicl = ficl + 4;
constexpr Address focl = nicl + 4;
constexpr Address favp = focl + 8;
constexpr Address flptr = favp + 1;
constexpr Address end_of_job = flptr + 1;
constexpr Address pc_table = end_of_job + 14;
constexpr Address oc_table = pc_table + partitions * ExitEntry::size;
constexpr Address lub_table = oc_table + partitions * ExitEntry::size;
constexpr Address pub_table = lub_table + entries * Lub::size;
constexpr Address jib_table = pub_table + entries * Pub::size;
constexpr Address chanq = jib_table + entries * Jib::size;
constexpr Address lubid = chanq + entries * ChanqEntry::size;
constexpr Address reqid = lubid + entries;
constexpr Address io_areas = reqid + entries;
constexpr Address lta = io_areas + partitions * io_area_stride;
constexpr Address background_save_area{sysgen::supervisor_size - SaveArea::size};

static_assert(io_areas.is_aligned(8) && lta.is_aligned(8) && lta + Nucleus::lta_size <= background_save_area);
} // namespace layout

constexpr std::uint32_t system_units = sysgen::system_unit_names.size();
constexpr std::array<Byte, 2> svc_14 = {0x0A, 14};

constexpr std::uint32_t number_of(PartitionId partition) {
    return static_cast<std::uint32_t>(sysgen::index_of(partition));
}

std::uint32_t checked_index(Byte index, std::size_t count, std::string_view table) {
    if (index >= count)
        throw SystemFailure(
            fmt::format("the supervisor's tables are damaged: there is no {} {}", table, index));
    return index;
}

constexpr Byte bit_if(bool condition, Byte bit) {
    return condition ? bit : Byte{0};
}

} // namespace

Nucleus::Nucleus(cpu::Storage& storage, const sysgen::Configuration& configuration)
    : storage_(storage), configuration_(configuration) {
    build_pubs();
    build_free_lists();
    for (std::uint32_t task = 0; task < layout::pibs; ++task)
        Pib(storage_, layout::pib_table + task * Pib::size).status().set(PibStatus::inactive);
    ByteField(storage_, layout::nicl).set(system_units);
    for (const PartitionId partition : all_partitions) {
        build_comreg(partition);
        build_partition(partition);
    }
    storage_.write(layout::end_of_job, svc_14);
    select(PartitionId::bg);
}

void Nucleus::build_pubs() const {
    storage_.fill(layout::focl, sysgen::DeviceAddress::channels, no_entry);
    Byte index = 0;
    for (const auto& [address, type] : configuration_.devices) {
        const bool tape = type->device_class == sysgen::DeviceClass::tape;
        const Pub entry = pub(PubIndex{index});
        entry.channel().set(address.channel);
        entry.unit().set(address.unit);
        entry.queue().set(no_entry);
        entry.device_type().set(type->pub_code);
        entry.tape_mode().set(bit_if(tape, Pub::standard_tape_mode));
        entry.job_control().set(tape ? Pub::standard_tape_mode : Pub::not_a_tape);
        if (const ByteField first(storage_, layout::focl + address.channel); first.get() == no_entry)
            first.set(index);
        ++index;
    }
    Pub(storage_, layout::pub_table + index * Pub::size).channel().set(no_entry);
}

void Nucleus::build_free_lists() const {
    first_free_jib().set(no_entry);
    for (auto index = static_cast<Byte>(configuration_.jibs); index-- > 0;) {
        jib(index).next().set(first_free_jib().get());
        first_free_jib().set(index);
    }
    first_free_chanq().set(no_entry);
    for (auto index = static_cast<Byte>(configuration_.channel_queue); index-- > 0;) {
        chanq(index).next().set(first_free_chanq().get());
        lubid(index).set(no_entry);
        reqid(index).set(no_entry);
        first_free_chanq().set(index);
    }
}

void Nucleus::build_comreg(PartitionId partition) const {
    const sysgen::StandardOptions& options = configuration_.options;
    const Comreg area = comreg(partition);
    area.supervisor_end().set(Address(sysgen::supervisor_size));
    area.protected_end().set(Address(sysgen::supervisor_size));
    area.job_name().set(Comreg::no_name);
    area.partition_end().set(region(partition).last_byte());
    area.pik().set(pik_of(partition));
    area.storage_end().set(Address(storage_.size() - 1));
    area.features().set(Comreg::protection_decimal_float_timer);
    area.configuration().set(Comreg::multiprogramming_with_batch |
                             bit_if(configuration_.day_first, Comreg::day_first));
    area.standard_options().set(bit_if(options.deck, Comreg::deck) | bit_if(options.list, Comreg::list) |
                                bit_if(options.listx, Comreg::listx) | bit_if(options.sym, Comreg::sym) |
                                bit_if(options.xref, Comreg::xref) | bit_if(options.errs, Comreg::errs));
    area.standard_job_status().set(Comreg::in_job | bit_if(options.dump, Comreg::dump) |
                                   bit_if(options.log, Comreg::log_on_syslst));
    area.job_control().set(Comreg::reading_sysrdr);
    area.lines_per_page().set(static_cast<Byte>(configuration_.lines_per_page));
    area.chanq_length().set(static_cast<std::uint16_t>(configuration_.channel_queue));

    area.focl().set(layout::focl);
    area.pub_table().set(layout::pub_table);
    area.favp().set(layout::favp);
    area.jib_table().set(layout::jib_table);
    area.ficl().set(layout::ficl);
    area.nicl().set(layout::nicl);
    area.lub_table().set(layout::lub_table);
    area.pib_table().set(layout::pib_table);
    area.pib2_table().set(layout::pib_extensions);
    area.lubid_table().set(layout::lubid);
    area.background_comreg().set(layout::comregs);
    area.extension().set(area.address() + layout::comreg_extension);
    // These are indexed by half the PIK, and BG's PIK is 16.
    area.pc_table().set(layout::pc_table - ExitEntry::size);
    area.oc_table().set(layout::oc_table - ExitEntry::size);
}

void Nucleus::build_partition(PartitionId partition) const {
    const Region area = region(partition);
    const auto programmer_units = static_cast<Byte>(configuration_.programmer_units);
    const auto first_programmer_lub = static_cast<Byte>(first_lub(partition) + system_units);
    if (area.size != 0)
        storage_.set_key(area.origin, area.size, key_of(partition));

    const Pib block = pib(partition);
    block.prefix().set(sysgen::name_of(partition));
    block.save_area().set(save_area(partition).address());
    block.blocks().set(static_cast<Byte>(std::min(area.size / cpu::Storage::block_size, 0xFFU)));
    block.origin().set(area.origin);
    block.assign_flags().set(Pub::owner[number_of(partition)]);
    block.first_programmer_lub().set(first_programmer_lub);
    block.programmer_lubs().set(programmer_units);
    const PibExtension extension(storage_, layout::pib_extensions + pik_of(partition));
    extension.comreg().set(comreg(partition).address());
    extension.first_system_lub().set(first_lub(partition));

    ByteField(storage_, layout::ficl + 1 + number_of(partition)).set(first_programmer_lub);
    ByteField(storage_, layout::nicl + 1 + number_of(partition)).set(programmer_units);
    storage_.fill(lub(partition, sysgen::sysrdr)->address(), (system_units + programmer_units) * Lub::size,
                  no_entry);
    for (const auto& [unit, address] : configuration_.partition(partition).assignments) {
        const PubIndex index = find_pub(address).value();
        lub(partition, unit)->pub().set(index);
        pub(index).job_control().turn_on(Pub::owner[number_of(partition)]);
    }
}

Region Nucleus::region(PartitionId partition) const {
    Address origin(sysgen::supervisor_size);
    for (std::uint32_t below = 0; below < number_of(partition); ++below)
        origin += configuration_.partitions[below].size;
    return {origin, configuration_.partition(partition).size,
            partition == PartitionId::bg ? origin : origin + SaveArea::size};
}

Comreg Nucleus::comreg(PartitionId partition) const {
    return {storage_, layout::comregs + number_of(partition) * layout::comreg_stride};
}

Pib Nucleus::pib(PartitionId partition) const {
    return {storage_, layout::pib_table + pik_of(partition)};
}

SaveArea Nucleus::save_area(PartitionId partition) const {
    return {storage_, partition == PartitionId::bg ? layout::background_save_area : region(partition).origin};
}

ExitEntry Nucleus::exit_entry(PartitionId partition, ExitKind kind) const {
    const Address table = kind == ExitKind::program_check ? layout::pc_table : layout::oc_table;
    return {storage_, table + number_of(partition) * ExitEntry::size};
}

Block Nucleus::io_area(PartitionId partition) const {
    return {storage_, layout::io_areas + number_of(partition) * layout::io_area_stride};
}

Byte Nucleus::first_lub(PartitionId partition) const {
    return static_cast<Byte>(number_of(partition) * (system_units + configuration_.programmer_units));
}

std::optional<Lub> Nucleus::lub(PartitionId partition, LogicalUnit unit) const {
    const bool programmer = unit.unit_class == LogicalUnit::Class::programmer;
    if (programmer ? unit.number >= configuration_.programmer_units
                   : !unit.is_system() || unit.number >= system_units)
        return std::nullopt;
    const std::uint32_t index = first_lub(partition) + (programmer ? system_units : 0) + unit.number;
    return Lub(storage_, layout::lub_table + index * Lub::size);
}

std::vector<LogicalUnit> Nucleus::logical_units() const {
    std::vector<LogicalUnit> units;
    for (std::uint32_t number = 0; number < system_units; ++number)
        units.push_back({LogicalUnit::Class::system, static_cast<Byte>(number)});
    for (std::uint32_t number = 0; number < configuration_.programmer_units; ++number)
        units.push_back({LogicalUnit::Class::programmer, static_cast<Byte>(number)});
    return units;
}

Byte Nucleus::lub_index(Lub lub) const {
    return static_cast<Byte>((lub.address() - layout::lub_table) / Lub::size);
}

Pub Nucleus::pub(PubIndex index) const {
    const std::uint32_t number =
        checked_index(static_cast<Byte>(index), configuration_.devices.size(), "PUB");
    return {storage_, layout::pub_table + number * Pub::size};
}

std::optional<PubIndex> Nucleus::find_pub(sysgen::DeviceAddress address) const {
    const sysgen::DeviceDefinition* device = configuration_.find_device(address);
    if (!device)
        return std::nullopt;
    return static_cast<PubIndex>(device - configuration_.devices.data());
}

Jib Nucleus::jib(Byte index) const {
    return {storage_, layout::jib_table + checked_index(index, configuration_.jibs, "JIB") * Jib::size};
}

ByteField Nucleus::first_free_jib() const {
    return {storage_, layout::favp};
}

ChanqEntry Nucleus::chanq(Byte index) const {
    const std::uint32_t number = checked_index(index, configuration_.channel_queue, "CHANQ entry");
    return {storage_, layout::chanq + number * ChanqEntry::size};
}

ByteField Nucleus::lubid(Byte index) const {
    return {storage_, layout::lubid + index};
}

ByteField Nucleus::reqid(Byte index) const {
    return {storage_, layout::reqid + index};
}

ByteField Nucleus::first_free_chanq() const {
    return {storage_, layout::flptr};
}

Address Nucleus::lta() {
    return layout::lta;
}

Address Nucleus::end_of_job_routine() {
    return layout::end_of_job;
}

void Nucleus::select(PartitionId partition) const {
    low_core().comreg().set(comreg(partition).address());
    ByteField(storage_, layout::ficl).set(first_lub(partition));
}

} // namespace deckhand::kernel

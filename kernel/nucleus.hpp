// The supervisor's tables, where they lie in guest storage.
//
// Their addresses are the host's own, never read back from storage. Their contents are untrusted: an index
// that points outside its table throws SystemFailure.
#pragma once

#include "kernel/control_blocks.hpp"
#include "sysgen/configuration.hpp"

#include <optional>

namespace deckhand::kernel {

using sysgen::LogicalUnit;
using sysgen::PartitionId;

/// The part of storage that a partition has.
struct Region {
    Address origin;
    std::uint32_t size = 0;
    /// The first byte that a program may use: a foreground partition starts with its save area.
    Address program_start;

    Address last_byte() const { return origin + size - 1; }
    bool holds(Address address, std::size_t length) const {
        return address >= program_start && std::size_t{address - origin} + length <= size;
    }
};

/// The program interrupt key: the offset of the partition's PIB in the table.
constexpr Byte pik_of(PartitionId partition) {
    return static_cast<Byte>((sysgen::index_of(partition) + 1) * Pib::size);
}

constexpr cpu::Key key_of(PartitionId partition) {
    return static_cast<cpu::Key>(pik_of(partition) / Pib::size);
}

/// The routines that STXIT can name.
enum class ExitKind { program_check, operator_communication };

class Nucleus {
public:
    static constexpr std::uint32_t lta_size = 1200;
    static constexpr std::uint32_t io_area_size = 256;

    /// Builds the tables and sets the storage keys, as IPL would.
    Nucleus(cpu::Storage& storage, const sysgen::Configuration& configuration);

    LowCore low_core() const { return LowCore(storage_); }
    Region region(PartitionId partition) const;
    Comreg comreg(PartitionId partition) const;
    Pib pib(PartitionId partition) const;
    SaveArea save_area(PartitionId partition) const;
    ExitEntry exit_entry(PartitionId partition, ExitKind kind) const;
    /// Room for the CCB, CCW and record of the partition's native phases.
    Block io_area(PartitionId partition) const;

    /// Nothing if the partition has no such unit.
    std::optional<Lub> lub(PartitionId partition, LogicalUnit unit) const;
    /// The system units, then the programmer units.
    std::vector<LogicalUnit> logical_units() const;
    Pub pub(PubIndex index) const;
    /// Nothing if the machine has no device there.
    std::optional<PubIndex> find_pub(sysgen::DeviceAddress address) const;
    Jib jib(Byte index) const;
    ByteField first_free_jib() const;

    ChanqEntry chanq(Byte index) const;
    ByteField lubid(Byte index) const;
    ByteField reqid(Byte index) const;
    ByteField first_free_chanq() const;
    Byte lub_index(Lub lub) const;

    static Address lta();
    static Region lta_region() { return {lta(), lta_size, lta()}; }
    /// An SVC 14, for a program that returns through register 14.
    static Address end_of_job_routine();

    /// Points low core and FICL at the partition that is about to run.
    void select(PartitionId partition) const;

private:
    Byte first_lub(PartitionId partition) const;
    void build_comreg(PartitionId partition) const;
    void build_partition(PartitionId partition) const;
    void build_pubs() const;
    void build_free_lists() const;

    cpu::Storage& storage_;
    const sysgen::Configuration& configuration_;
};

} // namespace deckhand::kernel

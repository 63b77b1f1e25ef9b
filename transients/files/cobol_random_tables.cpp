// $$BCBLOP and $$BCBODA. For an indexed or a direct file, COBOL D compiles only room for the DTF, with a
// description at its start. Before each OPEN these build the table that DTFIS or DTFDA would have.
#include "devices/disk_drive.hpp"
#include "kernel/iocs/direct/direct_dtf.hpp"
#include "kernel/iocs/indexed/indexed_dtf.hpp"
#include "transients/files/phases.hpp"

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
namespace disk_command = devices::disk_command;
using cpu::Address;
using iocs::DtfType;
using iocs::direct::DirectDtf;
using iocs::indexed::IndexedDtf;
using kernel::AddressField;
using kernel::ByteField;
using kernel::HalfField;
using kernel::WordAddressField;

constexpr std::uint16_t seek_length = 6;

/// Register 0 points at it.
struct TableRequest : kernel::Block {
    using Block::Block;

    /// Only for an indexed file.
    bool loads() const { return at<ByteField>(0).get() == 0; }
    Address table() const { return at<AddressField>(1).get(); }
    Address module() const { return at<AddressField>(5).get(); }
};

/// Of all but its name and its device.
void clear_table(iocs::RandomDtf dtf, std::uint32_t size, DtfType type) {
    const std::string name = dtf.filename().get();
    const Byte device = dtf.device_code().get();
    dtf.storage().fill(dtf.address(), size, 0);
    dtf.type().set(type);
    dtf.filename().set(name);
    dtf.device_code().set(device);
}

/// Makes the CCB, whose unit the EXTENT will give, and the seek that starts its channel program.
void start_table(iocs::RandomDtf dtf, Address module, Address program, Address seek_address) {
    constexpr std::uint32_t unit_at = 6;
    constexpr std::uint16_t no_unit = 0xFFFF;
    dtf.storage().fill(dtf.address(), kernel::Ccb::size, 0);
    dtf.flags().set(kernel::Ccb::complete);
    dtf.at<HalfField>(unit_at).set(no_unit);
    dtf.ccw().set(program);
    dtf.module().set(module);
    iocs::CcwView(dtf.storage(), program)
        .set({devices::command::seek, seek_address, devices::ccw_flag::chain_command, seek_length});
}

/// The program stores the addresses before each OPEN. The rest is there only until the first.
struct IndexedDescription {
    static constexpr std::uint32_t blocked_at = 2, record_size_at = 4, records_at = 6, key_position_at = 8;
    static constexpr std::uint32_t key_size_at = 10, area_at = 12, work_area_at = 16, key_at = 32;

    explicit IndexedDescription(IndexedDtf dtf)
        : area(dtf.at<WordAddressField>(area_at).get()),
          work_area(dtf.at<WordAddressField>(work_area_at).get()),
          key(dtf.at<WordAddressField>(key_at).get()) {
        const bool built = dtf.loads() || dtf.adds();
        const auto size = [&](HalfField in_table, std::uint32_t described_at) {
            return built ? in_table.get() : dtf.at<HalfField>(described_at).get();
        };
        blocked = built ? dtf.switches().test(IndexedDtf::blocked) : dtf.at<ByteField>(blocked_at).get() != 0;
        record_size = size(dtf.record_size(), record_size_at);
        block_size =
            static_cast<std::uint16_t>(size(dtf.block_size(), records_at) * (built ? 1U : record_size));
        key_position = size(dtf.key_position(), key_position_at);
        key_size = size(dtf.key_size(), key_size_at);
        constexpr std::uint16_t last_head_of_2311 = 9, last_head_of_2314 = 19;
        const std::uint16_t last_head = dtf.device_code().get() == 0 ? last_head_of_2311 : last_head_of_2314;
        const Byte overflow_tracks = dtf.switches().get();
        last_data_track =
            built ? dtf.last_data_track().get() : static_cast<std::uint16_t>(last_head - overflow_tracks);
    }

    /// An unblocked record follows its key.
    Address record() const { return work_area + (blocked ? 0U : key_size); }

    Address area, work_area, key;
    bool blocked = false;
    std::uint16_t record_size = 0, block_size = 0, key_position = 0, key_size = 0, last_data_track = 0;
};

/// Where DTFIS puts its channel program and the cells for its extents, and COBOL D the I/O area.
namespace indexed_place {
constexpr std::uint32_t index_device = 31, cell_words = 32, seek_address = 104;
constexpr std::uint32_t program_for_load = 128, cells_for_load = 248;
constexpr std::uint32_t program = 328, cells = 552;
constexpr std::uint32_t end = 604;
} // namespace indexed_place

void describe_load(IndexedDtf dtf, const IndexedDescription& file) {
    dtf.load_data().set(file.record());
    dtf.load_key().set(file.work_area + (file.blocked ? file.key_position - 1U : 0U));
}

/// The compiled code counts on the table for adding and retrieving, whichever of them it does.
void describe_retrieval(IndexedDtf dtf, const IndexedDescription& file) {
    const iocs::indexed::RetrievalPart part = dtf.retrieval();
    dtf.work_areas().set(IndexedDtf::random_work | IndexedDtf::sequential_work);
    dtf.add_work_area().set(file.work_area);
    part.sequential_area().set(file.area);
    part.random_area().set(file.area);
    part.key_argument().set(file.key);
    part.random_work_area().set(file.record());
}

/// A description's fields, then those of a DTFDA that only this builds, and those that the library adds.
namespace direct_place {
constexpr std::uint32_t sequential = 0, unrestricted = 2, area = 4, key = 8, seek_address = 12;
constexpr std::uint32_t data_size = 20, key_size = 30, use = 31, undefined = 36;
constexpr std::uint32_t program_less_32 = 46;
constexpr std::uint32_t mode = 243, id_location = 248, error_bytes = 254, program = 256, end = 360;
} // namespace direct_place

/// The library clears the tracks of a file that is both of these.
constexpr Byte sequential_mode = 0xF0, output_mode = 0x0F;

/// As for AFTER=YES and IDLOC, whatever the program does: the area holds a count, a key and the data.
void build_direct_table(DirectDtf dtf) {
    namespace place = direct_place;
    constexpr Byte chain = devices::ccw_flag::chain_command;
    constexpr std::uint16_t count_size = formats::Count::size, id_size = formats::RecordId::size;
    constexpr std::uint16_t length_from_register_11 = 0x18CB; // LR 12,11
    const auto says = [&](std::uint32_t offset) { return dtf.at<ByteField>(offset).get() != 0; };
    const auto address = [&](std::uint32_t offset) { return dtf.at<WordAddressField>(offset).get(); };
    const bool sequential = says(place::sequential);
    const bool unrestricted = says(place::unrestricted);
    const bool undefined = says(place::undefined);
    const Address area = address(place::area);
    const Address key = address(place::key);
    const Address seek_address = address(place::seek_address);
    const std::uint16_t data_size = dtf.at<HalfField>(place::data_size).get();
    const std::uint16_t key_size = dtf.at<ByteField>(place::key_size).get();
    const auto keyed_size = static_cast<std::uint16_t>(key_size + data_size);

    clear_table(dtf, place::end, DtfType::direct);
    dtf.switches().set(DirectDtf::formats_tracks | DirectDtf::gives_ids);
    dtf.switches().turn(DirectDtf::search_cylinder, unrestricted);
    dtf.switches().turn(DirectDtf::undefined, undefined);
    dtf.error_bytes().set(dtf.address() + place::error_bytes);
    dtf.at<HalfField>(place::program_less_32).set(place::program - 32);
    dtf.seek_ccw().set({devices::command::seek, seek_address + 1, 0, seek_length});
    dtf.key_ccw().set({disk_command::search_key_equal, key, chain, key_size});
    dtf.data_ccw().set({disk_command::read_data, area + count_size + key_size, chain, data_size});
    dtf.id_ccw().set({disk_command::read_count, dtf.address() + place::id_location, chain, id_size});
    dtf.key_and_data_ccw().set({disk_command::read_key_and_data, area + count_size, chain, keyed_size});
    dtf.whole_record_ccw().set({disk_command::read_count_key_and_data, area, chain,
                                static_cast<std::uint16_t>(count_size + keyed_size)});
    dtf.recsize().at<HalfField>(0).set(length_from_register_11);
    dtf.at<ByteField>(place::mode).turn(sequential_mode, sequential);
}

} // namespace

Routine<NextPhase> build_cobol_indexed_table(Task& task) {
    namespace place = indexed_place;
    constexpr std::uint32_t word = 4;
    const TableRequest request(task.storage(), Address(task.state.gr[0]));
    const IndexedDtf dtf(task.storage(), request.table());
    iocs::require_own(task, dtf, place::end);
    const IndexedDescription file(dtf);
    const bool loads = request.loads();
    clear_table(dtf, place::end, loads ? DtfType::indexed_load : DtfType::indexed_both);
    dtf.switches().set(IndexedDtf::cylinder_overflow | (file.blocked ? IndexedDtf::blocked : 0));
    dtf.at<ByteField>(place::index_device).set(dtf.device_code().get());
    dtf.last_data_track().set(file.last_data_track);
    dtf.index_levels().set(1);
    dtf.record_size().set(file.record_size);
    dtf.key_size().set(file.key_size);
    dtf.block_size().set(file.block_size);
    dtf.key_position().set(file.blocked ? file.key_position : 0);
    loads ? describe_load(dtf, file) : describe_retrieval(dtf, file);
    start_table(dtf, request.module(), dtf.address() + (loads ? place::program_for_load : place::program),
                dtf.address() + place::seek_address + 1);
    dtf.at<ByteField>(place::cell_words).set((loads ? place::cells_for_load : place::cells) / word);
    dtf.at<kernel::WordField>(place::end - word).set(~0U);
    co_return std::nullopt;
}

/// Only a program's first OPEN statement describes the file again once the table is built. After any other,
/// the file must exist.
Routine<NextPhase> build_cobol_direct_table(Task& task) {
    namespace place = direct_place;
    constexpr Byte for_output = 0xF0;
    const TableRequest request(task.storage(), Address(task.state.gr[0]));
    const DirectDtf dtf(task.storage(), request.table());
    iocs::require_own(task, dtf, place::end);
    const Address program = dtf.address() + place::program;
    const bool creates = dtf.ccw().get() != program && dtf.at<ByteField>(place::use).get() == for_output;
    if (dtf.seek_ccw().command().get() != devices::command::seek)
        build_direct_table(dtf);
    dtf.switches().turn(DirectDtf::output, creates);
    dtf.at<ByteField>(place::mode).turn(output_mode, creates);
    start_table(dtf, request.module(), program, dtf.seek_ccw().data().get());
    co_return std::nullopt;
}

} // namespace deckhand::transients

// $$BCBUSR. COBOL D compiles only the skeleton of a sequential file's DTF. Before each OPEN it puts what else
// is needed in the place of the CCB, and calls this phase to finish the table.
#include "kernel/iocs/blocked_file.hpp"
#include "transients/files/label_check.hpp"
#include "transients/files/phases.hpp"

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
using cpu::Address;
using iocs::DiskDtf;
using iocs::DtfType;
using iocs::TapeDtf;
using Kind = formats::RecordFormat::Kind;

/// What the program has put in the CCB.
struct Description {
    // device
    static constexpr Byte two_areas = 0x80;
    static constexpr Byte unit_record = 0x70;
    static constexpr Byte tape = 0x08;
    static constexpr Byte undefined = 0x04;
    static constexpr Byte fixed = 0x02;
    // use
    static constexpr Byte input = 0x10;
    static constexpr Byte no_rewind = 0x08;
    static constexpr Byte reversed = 0x02;

    explicit Description(kernel::Block ccb)
        : area(ccb.at<kernel::WordAddressField>(4).get()), block_size(ccb.at<kernel::HalfField>(8).get()),
          slack(ccb.at<kernel::ByteField>(10).get() & 0x0F), device(ccb.at<kernel::ByteField>(12).get()),
          use(ccb.at<kernel::ByteField>(14).get()), unit_number(ccb.at<kernel::ByteField>(15).get()) {}

    bool is_input() const { return (use & input) != 0; }
    Kind kind() const {
        return (device & fixed) != 0       ? Kind::fixed
               : (device & undefined) != 0 ? Kind::undefined
                                           : Kind::variable;
    }

    Address area;
    std::uint16_t block_size;
    /// Between the end of one area's block and the start of the second area.
    Byte slack;
    Byte device, use;
    /// As compiled. The first I/O overwrites it.
    Byte unit_number;
};

/// The USE AFTER STANDARD ERROR procedure, if there is one, is named by the word ahead of the table.
Address error_declarative(iocs::Dtf dtf) {
    return kernel::WordAddressField(dtf.storage(), dtf.address() - 4).get();
}

void finish_unit_record(iocs::Dtf dtf, const Description& file) {
    // Spare bytes of the skeleton keep the unit for a later OPEN.
    const auto known = dtf.at<kernel::ByteField>(54);
    const auto number = dtf.at<kernel::ByteField>(55);
    if (known.get() == 0)
        number.set(file.unit_number);
    known.set(1);
    dtf.set_unit({sysgen::LogicalUnit::Class::programmer, number.get()});

    const Address second =
        file.area + ((file.device & Description::two_areas) != 0 ? file.block_size + file.slack : 0U);
    const bool reader = dtf.type().get() == DtfType::reader;
    const auto ccw = reader ? dtf.at<iocs::ReaderDtf>(0).data_ccw() : dtf.at<iocs::OutputDtf>(0).data_ccw();
    dtf.ccw().set(ccw.address());
    ccw.data().set(second);
    (reader ? dtf.at<iocs::ReaderDtf>(0).other_area() : dtf.at<iocs::OutputDtf>(0).current_area())
        .set(file.area);
}

void finish_tape(TapeDtf dtf, const Description& file) {
    const bool labelled = dtf.options().test(TapeDtf::standard_labels);
    const bool backward = (file.use & Description::reversed) != 0;
    dtf.type().set(!labelled         ? DtfType::unlabelled_tape
                   : backward        ? DtfType::tape_backward
                   : file.is_input() ? DtfType::tape_input
                                     : DtfType::tape_output);
    dtf.switches().turn(TapeDtf::input, file.is_input());
    dtf.switches().turn(TapeDtf::backward, backward);
    dtf.options().turn(TapeDtf::no_rewind, (file.use & Description::no_rewind) != 0);
    dtf.options().turn_off(TapeDtf::unload);
    dtf.state().set(file.kind() == Kind::variable    ? TapeDtf::variable_records
                    : file.kind() == Kind::undefined ? TapeDtf::undefined_records
                                                     : Byte{0});
}

void finish_disk(DiskDtf dtf, const Description& file) {
    dtf.switches().turn(DiskDtf::input, file.is_input());
    dtf.switches().turn_off(DiskDtf::open);
    dtf.error_option().flags().set(file.kind() == Kind::fixed ? DiskDtf::fixed_records : 0);
    // For input these bytes were the end-of-file address.
    dtf.key_length().set(0);
}

/// One area is enough, since no block is read ahead or written behind.
void finish_blocked(Task& task, iocs::Dtf dtf, const Description& file) {
    constexpr Byte size_register = 11;
    const bool on_tape = (file.device & Description::tape) != 0;
    // The file is named after its unit. For a disk, an EXTENT may give another.
    dtf.set_unit(
        sysgen::LogicalUnit::parse(dtf.at<TapeDtf>(0).filename().get())
            .value_or(sysgen::LogicalUnit{sysgen::LogicalUnit::Class::programmer, file.unit_number}));
    on_tape ? finish_tape(dtf.at<TapeDtf>(0), file) : finish_disk(dtf.at<DiskDtf>(0), file);
    const iocs::BlockedFile table(task, dtf);
    const auto stored = static_cast<std::int32_t>(table.record_length().get());
    table.define({file.kind(), static_cast<std::uint32_t>(std::abs(std::int64_t{stored})), file.block_size},
                 file.area);
    if (!on_tape && file.kind() != Kind::fixed)
        table.set_size_register(size_register);
    if (file.is_input())
        table.set_error_routine(error_declarative(dtf));
}

} // namespace

/// Register 0 points at the address of the table.
Routine<NextPhase> finish_cobol_table(Task& task) {
    constexpr std::uint32_t unit_record_size = 56, tape_size = 144, disk_size = 280;
    const iocs::Dtf dtf(task.storage(),
                        kernel::WordAddressField(task.storage(), Address(task.state.gr[0])).get());
    iocs::require_own(task, dtf, unit_record_size);
    const Description file(dtf);
    const bool unit_record = (file.device & Description::unit_record) != 0;
    if (!unit_record)
        iocs::require_own(task, dtf, (file.device & Description::tape) != 0 ? tape_size : disk_size);
    task.storage().fill(dtf.address(), kernel::Ccb::size, 0);
    dtf.flags().set(kernel::Ccb::complete);
    unit_record ? finish_unit_record(dtf, file) : finish_blocked(task, dtf, file);
    co_return std::nullopt;
}

} // namespace deckhand::transients

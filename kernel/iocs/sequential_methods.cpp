// DTFMT, DTFSD and DTFPH: which table is which, and what each can do.
#include "devices/tape_drive.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/iocs/record_io.hpp"

namespace deckhand::kernel::iocs {
namespace {

using Kind = BlockedFile::Kind;

/// The file need not be open: COBOL finds it on a tape of several by CNTRL, and then opens it.
Routine<> control_data_tape(Call call) {
    namespace tape_command = devices::tape_command;
    const BlockedFile file(call.task(), call.dtf<Dtf>());
    const auto dtf = call.dtf<TapeDtf>();
    const auto command = static_cast<Byte>(call.gr(0));
    if (dtf.open_flags().test(Dtf::ignored))
        co_return;
    if (bound_file_of(call.task(), dtf))
        cancel(CancelCode::program_request, file.filename() + " is a host file, which CNTRL cannot move",
               "copy it to a tape with `deckhand volume put`");
    co_await move_tape(call.task(), dtf.unit(), command);
    if (file.is_input())
        dtf.state().turn_off(TapeDtf::at_end);
    // So that the count still agrees with the trailer label's.
    if (command == tape_command::forward_space_block || command == tape_command::backspace_block)
        dtf.block_count().set(dtf.block_count().get() + (command == tape_command::backspace_block ? ~0U : 1));
}

/// A module of the program's own finds the table as it was assembled.
void ready_blocks(Task& task, Dtf dtf) {
    const BlockedFile file(task, dtf);
    file.set_open(true);
    dtf.open_flags().turn_off(Dtf::warned);
    const bool ours = has_our_module(dtf);
    if (file.is_input()) {
        if (ours)
            file.limit().set(Address());
        // GET needs the word where IBM's disk table has its RECSIZE instruction.
        if (const auto recsize = file.size_register();
            ours && recsize && !file.is_tape() && file.kind() == Kind::undefined)
            file.set_size_register(static_cast<Byte>(*recsize));
        return;
    }
    if (ours)
        begin_block(file);
    const SaveArea program = task.save_area();
    if (const auto ioreg = file.ioreg().loaded())
        program.gr(*ioreg).set(file.record().get().value());
    if (const auto varbld = file.kind() == Kind::variable ? file.size_register() : std::nullopt)
        program.gr(*varbld).set(room_in_block(file));
}

bool is_data_tape(Dtf dtf) {
    return dtf.type().get() >= DtfType::unlabelled_tape && dtf.type().get() <= DtfType::tape_input;
}

template <bool Input, Byte Format>
bool is_tape_of(Dtf dtf) {
    constexpr Byte told_apart = TapeDtf::physical | TapeDtf::variable_records | TapeDtf::undefined_records;
    const auto tape = dtf.at<TapeDtf>(0);
    return is_data_tape(dtf) && tape.is_input() == Input && (tape.state().get() & told_apart) == Format;
}

bool is_physical_tape(Dtf dtf) {
    return is_data_tape(dtf) && dtf.at<TapeDtf>(0).state().test(TapeDtf::physical);
}

template <bool Input, bool Fixed>
bool is_disk_of(Dtf dtf) {
    const auto disk = dtf.at<DiskDtf>(0);
    return dtf.type().get() == DtfType::disk && !disk.is_work() && disk.is_input() == Input &&
           disk.error_option().flags().test(DiskDtf::fixed_records) == Fixed;
}

constexpr AccessMethod on_tape(std::string_view name, std::uint32_t size, bool (*describes)(Dtf),
                               AddressConstants constants, std::optional<Entries> entries = {}) {
    return {.type = DtfType::unlabelled_tape,
            .name = name,
            .dtf_size = size,
            .address_constants = constants,
            .suits = is_of_class<sysgen::DeviceClass::tape>,
            .open_phase = "$$BOMT01",
            .close_phase = "$$BCMT01",
            .entries = entries.value_or(Entries()),
            .describes = describes,
            .ready = entries ? ready_blocks : nullptr};
}

constexpr AccessMethod on_disk(std::string_view name, std::uint32_t size, bool (*describes)(Dtf),
                               AddressConstants constants, std::optional<Entries> entries = {}) {
    return {.type = DtfType::physical_disk,
            .name = name,
            .dtf_size = size,
            .address_constants = constants,
            .suits = is_of_class<sysgen::DeviceClass::disk>,
            .open_phase = "$$BOSD00",
            .close_phase = "$$BOSDC1",
            .entries = entries.value_or(Entries()),
            .describes = describes,
            .ready = entries ? ready_blocks : nullptr};
}

constexpr Entries tape_reading{{{entry::control, control_data_tape},
                                {entry::release, release_block},
                                {entry::get, get_record},
                                {entry::end_volume, leave_input_volume}}};
constexpr Entries tape_writing{{{entry::control, control_data_tape},
                                {entry::put, put_record},
                                {entry::end_volume, leave_output_volume},
                                {entry::truncate, truncate_block}}};
constexpr Entries disk_reading{{{entry::control, do_nothing},
                                {entry::release, release_block},
                                {entry::get, get_record},
                                {entry::put, update_record},
                                {entry::end_volume, leave_input_volume}}};
constexpr Entries disk_writing{{{entry::control, do_nothing},
                                {entry::put, put_record},
                                {entry::end_volume, leave_output_volume},
                                {entry::truncate, truncate_block}}};

constexpr AddressConstants disk_input_constants{41, 45, 65, 81, 89, 97, 101, 105, 113, 121, 129};
constexpr AddressConstants disk_output_constants{41, 45, 89, 97, 101, 105, 113, 121, 129, 137, 145, 153};
constexpr Byte variable_format = TapeDtf::variable_records;
constexpr Byte undefined_format = TapeDtf::undefined_records;

constexpr auto tape_and_disk_methods = std::to_array<AccessMethod>({
    on_tape("tape input", 112, is_tape_of<true, 0>, {33, 37, 57, 65, 69, 77, 89, 93}, tape_reading),
    on_tape("tape input", 128, is_tape_of<true, variable_format>, {33, 37, 57, 65, 73, 85, 101, 105},
            tape_reading),
    on_tape("tape input", 112, is_tape_of<true, undefined_format>, {33, 37, 57, 65, 69, 85, 89},
            tape_reading),
    on_tape("tape output", 104, is_tape_of<false, 0>, {33, 57, 65, 69, 77}, tape_writing),
    on_tape("tape output", 120, is_tape_of<false, variable_format>, {33, 57, 65, 73, 85}, tape_writing),
    on_tape("tape output", 104, is_tape_of<false, undefined_format>, {33, 57, 65, 69}, tape_writing),
    on_tape("physical tape", 104, is_physical_tape, {33}),
    on_disk("disk input", DiskDtf::input_size, is_disk_of<true, true>, disk_input_constants, disk_reading),
    on_disk("disk input", DiskDtf::input_size + DiskDtf::extension_size, is_disk_of<true, false>,
            disk_input_constants, disk_reading),
    on_disk("disk output", DiskDtf::output_size, is_disk_of<false, true>, disk_output_constants,
            disk_writing),
    on_disk("disk output", DiskDtf::output_size + DiskDtf::extension_size, is_disk_of<false, false>,
            disk_output_constants, disk_writing),
    on_disk("physical disk", DiskDtf::physical_size, nullptr, {41}),
    {.type = DtfType::mounted_disk,
     .name = "physical disk",
     .dtf_size = MountedDtf::size,
     .address_constants = {33, 37},
     .suits = is_of_class<sysgen::DeviceClass::disk>,
     .open_phase = "$$BOPH01"},
});

} // namespace

const std::span<const AccessMethod> sequential_methods = tape_and_disk_methods;

} // namespace deckhand::kernel::iocs

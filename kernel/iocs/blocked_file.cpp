#include "kernel/iocs/blocked_file.hpp"

#include "devices/tape_drive.hpp"
#include "formats/checkpoint.hpp"
#include "kernel/channel_program.hpp"
#include "kernel/iocs/access_method.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/positioning.hpp"
#include "kernel/supervisor.hpp"

namespace deckhand::kernel::iocs {
namespace {

using formats::Count;
using Kind = BlockedFile::Kind;

Kind tape_record_kind(TapeDtf dtf) {
    if (dtf.state().test(TapeDtf::variable_records))
        return dtf.switches().test(TapeDtf::spanned) || dtf.open_flags().test(TapeDtf::ibm_spanned)
                   ? Kind::spanned
                   : Kind::variable;
    return dtf.state().test(TapeDtf::undefined_records) ? Kind::undefined : Kind::fixed;
}

/// Only the module knows which of the others it is.
Kind disk_record_kind(DiskDtf dtf) {
    if (dtf.error_option().flags().test(DiskDtf::fixed_records))
        return Kind::fixed;
    const char letter = module_name_of(dtf)[3];
    return letter == 'V' ? Kind::variable : letter == 'P' || letter == 'Q' ? Kind::spanned : Kind::undefined;
}

/// A tape's exit is the routine's address, or a branch into the module's vector.
Remedy tape_remedy(Block exit) {
    constexpr std::uint32_t displacement_bits = 0xFFF;
    const std::uint32_t word = exit.at<WordField>(0).get();
    if (exit.at<ByteField>(0).get() != branch_opcode)
        return {word == 0 ? Remedy::Kind::none : Remedy::Kind::routine, Address(word)};
    const std::uint32_t slot = word & displacement_bits;
    return {slot == entry::skip  ? Remedy::Kind::skip
            : slot > entry::skip ? Remedy::Kind::ignore
                                 : Remedy::Kind::none};
}

} // namespace

Remedy Remedy::of(ErrorOption option) {
    if (option.flags().test(ErrorOption::has_routine))
        return {Kind::routine, option.routine().get()};
    return {option.flags().test(ErrorOption::ignore) ? Kind::ignore
            : option.flags().test(ErrorOption::skip) ? Kind::skip
                                                     : Kind::none};
}

BlockedFile::BlockedFile(Task& task, Dtf dtf)
    : task_(&task), dtf_(dtf), tape_(dtf.type().get() != DtfType::disk),
      input_(dtf.switches().test(tape_ ? TapeDtf::input : DiskDtf::input)),
      format_{tape_ ? tape_record_kind(dtf.at<TapeDtf>(0)) : disk_record_kind(dtf.at<DiskDtf>(0))} {
    // clang-format off
    static constexpr Layout
        //                CCW area record length limit IOREG size block wrong length
        fixed_tape       { 56,  65,    68,    72,   76,   52,  44,   82,  88},
        variable_tape    { 56,  65,    84,    88,   76,   52,  44,   94, 100},
        undefined_tape_in{ 56,  65,    68,    44,   72,   52,  48,   78,  84},
        undefined_tape   { 56,  65,    68,    44,   72,   52,  80,   78,  84},
        disk_in          {128,  45,    88,    92,   96,   84, 140,   74,  81},
        disk_out         {128,  45,    88,    92,   96,   84, 166,   74,  81};
    // clang-format on
    if (!tape_)
        layout_ = input_ ? &disk_in : &disk_out;
    else if (kind() == Kind::undefined)
        layout_ = input_ ? &undefined_tape_in : &undefined_tape;
    else
        layout_ = kind() == Kind::fixed ? &fixed_tape : &variable_tape;
    read_sizes();
}

Byte BlockedFile::data_command(bool with_keys) const {
    namespace disk_command = devices::disk_command;
    if (!input_)
        return tape_ ? devices::command::write : disk_command::write_count_key_and_data;
    if (tape_)
        return is_backward() ? devices::tape_command::read_backward : devices::command::read;
    return with_keys ? disk_command::read_key_and_data : disk_command::read_data;
}

void BlockedFile::define(formats::RecordFormat format, Address io_area, bool with_keys) const {
    const Address area = io_area + (is_backward() ? format.block_size - 1 : 0);
    const bool negated = is_backward() && kind() == Kind::fixed;
    ccw().set({data_command(with_keys), area});
    programs_area().set(area);
    record_length().set(negated ? -format.record_size : format.record_size);
    dtf_.at<HalfField>(layout_->block_size_less_1)
        .set(static_cast<std::uint16_t>(format.block_size - (negated ? 0 : 1)));
}

void BlockedFile::set_size_register(Byte number) const {
    constexpr std::uint32_t load = 0x58010000; // L 0,0(1)
    dtf_.at<WordField>(layout_->size_register).set(load | std::uint32_t{number} << 20);
}

void BlockedFile::set_error_routine(Address routine) const {
    if (tape_) {
        dtf_.at<WordAddressField>(layout_->wrong_length_exit).set(routine);
        dtf_.at<WordAddressField>(layout_->wrong_length_exit + 4).set(routine);
        return;
    }
    const ErrorOption option = dtf_.at<DiskDtf>(0).error_option();
    option.flags().turn(ErrorOption::has_routine, routine != Address());
    option.routine().set(routine);
}

bool BlockedFile::is_open() const {
    return tape_ ? dtf_.at<TapeDtf>(0).state().test(TapeDtf::open) : dtf_.switches().test(DiskDtf::open);
}

void BlockedFile::set_open(bool open) const {
    if (tape_)
        dtf_.at<TapeDtf>(0).state().turn(TapeDtf::open, open);
    else
        dtf_.switches().turn(DiskDtf::open, open);
}

void BlockedFile::read_sizes() {
    constexpr std::uint32_t longest = formats::RecordFormat::longest_block;
    // Read backward, a fixed file has the block's size itself there, and the record's negated.
    const bool fixed = kind() == Kind::fixed;
    const std::uint32_t stored = dtf_.at<HalfField>(layout_->block_size_less_1).get();
    const std::uint32_t block = std::clamp(stored + (fixed && is_backward() ? 0 : 1), 1U, longest);
    format_.block_size = format_.record_size = block;
    if (fixed)
        format_.record_size =
            std::clamp(is_backward() ? -record_length().get() : record_length().get(), 1U, block);
    else if (kind() == Kind::variable)
        format_.record_size -= std::min(block, formats::Descriptor::size);
    else if (kind() == Kind::spanned)
        format_.record_size = longest;
}

Address BlockedFile::area() const {
    if (is_backward())
        return programs_area().get() + 1 - block_size();
    return programs_area().get() + (tape_ || input_ ? 0 : Count::size);
}

bool BlockedFile::has_ibm_spanning() const {
    return kind() == Kind::spanned &&
           dtf_.open_flags().test(tape_ ? TapeDtf::ibm_spanned : DiskDtf::ibm_spanned);
}

RegisterInstruction BlockedFile::size_instruction() const {
    constexpr std::uint32_t spanned_disk_in = 180, spanned_disk_out = 204;
    if (has_ibm_spanning())
        return tape_ ? ioreg() : dtf_.at<RegisterInstruction>(input_ ? spanned_disk_in : spanned_disk_out);
    // IBM's disk table for undefined records has it in the place of a fixed record's length.
    const auto early = dtf_.at<RegisterInstruction>(layout_->length);
    return !tape_ && kind() == Kind::undefined && (early.stored() || early.loaded())
               ? early
               : dtf_.at<RegisterInstruction>(layout_->size_register);
}

std::optional<std::uint32_t> BlockedFile::size_register() const {
    const RegisterInstruction instruction = size_instruction();
    return instruction.loaded()   ? instruction.loaded()
           : instruction.stored() ? instruction.stored()
                                  : instruction.copied();
}

void BlockedFile::note_room(std::uint32_t room) const {
    constexpr std::uint32_t on_tape = 68, on_disk = 160;
    if (kind() == Kind::variable)
        dtf_.at<WordField>(tape_ ? on_tape : on_disk).set(room);
}

Address BlockedFile::end_of_file_routine() const {
    return tape_ ? dtf_.at<TapeDtf>(0).end_of_file_routine().get()
                 : dtf_.at<DiskDtf>(0).end_of_file_routine().get();
}

Remedy BlockedFile::wrong_length_remedy() const {
    if (tape_)
        return tape_remedy(dtf_.at<Block>(layout_->wrong_length_exit));
    const Address routine = dtf_.at<AddressField>(layout_->wrong_length_exit).get();
    return routine == Address() ? error_remedy() : Remedy{Remedy::Kind::routine, routine};
}

Remedy BlockedFile::error_remedy() const {
    return tape_ ? tape_remedy(dtf_.at<Block>(layout_->wrong_length_exit + 4))
                 : Remedy::of(dtf_.at<DiskDtf>(0).error_option());
}

Routine<std::optional<Arrival>> BlockedFile::read() const {
    if (dtf_.open_flags().test(Dtf::ignored))
        co_return std::nullopt;
    if (BoundFile* bound = bound_file_of(*task_, dtf_)) {
        const std::optional<ByteView> block = bound->read();
        if (!block)
            co_return std::nullopt;
        const Arrival arrived{area(), static_cast<std::uint32_t>(block->size())};
        task_->require_writable(arrived.start, arrived.length, "I/O area");
        task_->storage().write(arrived.start, *block);
        co_return arrived;
    }
    // A block that is too long must show, so the length is not excused.
    ccw().flags().set(0);
    ccw().count().set(static_cast<std::uint16_t>(block_size()));
    dtf_.flags().turn(Ccb::accept_errors, error_remedy().kind != Remedy::Kind::none);
    Routine<bool> reading = tape_ ? read_tape() : read_disk();
    const bool found = co_await reading;
    if (!found)
        co_return std::nullopt;
    swap_areas(ccw().data(), programs_area());
    co_return arrival();
}

Arrival BlockedFile::arrival() const {
    const std::uint32_t unread = std::min<std::uint32_t>(dtf_.residual().get(), block_size());
    const bool failed =
        dtf_.flags().test(Ccb::unrecoverable_error) || dtf_.conditions().test(Ccb::data_check);
    // Only a block that has been read can be passed over. A faulty request would fail for ever.
    if (failed && unread == block_size())
        cancel(CancelCode::io_error, fmt::format("{} cannot be read into its I/O area", filename()));
    return {area() + (is_backward() ? unread : 0), block_size() - unread,
            unread == 0 && dtf_.channel_status().test(devices::channel_status::incorrect_length), failed};
}

Routine<bool> BlockedFile::read_tape() const {
    const auto dtf = dtf_.at<TapeDtf>(0);
    while (!dtf.state().test(TapeDtf::at_end)) {
        if (dtf.switches().test(TapeDtf::checkpoints))
            co_await skip_checkpoint();
        if (!is_backward() || !at_load_point(*task_, dtf.unit())) {
            co_await run_through(*task_, dtf, ccw().address());
            if (!dtf.unit_status().test(devices::unit_status::unit_exception)) {
                dtf.block_count().set(dtf.block_count().get() + (is_backward() ? ~0U : 1));
                co_return true;
            }
        }
        co_await call_file_phase(*task_, dtf, end_of_tape_phase, closing);
    }
    co_return false;
}

/// The program's I/O area may be too short to tell a checkpoint by, so each block is first looked at.
Routine<> BlockedFile::skip_checkpoint() const {
    namespace tape_command = devices::tape_command;
    constexpr std::uint16_t mark_size = formats::CheckpointMarker::size;
    const LogicalUnit unit = dtf_.unit();
    for (bool inside = false; !is_backward() || !at_load_point(*task_, unit);) {
        ChannelProgram look;
        look.receive(is_backward() ? tape_command::read_backward : devices::command::read, mark_size + 1);
        const Completion seen = co_await look.run(*task_, unit);
        const bool mark = seen.block().size() == mark_size && formats::CheckpointMarker::unpack(seen.block());
        if (seen.exception() || (!mark && !inside)) {
            co_await move_tape(*task_, unit,
                               is_backward() ? tape_command::forward_space_block
                                             : tape_command::backspace_block);
            break;
        }
        inside = inside != mark;
    }
}

Routine<bool> BlockedFile::read_disk() const {
    const auto dtf = dtf_.at<DiskDtf>(0);
    while (!dtf.state().test(DiskDtf::at_end)) {
        co_await run_on_disk(*task_, dtf);
        formats::RecordId id = dtf.position().get();
        if (dtf.conditions().test(Ccb::no_record_found)) {
            co_await advance_track(*task_, dtf, closing);
        } else if (dtf.unit_status().test(devices::unit_status::unit_exception)) {
            co_await end_volume();
        } else {
            ++id.record;
            dtf.position().set(id);
            co_return true;
        }
    }
    co_return false;
}

Routine<> BlockedFile::write(std::uint32_t length) const {
    if (dtf_.open_flags().test(Dtf::ignored))
        co_return;
    if (BoundFile* bound = bound_file_of(*task_, dtf_))
        co_return bound->write(task_->storage().view(area(), length));
    swap_areas(programs_area(), ccw().data());
    ccw().flags().set(devices::ccw_flag::suppress_length);
    ccw().count().set(static_cast<std::uint16_t>(length + (tape_ ? 0 : Count::size)));
    Routine<> writing = tape_ ? write_tape() : write_disk(length);
    co_await writing;
}

Routine<> BlockedFile::write_tape() const {
    const auto dtf = dtf_.at<TapeDtf>(0);
    // The change of reel waits for a block to put on the next, so that a file never ends with an empty one.
    if (dtf.state().test(TapeDtf::at_end))
        co_await call_file_phase(*task_, dtf, end_of_tape_phase, closing);
    co_await run_through(*task_, dtf, ccw().address());
    dtf.block_count().set(dtf.block_count().get() + 1);
    dtf.state().turn(TapeDtf::at_end, dtf.unit_status().test(devices::unit_status::unit_exception));
}

Routine<> BlockedFile::write_disk(std::uint32_t length) const {
    const auto dtf = dtf_.at<DiskDtf>(0);
    const Byte key = static_cast<Byte>(std::min<std::uint32_t>(dtf.key_length().get(), length - 1));
    return append_on_disk(*task_, dtf, ccw().data().get(), key, static_cast<std::uint16_t>(length - key),
                          closing);
}

Routine<> BlockedFile::rewrite(std::uint32_t length) const {
    if (bound_file_of(*task_, dtf_))
        cancel(CancelCode::program_request,
               fmt::format("{} is a host file, and cannot be updated in place", filename()),
               "copy it to a pack with `deckhand volume put`");
    const auto dtf = dtf_.at<DiskDtf>(0);
    const formats::RecordId next = dtf.position().get();
    const auto reading = devices::Ccw::unpack(task_->storage().view(ccw().address(), devices::Ccw::size));
    co_await back_up();
    ccw().set({devices::disk_command::write_data, area(), devices::ccw_flag::suppress_length,
               static_cast<std::uint16_t>(length)});
    dtf.flags().turn_off(Ccb::accept_errors);
    co_await run_on_disk(*task_, dtf, true);
    ccw().set(reading);
    dtf.position().set(next);
}

Routine<> BlockedFile::back_up() const {
    namespace tape_command = devices::tape_command;
    if (const auto dtf = dtf_.at<TapeDtf>(0); tape_) {
        dtf.block_count().set(dtf.block_count().get() + (is_backward() ? 1 : ~0U));
        co_await move_tape(*task_, dtf.unit(),
                           is_backward() ? tape_command::forward_space_block : tape_command::backspace_block);
    } else {
        const RecordIdField position = dtf_.at<DiskDtf>(0).position();
        position.set({position.get().track, static_cast<Byte>(position.get().record - 1)});
    }
}

Routine<bool> BlockedFile::end_volume() const {
    if (dtf_.open_flags().test(Dtf::ignored) || bound_file_of(*task_, dtf_))
        co_return false;
    if (tape_) {
        const auto dtf = dtf_.at<TapeDtf>(0);
        dtf.state().turn_on(TapeDtf::forced_end);
        co_await call_file_phase(*task_, dtf, end_of_tape_phase, closing);
        co_return !dtf.state().test(TapeDtf::at_end);
    }
    const auto dtf = dtf_.at<DiskDtf>(0);
    dtf.state().turn_on(DiskDtf::end_of_volume);
    co_await call_file_phase(*task_, dtf, next_extent_phase, closing);
    co_return !dtf.state().test(DiskDtf::at_end);
}

} // namespace deckhand::kernel::iocs

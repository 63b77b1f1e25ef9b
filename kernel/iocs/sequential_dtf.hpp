// The DTFs of tape files and sequential disk files, at IBM's offsets.
#pragma once

#include "formats/records.hpp"
#include "formats/vtoc.hpp"
#include "kernel/iocs/dtf.hpp"

namespace deckhand::kernel::iocs {

enum class Rewind { rewind, leave, unload };

/// DTFMT for data, and DTFPH for a tape.
struct TapeDtf : Dtf {
    using Dtf::Dtf;

    // open_flags()
    /// As IBM's macro and compilers say it.
    static constexpr Byte ibm_spanned = 0x04;
    // switches()
    static constexpr Byte blocked = 0x40;
    static constexpr Byte has_work_area = 0x10;
    static constexpr Byte input = 0x08;
    static constexpr Byte backward = 0x04;
    static constexpr Byte checkpoints = 0x02;
    static constexpr Byte spanned = 0x01;
    // version()
    static constexpr Byte third_version = 0x04;
    static constexpr Byte displacement_bits = 0xF8;
    // options()
    static constexpr Byte standard_labels = 0x80;
    static constexpr Byte nonstandard_labels = 0x40;
    static constexpr Byte unload = 0x20;
    static constexpr Byte no_rewind = 0x10;
    static constexpr Byte user_labels = 0x04;
    static constexpr Byte no_tape_mark = 0x02;
    // state()
    static constexpr Byte physical = 0x80;
    static constexpr Byte forced_end = 0x10;
    static constexpr Byte at_end = 0x08;
    static constexpr Byte open = 0x04;
    static constexpr Byte variable_records = 0x02;
    static constexpr Byte undefined_records = 0x01;

    auto filename() const { return at<TextField<7>>(22); }
    auto version() const { return at<ByteField>(31); }
    auto options() const { return at<ByteField>(32); }
    auto label_routine() const { return at<AddressField>(33); }
    auto state() const { return at<ByteField>(36); }
    auto end_of_file_routine() const { return at<AddressField>(37); }
    /// Of this volume. Read backward, it counts down from the trailer label's.
    auto block_count() const { return at<WordField>(40); }

    // What the trailer label repeats of the header. These end the table, unless it is of an early version.
    auto set_serial() const { return at<TextField<6>>(size() - 14); }
    auto volume_sequence() const { return at<WordField>(size() - 8); }
    auto file_sequence() const { return at<WordField>(size() - 4); }

    /// IBM's utilities cut theirs short, and then the displacement is less than any macro's.
    bool has_label_fields() const {
        constexpr Byte least_displacement = 0x58;
        const int displacement = version().get() & displacement_bits;
        return version().test(third_version) && (displacement == 0 || displacement >= least_displacement);
    }
    bool is_input() const { return switches().test(input); }
    std::uint32_t size() const {
        return (state().test(variable_records) ? 120U : 104U) +
               (is_input() && !state().test(physical) ? 8 : 0);
    }
    Rewind rewind() const {
        return options().test(no_rewind) ? Rewind::leave
               : options().test(unload)  ? Rewind::unload
                                         : Rewind::rewind;
    }
};

/// What a work file of either medium has for its errors.
struct ErrorOption : Block {
    using Block::Block;

    static constexpr Byte has_routine = 0x80;
    static constexpr Byte ignore = 0x40;
    static constexpr Byte skip = 0x20;

    auto flags() const { return at<ByteField>(0); }
    auto routine() const { return at<AddressField>(1); }
};

/// DTFMT with TYPEFLE=WORK.
struct TapeWorkDtf : Dtf {
    using Dtf::Dtf;
    static constexpr std::uint32_t size = 48;

    // switches()
    static constexpr Byte no_rewind = 0x80;
    static constexpr Byte unload = 0x40;
    static constexpr Byte backward = 0x10;
    static constexpr Byte writing = 0x08;
    static constexpr Byte open = 0x04;
    // error_option().flags()
    static constexpr Byte fixed_records = 0x10;

    /// filenameL: of the record that was last read.
    auto record_length() const { return at<HalfField>(24); }
    auto block_size() const { return at<HalfField>(26); }
    auto end_of_file_routine() const { return at<AddressField>(29); }
    auto data_ccw() const { return at<CcwView>(32); }
    auto block_count() const { return at<WordField>(40); }
    auto error_option() const { return at<ErrorOption>(44); }

    bool has_fixed_records() const { return error_option().flags().test(fixed_records); }
    Rewind rewind() const {
        return switches().test(no_rewind) ? Rewind::leave
               : switches().test(unload)  ? Rewind::unload
                                          : Rewind::rewind;
    }
};

/// CCHH, or CCHHR.
template <class Value>
struct DiskAddressField : Block {
    using Block::Block;

    Value get() const { return Value::unpack(storage().view(address(), Value::size)); }
    void set(Value value) const { storage().write(address(), value.pack()); }
};

using TrackField = DiskAddressField<formats::TrackAddress>;
using RecordIdField = DiskAddressField<formats::RecordId>;

/// DTFSD, and DTFPH with MOUNTED=SINGLE. A work file has the same fields in other places.
struct DiskDtf : Dtf {
    using Dtf::Dtf;
    static constexpr std::uint32_t physical_size = 84;
    static constexpr std::uint32_t input_size = 136;
    static constexpr std::uint32_t output_size = 160;
    static constexpr std::uint32_t work_size = 152;
    /// What records that are not fixed add.
    static constexpr std::uint32_t extension_size = 12;

    // open_flags()
    static constexpr Byte ibm_spanned = 0x02;
    // switches()
    static constexpr Byte blocked = 0x40;
    static constexpr Byte keep_work_file = 0x40;
    static constexpr Byte work_file = 0x20;
    static constexpr Byte has_work_area = 0x10;
    /// A work file's own module asks OPEN for the extent that holds its position.
    static constexpr Byte pointing = 0x10;
    static constexpr Byte open = 0x04;
    static constexpr Byte input = 0x02;
    static constexpr Byte user_labels = 0x01;
    // state()
    static constexpr Byte at_end = 0x80;
    static constexpr Byte writing = 0x40;
    static constexpr Byte end_of_volume = 0x10;
    // error_option().flags()
    static constexpr Byte fixed_records = 0x02;
    static constexpr Byte fixed_work_records = 0x24;
    /// In last_cylinder().
    static constexpr std::uint16_t no_carry = 0xFF;
    /// In extent_number(): the next is the first.
    static constexpr Byte before_first = 0xFF;

    bool is_work() const { return type().get() == DtfType::disk && switches().test(work_file); }
    bool is_input() const { return !is_work() && switches().test(input); }

    auto filename() const { return at<TextField<7>>(22); }
    auto device_code() const { return at<ByteField>(29); }
    auto state() const { return at<ByteField>(is_work() ? 37 : 38); }
    /// Among those of the volume, from 0.
    auto extent_number() const { return at<ByteField>(is_work() ? 36 : 39); }
    auto lower_head() const { return at<ByteField>(is_work() ? 38 : 53); }
    auto upper_head() const { return at<ByteField>(is_work() ? 39 : 71); }
    auto upper_limit() const { return at<TrackField>(is_work() ? 50 : 54); }
    /// filenameS: BBCCHHR.
    Address seek_address() const { return address() + (is_work() ? 54 : 58); }
    /// An input file's next record. Otherwise the last that was read or written.
    auto position() const { return RecordIdField(storage(), seek_address() + 2); }
    auto end_of_file_routine() const { return at<AddressField>(65); }
    auto error_option() const { return at<ErrorOption>(is_work() ? 68 : 100); }
    /// A seek, a search, a TIC and the command.
    Address channel_program() const { return address() + (is_work() ? 72 : 104); }
    auto data_ccw() const { return CcwView(storage(), channel_program() + 3 * devices::Ccw::size); }

    // Not of a work file.
    /// DTFPH: an F when there are no more extents.
    auto no_more_extents() const { return at<TextField<1>>(30); }
    auto label_address() const { return at<RecordIdField>(31); }
    /// From 0.
    auto volume_number() const { return at<HalfField>(36); }
    auto label_routine() const { return at<AddressField>(41); }
    /// Output only.
    auto key_length() const { return at<ByteField>(65); }
    /// A module adds to a CCHH byte by byte, and carries after these and upper_head().
    auto last_cylinder() const { return at<HalfField>(68); }
    auto first_record() const { return at<RecordIdField>(76); }

    // Of a work file.
    /// The bytes left on the track.
    auto track_balance() const { return at<HalfField>(30); }
    auto record_length() const { return at<HalfField>(40); }
    /// Of the first extent.
    auto file_start() const { return at<TrackField>(42); }
    auto lower_limit() const { return at<TrackField>(46); }
    auto work_block_size() const { return at<HalfField>(62); }
    auto count_area() const { return at<Block>(144); }

    /// IBM's work table says so by other bits than ours.
    bool has_fixed_records() const { return error_option().flags().test(fixed_records | fixed_work_records); }

    /// Nothing after the extent's last.
    std::optional<formats::TrackAddress> next_track() const {
        const formats::TrackAddress track = position().get().track;
        if (track >= upper_limit().get())
            return std::nullopt;
        if (track.head < upper_head().get())
            return formats::TrackAddress{track.cylinder, static_cast<std::uint16_t>(track.head + 1)};
        return formats::TrackAddress{static_cast<std::uint16_t>(track.cylinder + 1), lower_head().get()};
    }
};

/// DTFPH with MOUNTED=ALL.
struct MountedDtf : Dtf {
    using Dtf::Dtf;
    static constexpr std::uint32_t size = 40;

    // switches()
    static constexpr Byte output = 0x80;

    auto filename() const { return at<TextField<7>>(22); }
    auto device_code() const { return at<ByteField>(29); }
    /// Class and number, as a CCB has them.
    auto first_unit() const { return at<HalfField>(30); }
    auto label_routine() const { return at<AddressField>(33); }
    auto extent_routine() const { return at<AddressField>(37); }
};

} // namespace deckhand::kernel::iocs

// DTFCP: the device-independent table of IBM's compilers and their run-time libraries.
//
// It is assembled for a disk, and OPEN makes it over for the device that its unit has. The compilers bring
// logic modules of their own and read these fields themselves, so each must be as IBM's OPEN leaves it.
#pragma once

#include "kernel/iocs/sequential_dtf.hpp"

namespace deckhand::kernel::iocs {

/// The short form, type X'31', has no disk fields, and the others in other places.
struct CompilerDtf : Dtf {
    using Dtf::Dtf;
    static constexpr std::uint32_t short_size = 48;
    static constexpr std::uint32_t input_size = 120;
    static constexpr std::uint32_t output_size = 128;

    enum class Device : Byte { reader = 0x02, punch = 0x04, printer = 0x08, tape = 0x10, disk = 0x20 };

    /// What a module does about a record before it starts the I/O.
    enum class Preparation : Byte { control_character = 0xF0, nothing = 0xF1, disk_address = 0xF3 };

    // switches()
    static constexpr Byte no_rewind = 0x80;
    static constexpr Byte short_two_areas = 0x20;
    // mode()
    static constexpr Byte input = 0x80;
    static constexpr Byte long_two_areas = 0x10;
    static constexpr Byte labelled = 0x01;
    // state(), which is our own
    static constexpr Byte open = 0x01;
    static constexpr Byte written = 0x02;
    /// Nothing has followed the last block that was written.
    static constexpr Byte unmarked = 0x04;
    static constexpr Byte past_mark = 0x10;
    /// The disk file has extents after the first, which the table cannot describe.
    static constexpr Byte continued = 0x20;
    // label_request()
    static constexpr Byte standard_labels = 0x80;

    bool is_short() const { return type().get() == DtfType::short_compiler; }
    bool is_input() const { return mode().test(input); }
    bool has_two_areas() const {
        return is_short() ? switches().test(short_two_areas) : mode().test(long_two_areas);
    }
    bool has_control_characters() const {
        return device().get() == Device::printer || device().get() == Device::punch;
    }
    /// A short table for input has its end-of-file address there.
    std::string filename() const { return is_short() && is_input() ? "" : at<TextField<7>>(22).get(); }

    Field<Device> device() const { return at<Field<Device>>(is_short() ? 29 : 42); }
    ByteField state() const { return at<ByteField>(is_short() ? 30 : 38); }
    ByteField mode() const { return at<ByteField>(is_short() ? 31 : 44); }
    /// The area that the program has. Like the CCW's, it is past any control character after OPEN.
    auto other_area() const { return at<AddressField>(is_short() ? 33 : 45); }
    auto end_of_file_routine() const { return at<AddressField>(is_short() ? 25 : 65); }
    auto ioreg() const { return at<RegisterInstruction>(is_short() ? 36 : 84); }
    auto data_ccw() const {
        return CcwView(storage(), ccw().get() + (is_short() ? 0 : data_ccw_offset().get()));
    }
    /// Where that is, as the table is assembled.
    auto own_data_ccw() const { return at<CcwView>(is_short() ? 40 : is_input() ? 112 : 120); }

    // Only of the long form.
    auto device_code() const { return at<ByteField>(29); }
    auto label_request() const { return at<ByteField>(41); }
    auto preparation() const { return at<Field<Preparation>>(43); }
    /// From the CCB's first CCW.
    HalfField data_ccw_offset() const { return at<HalfField>(74); }
    auto record_length() const { return at<HalfField>(82); }

    // On a disk.
    auto lower_head() const { return at<HalfField>(52); }
    auto upper_limit() const { return at<TrackField>(54); }
    /// What the channel program searches for.
    auto position() const { return at<RecordIdField>(60); }
    /// The last cylinder and head before a module's arithmetic carries.
    auto carry_limit() const { return at<TrackField>(68); }
    /// The records that a track holds; one more for input.
    auto track_limit() const { return at<ByteField>(72); }
    /// The count field's: of the record that was last written, or the next to be read.
    auto record_id() const { return at<RecordIdField>(76); }

    // On a labelled tape, these take the place of the seek and the search.
    auto label_fields() const { return at<Block>(88); }
    auto block_count() const { return at<WordField>(104); }
    auto blocks_written() const { return at<WordField>(108); }
};

} // namespace deckhand::kernel::iocs

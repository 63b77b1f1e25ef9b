// The tables that the DTF macros generate, at IBM's offsets. An access method keeps all its state in them.
#pragma once

#include "devices/channel_words.hpp"
#include "kernel/control_blocks.hpp"

namespace deckhand::kernel::iocs {

enum class DtfType : Byte {
    reader = 0x02,
    console = 0x03,
    punch = 0x04,
    printer = 0x08,
    tape_work = 0x10,
    unlabelled_tape = 0x11,
    tape_output = 0x12,
    tape_backward = 0x13,
    tape_input = 0x14,
    disk = 0x20,
    physical_disk = 0x21,
    direct = 0x22,
    mounted_disk = 0x23,
    indexed_load = 0x24,
    indexed_add = 0x25,
    indexed_retrieve = 0x26,
    indexed_both = 0x27,
    short_compiler = 0x31,
    compiler = 0x32,
    independent = 0x33,
};

/// Where a DTF may have an address, a branch stands for an option.
inline constexpr Byte branch_opcode = 0x47;

struct CcwView : Block {
    using Block::Block;

    auto command() const { return at<ByteField>(0); }
    auto data() const { return at<AddressField>(1); }
    auto flags() const { return at<ByteField>(4); }
    auto count() const { return at<HalfField>(6); }

    void set(devices::Ccw ccw) const { storage().write(address(), ccw.pack()); }
};

/// An instruction that IBM's modules execute to reach a register of the user's. Ours read the number from it.
struct RegisterInstruction : Block {
    using Block::Block;

    /// IOREG: `LA r,0(14)`, an `L r`, or a no-op.
    std::optional<std::uint32_t> loaded() const {
        return operand(0x41, 4) ? operand(0x41, 4) : operand(0x58, 4);
    }
    /// RECSIZE: `LR 12,r`, or a no-op.
    std::optional<std::uint32_t> copied() const { return operand(0x18, 0); }
    /// RECSIZE of a spanned or a disk file: `ST r` or `STH r`, or a no-op.
    std::optional<std::uint32_t> stored() const {
        return operand(0x50, 4) ? operand(0x50, 4) : operand(0x40, 4);
    }
    /// IOREG of a random DTFIS: `LR r,0`, or a no-op.
    std::optional<std::uint32_t> copied_to() const { return operand(0x18, 4); }

private:
    std::optional<std::uint32_t> operand(Byte opcode, int shift) const {
        if (at<ByteField>(0).get() != opcode)
            return std::nullopt;
        return at<ByteField>(1).get() >> shift & 0x0F;
    }
};

/// What every DTF starts with.
struct Dtf : Ccb {
    using Ccb::Ccb;
    static constexpr std::uint32_t common_size = 24;

    // open_flags()
    /// Of a block of the wrong length.
    static constexpr Byte warned = 0x80;
    static constexpr Byte ignored = 0x20;
    static constexpr Byte relocated = 0x08;
    // switches()
    static constexpr Byte control_character = 0x20;
    static constexpr Byte fixed = 0x10;
    static constexpr Byte variable = 0x08;
    static constexpr Byte two_areas = 0x04;
    static constexpr Byte work_area = 0x02;
    static constexpr Byte test_channel_9 = 0x01;

    auto open_flags() const { return at<ByteField>(16); }
    auto module() const { return at<AddressField>(17); }
    auto type() const { return at<Field<DtfType>>(20); }
    auto switches() const { return at<ByteField>(21); }

    bool is_compilers() const {
        return type().get() == DtfType::compiler || type().get() == DtfType::short_compiler;
    }
};

/// DTFCD for input.
struct ReaderDtf : Dtf {
    using Dtf::Dtf;
    static constexpr std::uint32_t size = 50;
    static constexpr Byte move_characters = 0xD2;

    auto other_area() const { return at<AddressField>(25); }
    auto end_of_file_routine() const { return at<AddressField>(29); }
    auto data_ccw() const { return at<CcwView>(32); }
    auto ioreg() const { return at<RegisterInstruction>(40); }
    /// An MVC, if there is a work area.
    auto move_opcode() const { return at<ByteField>(44); }
};

/// DTFPR, and DTFCD for output. Addresses are of the data, past any length field and control character.
struct OutputDtf : Dtf {
    using Dtf::Dtf;
    static constexpr std::uint32_t size = 48;
    /// In overflow(): what the last movement met.
    static constexpr std::uint16_t at_channel_9 = 0x0200;
    static constexpr std::uint16_t at_channel_12 = 0x0001;

    auto normal_command() const { return at<ByteField>(22); }
    auto next_command() const { return at<ByteField>(23); }
    auto current_area() const { return at<AddressField>(25); }
    /// The CCW's count as assembled, which records of varying length overwrite.
    auto capacity() const { return at<HalfField>(30); }
    auto recsize() const { return at<RegisterInstruction>(32); }
    auto ioreg() const { return at<RegisterInstruction>(34); }
    auto overflow() const { return at<HalfField>(38); }
    auto data_ccw() const { return at<CcwView>(40); }
};

/// DTFCN. Past the CCW, the layout is our own.
struct ConsoleDtf : Dtf {
    using Dtf::Dtf;
    static constexpr std::uint32_t size = 36;

    auto data_ccw() const { return at<CcwView>(24); }
    auto block_size() const { return at<HalfField>(32); }
    auto recsize() const { return at<RegisterInstruction>(34); }
};

/// DTFDI.
struct IndependentDtf : Dtf {
    using Dtf::Dtf;
    static constexpr std::uint32_t size = 240;

    auto filename() const { return at<TextField<7>>(22); }
    auto other_area() const { return at<AddressField>(45); }
    auto end_of_file_routine() const { return at<AddressField>(65); }
    auto record_size() const { return at<HalfField>(82); }
    auto ioreg() const { return at<RegisterInstruction>(84); }
    /// The data CCW of the disk channel program. Its address is the area to use next.
    auto current_area() const { return at<CcwView>(112).data(); }
    auto unit_record_ccw() const { return at<CcwView>(120); }
    /// ERROPT: I for IGNORE, S for SKIP, or else the routine is given.
    auto error_option() const { return at<TextField<1>>(236); }
    auto error_routine() const { return at<AddressField>(237); }
};

} // namespace deckhand::kernel::iocs

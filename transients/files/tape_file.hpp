// The labels of a tape file. All that is remembered is in the DTF; the rest is found again in the TLBL.
//
// A labelled file is HDR1 and any user labels, a tape mark, the data, a tape mark, EOF1 or EOV1 and any user
// labels, and a tape mark. The first on a reel has VOL1 before it, and the last another mark after it.
#pragma once

#include "formats/tape_labels.hpp"
#include "kernel/iocs/sequential_dtf.hpp"
#include "kernel/mounting.hpp"
#include "transients/files/label_check.hpp"

namespace deckhand::transients {

namespace tape_message {
inline constexpr LabelMessage no_volume_label_out{"10A", "NO VOL1 LBL FOUND"};
inline constexpr LabelMessage no_volume_label{"11A", "NO VOL1 LBL FOUND"};
inline constexpr LabelMessage wrong_serial{"12A", "VOL SERIAL NO. ERROR"};
inline constexpr LabelMessage no_header{"13D", "NO HDR1 LBL FOUND"};
inline constexpr LabelMessage wrong_file_sequence{"14A", "FILE SEQ NO. ERROR"};
inline constexpr LabelMessage wrong_volume_sequence{"16A", "VOLUME SEQ. NO. ERROR"};
inline constexpr LabelMessage unexpired{"19A", "FILE UNEXPIRED"};
inline constexpr LabelMessage wrong_position{"20I", "TAPE POSITIONED WRONG"};
inline constexpr LabelMessage wrong_position_backward{"23D", "WRONG POSITN, READBK"};
inline constexpr LabelMessage labelled{"25D", "VOL1 LBL FOUND"};
inline constexpr LabelMessage no_trailer{"30A", "EOF OR EOV INQUIRY"};
inline constexpr LabelMessage block_count{"31D", "BLOCK COUNT ERROR"};
inline constexpr LabelMessage wrong_id{"32D", "ERROR IN FILE ID"};
inline constexpr LabelMessage wrong_header{"33D", "ERROR IN HDR LBL"};
inline constexpr LabelMessage no_next_reel{"40A", "NO ALTERN DRIVE ASSGN"};
inline constexpr LabelMessage no_ring{"84D", "NEED FILE PROTECT RNG"};
} // namespace tape_message

/// A tape on a unit, moved by its labels.
class Reel {
public:
    Reel(LabelCheck& check, sysgen::LogicalUnit unit)
        : mounting(check.task, unit), check_(check), unit_(unit) {
        check.unit = unit;
    }

    const kernel::Mounting mounting;

    bool at_load_point() const;
    bool at_blank_tape() const;
    Routine<bool> move(Byte command) const;
    Routine<> finish(kernel::iocs::Rewind rewind) const;

    /// The labels up to the next tape mark, which is passed. None at blank tape.
    Routine<std::vector<Bytes>> read_labels() const;
    /// And a tape mark.
    Routine<> write_labels(std::vector<Bytes> labels) const;

    /// Asks for another reel until this one can be written.
    Routine<> require_ring() const;
    /// The same for one with no labels, or none that the operator wants kept.
    Routine<> require_unlabelled() const;
    /// Whether the operator has changed the tape, rather than have the fault ignored.
    Routine<bool> question(Complaint complaint) const;

private:
    LabelCheck& check_;
    sysgen::LogicalUnit unit_;
};

class TapeFile {
public:
    /// Register `gr` points at the DTF.
    TapeFile(Task& task, std::size_t gr);

    Routine<> open();
    Routine<> end_volume();
    Routine<> close();

private:
    bool is_labelled() const { return dtf_.options().test(kernel::iocs::TapeDtf::standard_labels); }
    bool is_backward() const { return dtf_.switches().test(kernel::iocs::TapeDtf::backward); }
    cpu::Address label_routine() const {
        return dtf_.options().test(kernel::iocs::TapeDtf::user_labels) ? dtf_.label_routine().get()
                                                                       : cpu::Address();
    }
    formats::TapeFileLabel label(std::string name) const;
    void remember(formats::TapeFileLabel label);
    /// Nonstandard labels: the program does its own I/O.
    Routine<> call_label_routine(Occasion occasion) const;

    // tape_open.cpp
    Routine<> choose_volume();
    Routine<> open_input();
    Routine<std::optional<Complaint>> find_header(std::vector<Bytes>& labels);
    std::optional<Complaint> fault_in(const formats::TapeFileLabel& header) const;
    Routine<> accept_header(const std::vector<Bytes>& labels);
    Routine<> open_backward();
    Routine<> open_unlabelled();
    Routine<> open_output();
    Routine<> find_place();

    // tape_close.cpp
    Routine<bool> read_trailer(bool forced);
    Routine<> end_backward();
    Routine<> write_trailer(Occasion occasion);
    Routine<bool> next_input_reel();
    Routine<> next_output_reel();
    Routine<> end_statistics();
    bool switch_drive();
    bool is_next_volume(const kernel::VolumeIdentity& volume) const;

    Task& task_;
    const kernel::iocs::TapeDtf dtf_;
    LabelCheck check_;
    Reel reel_;
    /// The serial of its set of reels, and its numbers there.
    formats::TapeFileLabel set_;
};

/// For a file that has no label of its own, but leaves a reel its VOL1. Says whether it is the reel's first.
Routine<bool> start_unlabelled_reel(Task& task, sysgen::LogicalUnit unit, kernel::iocs::Rewind rewind,
                                    bool writing);

/// The HDR1, EOF1 or EOV1 among them.
std::optional<formats::TapeFileLabel> file_label_in(const std::vector<Bytes>& labels);
/// Those whose names start so.
std::vector<Bytes> labels_named(std::vector<Bytes> labels, std::string_view name);

} // namespace deckhand::transients

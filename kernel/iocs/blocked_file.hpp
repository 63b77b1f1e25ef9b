// A tape or sequential disk file of data, as blocks in an I/O area: what GET and PUT need of its DTF,
// wherever that kind of DTF keeps it, and the reading and writing of one block.
#pragma once

#include "kernel/iocs/sequential_dtf.hpp"
#include "kernel/task.hpp"

namespace deckhand::kernel::iocs {

/// What the program wants done about a bad block.
struct Remedy {
    enum class Kind { none, ignore, skip, routine };

    Kind kind = Kind::none;
    Address routine;

    static Remedy of(ErrorOption option);
};

/// A block that has been read.
struct Arrival {
    Address start;
    std::uint32_t length = 0;
    /// It was longer than the I/O area.
    bool cut = false;
    /// It was read with an error, which the program has asked to see.
    bool failed = false;
};

class BlockedFile {
public:
    using Kind = formats::RecordFormat::Kind;

    /// The DTF must be one that access_method_of() has accepted as such a file's.
    BlockedFile(Task& task, Dtf dtf);

    /// For a table that is not assembled: fills in what follows from its switches and these.
    void define(formats::RecordFormat format, Address io_area, bool with_keys = false) const;
    void set_size_register(Byte number) const;
    /// For blocks that are bad or of the wrong length. Zero is none.
    void set_error_routine(Address routine) const;

    Task& task() const { return *task_; }
    Dtf dtf() const { return dtf_; }
    std::string filename() const { return dtf_.at<TapeDtf>(0).filename().get(); }
    bool is_tape() const { return tape_; }
    bool is_input() const { return input_; }
    bool is_backward() const { return tape_ && dtf_.switches().test(TapeDtf::backward); }
    bool is_blocked() const { return dtf_.switches().test(TapeDtf::blocked); }
    bool has_work_area() const { return dtf_.switches().test(TapeDtf::has_work_area); }
    bool is_open() const;
    void set_open(bool open) const;
    Kind kind() const { return format_.kind; }
    /// Without a disk's count.
    std::uint32_t block_size() const { return format_.block_size; }
    formats::RecordFormat format() const { return format_; }

    /// The data part of the I/O area that the program has.
    Address area() const;
    /// The record in hand, or for output the place of the next.
    auto record() const { return dtf_.at<WordAddressField>(layout_->record); }
    auto record_length() const { return dtf_.at<WordField>(layout_->length); }
    /// The end of the block in hand towards which GET is going. Zero if there is none.
    auto limit() const { return dtf_.at<WordAddressField>(layout_->limit); }
    auto ioreg() const { return dtf_.at<RegisterInstruction>(layout_->ioreg); }
    /// RECSIZE, or VARBLD for variable records.
    std::optional<std::uint32_t> size_register() const;
    /// Keeps the room that is left in a variable block where COBOL looks for it.
    void note_room(std::uint32_t room) const;
    /// In IBM's tables, a spanned record's work area and length include four bytes ahead of the data.
    bool has_ibm_spanning() const;
    Address end_of_file_routine() const;
    Remedy wrong_length_remedy() const;
    Remedy error_remedy() const;

    /// Nothing at the end of the file. Volumes and extents are changed on the way.
    Routine<std::optional<Arrival>> read() const;
    /// Writes from area(), which is then the other if there are two.
    Routine<> write(std::uint32_t length) const;
    /// Writes the block in hand back where it came from.
    Routine<> rewrite(std::uint32_t length) const;
    /// So that the block in hand is read again.
    Routine<> back_up() const;
    /// FEOV. Says whether an input file goes on.
    Routine<bool> end_volume() const;

    /// For CLOSE, which has the LTA already.
    bool closing = false;

private:
    struct Layout {
        std::uint32_t ccw, area, record, length, limit, ioreg, size_register, block_size_less_1,
            wrong_length_exit;
    };

    CcwView ccw() const { return dtf_.at<CcwView>(layout_->ccw); }
    AddressField programs_area() const { return dtf_.at<AddressField>(layout_->area); }
    RegisterInstruction size_instruction() const;
    Byte data_command(bool with_keys) const;
    void read_sizes();
    Arrival arrival() const;
    Routine<bool> read_tape() const;
    Routine<bool> read_disk() const;
    Routine<> skip_checkpoint() const;
    Routine<> write_tape() const;
    Routine<> write_disk(std::uint32_t length) const;

    Task* task_;
    Dtf dtf_;
    bool tape_;
    bool input_;
    formats::RecordFormat format_;
    const Layout* layout_;
};

} // namespace deckhand::kernel::iocs

// The program that has called SORT as a subroutine, as COBOL's SORT verb does: its parameter list, its exit
// routines, and the storage above the loaded phase, which is SORT's to use.
#pragma once

#include "kernel/subroutine.hpp"
#include "programs/sort/plan.hpp"

namespace deckhand::programs::sorting {

/// What an exit does with the record that it is shown.
enum class Action : std::uint32_t { accept = 0, remove = 4, finish = 8, insert = 12, terminate = 16 };

struct ExitAnswer {
    Action action = Action::accept;
    /// For accept and insert.
    Bytes record;
};

/// Where SORT was when an exit took a checkpoint. It is kept in guest storage, so a restart finds it.
enum class Stage : Byte { none, before_input, before_output };

class Caller {
public:
    /// Whether register 1 points at a parameter list. If not, the program has only branched here.
    static bool has_list(const kernel::Task& task);

    /// On a call, saves the program's registers. On a restart they are in its save area already.
    Caller(kernel::Task& task, kernel::LoadedSubroutine phase);

    Stage restarted_at() const { return restarted_at_; }
    formats::Deck statements() const;
    /// Shares out the storage, for records of the plan's.
    void prepare(const sort::Plan& plan);
    /// For a file's table and I/O area.
    cpu::Address file_space() const { return file_space_; }

    /// E15 or E35. There is no record at the end of the input, nor ever with INPFIL EXIT.
    kernel::Routine<ExitAnswer> show(sort::Exit exit, std::optional<ByteView> record);
    /// E35 is shown the last record of the output too.
    void note_written(ByteView record);
    /// Calls E11 or E31, which may take one.
    kernel::Routine<> offer_checkpoint(sort::Exit exit, Stage stage);

    /// Puts a sorted record in storage, where a checkpoint saves it. False if there is no room.
    bool keep(ByteView record);
    std::uint32_t records_kept() const;
    /// Those that have been kept, in turn.
    std::optional<Bytes> next_kept();

    /// Gives the program its registers and a return code, and goes back to it.
    void leave(bool failed);

private:
    struct WorkArea;

    WorkArea work() const;
    cpu::Address parameter(std::uint32_t index) const;
    kernel::Routine<Action> enter(sort::Exit exit, std::vector<cpu::Address> parameters);
    Bytes record_at(cpu::Address address, sort::Exit exit) const;
    void put(cpu::Address address, ByteView bytes) const;

    kernel::Task& task_;
    const kernel::LoadedSubroutine phase_;
    Stage restarted_at_ = Stage::none;
    const sort::Plan* plan_ = nullptr;
    cpu::Address shown_, last_written_, file_space_, kept_, limit_;
    bool any_written_ = false;
    /// Of those that have been kept.
    std::uint32_t bytes_given_ = 0;
};

} // namespace deckhand::programs::sorting

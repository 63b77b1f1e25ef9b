// What the phases that open and close files have in common: the file in hand, its label statements, the
// program's label routine, and DOS's messages.
#pragma once

#include "kernel/iocs/access_method.hpp"
#include "transients/phases.hpp"

namespace deckhand::transients {

/// The DTF that a phase has been called for, which register 2 points at; register 0 for a phase that a logic
/// module calls. Cancels the task unless the DTF is of a kind that `opener` opens.
kernel::iocs::Dtf file_in_hand(const Task& task, std::string_view opener, std::size_t gr = 2);

/// Tells the operator that the device does not suit a file of that kind, and cancels the task.
Routine<> refuse_device(Task& task, kernel::iocs::Dtf dtf, std::string_view kind,
                        const devices::Device& device);

/// Runs a routine of the program's until its LBRET, and says whether that was LBRET 2. The task's register 0
/// is then as the routine left it.
Routine<bool> visit_routine(Task& task, cpu::Address routine, std::uint32_t gr0, std::uint32_t gr1);

/// What a label routine is told in register 0.
enum class Occasion : Byte { open = 0xD6, end_of_file = 0xC6, end_of_volume = 0xE5 };

/// Lets the routine see one label after another, for as long as it asks.
Routine<> show_user_labels(Task& task, cpu::Address routine, Occasion occasion, std::vector<Bytes> labels);
/// Has it build up to eight. `name` is UHL or UTL, which a disk's are given here.
Routine<std::vector<Bytes>> build_user_labels(Task& task, cpu::Address routine, Occasion occasion,
                                              std::string_view name);

/// Writes what a file of blocks has yet to write.
Routine<> finish_blocks(Task& task, kernel::iocs::Dtf dtf);

/// Where a program with a logic module of its own is to go on, at the end of an input file.
void return_to(Task& task, cpu::Address end_of_file_routine);

/// Its number lacks the first two digits, which tell the kind of file.
struct LabelMessage {
    std::string_view number;
    std::string_view text;
};

/// Something that is wrong with a label or a volume.
struct Complaint {
    LabelMessage message;
    std::string reason;
    std::string hint;
};

class LabelCheck {
public:
    /// The second digit of a message.
    enum class Family : char {
        tape = '1',
        indexed = '2',
        input = '3',
        output = '4',
        direct = '6',
        work = '9'
    };

    LabelCheck(Task& opener, Family family, std::string name)
        : task(opener), filename(std::move(name)), family_(family) {}

    Task& task;
    const std::string filename;
    /// For messages.
    std::optional<sysgen::LogicalUnit> unit;
    kernel::FileDefinition definition;

    /// Finds the file's label statements, or refuses it.
    Routine<> define();

    /// Tells the operator, and cancels the task.
    Routine<> refuse(Complaint complaint) const;
    /// Gives the operator's answer, which is one of those listed. Without one, or on CANCEL, cancels the
    /// task.
    Routine<std::string> ask(Complaint complaint, std::string_view answer, std::string_view other = {}) const;
    /// Cancels it with no message for the operator.
    [[noreturn]] void give_up(std::string reason, std::string hint) const;

private:
    Routine<> tell(LabelMessage message) const;

    Family family_;
};

/// yy/ddd.
std::string day_of(formats::LabelDate date);

} // namespace deckhand::transients

// A host file that --file has put in the place of a DTF's device. There is no channel program: the access
// method hands it blocks, or for a card or printer file the one CCW.
#pragma once

#include "devices/printer.hpp"
#include "formats/record_file.hpp"
#include "kernel/iocs/dtf.hpp"
#include "kernel/metering.hpp"

namespace deckhand::kernel::iocs {

/// Where the host fails, its functions report the cause and cancel the task.
class BoundFile {
public:
    enum class Use {
        reading,
        writing,
        cards_in,
        cards_out,
        printing, ///< The file is a printout, as an attached printer's is.
    };

    BoundFile(Task& task, std::string name, const formats::HostFileName& file, Use use,
              formats::RecordFormat format);

    bool is_input() const { return reader_.has_value(); }

    /// Valid until the next.
    std::optional<ByteView> read();
    void write(ByteView block);
    /// As a reader, punch or printer would, and sets the CCB's status.
    void perform(Ccb ccb, CcwView ccw);
    void close();

    /// For a file that its step has left open.
    void abandon(bool canceled);

private:
    template <class Action>
    auto guarded(Action action);

    Task& main_task_;
    std::string name_;
    std::string path_;
    Use use_;
    std::optional<formats::RecordFileReader> reader_;
    std::optional<formats::RecordFileWriter> writer_;
    std::optional<formats::HostFile> printout_;
    std::string unwritten_;
    std::optional<devices::Printer> printer_;
    /// Of a printout that is kept as records.
    PageCounter pages_;
};

/// The host file that is bound to the name, or else to a programmer unit's.
std::optional<formats::HostFileName> host_file_for(const Task& task, std::string_view filename,
                                                   LogicalUnit unit);

/// Null unless the DTF is open on a host file.
BoundFile* bound_file_of(const Task& task, Dtf dtf);

/// Notes that the file is open on a unit's volume, which must then stay.
void note_open_file(Task& task, Dtf dtf, LogicalUnit unit);
void forget_open_file(Task& task, Dtf dtf);

/// At the end of a step. Card and printer files need no CLOSE, but no other host file is replaced without
/// one.
void end_open_files(Task& task, bool canceled);

/// Reports the cause, and cancels the task.
[[noreturn]] void fail_with(Task& task, const formats::InputError& error, std::string_view filename);

} // namespace deckhand::kernel::iocs

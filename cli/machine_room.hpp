// The work around the devices: loading the readers, and giving the printers and punches somewhere to go.
#pragma once

#include "cli/outlet.hpp"
#include "cli/progress_line.hpp"
#include "cli/punch_file.hpp"
#include "cli/run_records.hpp"
#include "kernel/supervisor.hpp"

#include <map>
#include <set>

namespace deckhand::cli {

/// Its functions throw formats::InputError. With an operator, though, a file that cannot be written only
/// makes its device need intervention.
class MachineRoom {
public:
    /// What a system that is one of several has in the place of the standard streams and the run's files.
    struct Relay {
        Outlet& outlet;
        std::function<formats::Deck(const CardFile&)> read_deck;
        devices::CardReader::DataSource standard_input;
    };

    MachineRoom(kernel::Supervisor& system, const RunOptions& options) : system_(system), options_(options) {}

    // These three read every input of the command line before they create any output.

    /// SYSLOG is standard error, and BG's SYSLST standard output.
    void set_up_unattended();
    /// The same through a relay. It creates no file, and refuses those that the systems would race for.
    void set_up_relayed(Relay relay);
    /// SYSLOG goes to the screen, and so does each standard printer that has no file.
    void set_up_attended(devices::TextSink screen);

    /// Puts a deck behind any in the reader. A bare program is made into a job.
    void load_job(devices::CardReader& reader, const CardFile& file);
    /// Gives a reader cards as they are, a drive an image, or a printer or punch a file to add to in place of
    /// any that it has.
    void mount(devices::Device& device, const CardFile& file);
    void unmount(devices::Device& device);

    /// Where a printer's or punch's output goes, or a drive's image. Empty if there is none.
    std::string destination_of(devices::Device& device) const;

    /// Those that have been given jobs.
    const std::set<const devices::CardReader*>& job_readers() const { return job_readers_; }

    void end_job(const kernel::Jit& jit);
    /// All of that but the printout, which may be what has failed.
    void keep_job(const kernel::Jit& jit);
    /// Brings the printers' files up to date.
    void flush();
    /// Empties the devices into their files.
    void finish();

    /// A tape's job does that only if the user has picked it out.
    bool may_replace_built_in(const formats::Origin& card) const;

    /// As ProgressLine's, for the line that counts a tape's jobs.
    [[nodiscard]] std::unique_lock<std::mutex> make_way(std::string_view text);

    /// Whether any output has been lost.
    bool write_failed() const { return write_failed_; }

private:
    struct Attachment {
        devices::Device* device;
        CardFile file;
    };

    struct Destination {
        std::string path;
        std::shared_ptr<OutputFile> printout;
        std::shared_ptr<PunchFile> cards;
    };

    Attachment parse_attachment(const std::string& argument) const;
    devices::Device* standard_device(sysgen::LogicalUnit unit,
                                     sysgen::PartitionId partition = sysgen::PartitionId::bg) const;
    formats::Deck read_cards(const CardFile& file);
    formats::Deck cards_of_standard_input() const;
    void refuse_shared(const Attachment& attachment, const std::string& argument) const;
    void load_job(devices::CardReader& reader, formats::Deck deck);
    std::size_t load_decks();
    /// Returns the number of jobs, if it has had to count them.
    std::size_t set_up(const devices::TextSink& log);
    void drop_unwanted_cards();
    void provide_paper();
    bool try_writing(const std::function<void()>& action);
    void write_printout(devices::Device& printer, const std::function<void()>& action);
    void relay_output(devices::Device& device);
    devices::TextSink paper_for(devices::Device& printer, const Destination& destination);
    void attach_output(devices::Device& device, const CardFile& file, OutputFile::Mode mode);

    kernel::Supervisor& system_;
    const RunOptions& options_;
    devices::TextSink screen_;
    std::optional<Relay> relay_;
    /// Under a relay, they are the outlet's.
    std::optional<RunRecords> records_;
    /// No output may overwrite one of these.
    std::vector<std::string> inputs_;
    std::set<const devices::CardReader*> job_readers_;
    std::map<devices::Device*, Destination> destinations_;
    /// Mounted or not: a job's own file is written when the job ends.
    std::vector<std::shared_ptr<PunchFile>> punch_files_;
    /// Cards that could not be written wait here for the punch's next file.
    std::map<const devices::Device*, std::shared_ptr<PunchFile>> unwritten_;
    /// Those that have been read as decks, by the names that their cards have.
    std::set<std::string> tapes_;
    std::optional<ProgressLine> progress_;
    bool write_failed_ = false;
    std::uint64_t cards_dropped_ = 0;
};

/// Whether a file can be put on it.
bool takes_files(const devices::Device& device);

} // namespace deckhand::cli

// What a partition holds on the host's side: the things that have no place in IBM's tables.
#pragma once

#include "devices/card_reader.hpp"
#include "kernel/file_definition.hpp"
#include "kernel/getvis.hpp"
#include "kernel/jit.hpp"
#include "kernel/phase.hpp"

namespace deckhand::formats {
class PackImage;
}

namespace deckhand::kernel {

struct LoadedPhase {
    PhaseRef phase;
    cpu::Address address;
};

/// By filename.
using Labels = std::map<std::string, FileLabel, std::less<>>;

/// Where label statements are stored: OPTION USRLABEL, PARSTD and STDLABEL.
enum class LabelScope { job, partition, system };

/// A catalogued procedure that job control is reading.
struct Procedure {
    std::string name;
    std::shared_ptr<devices::CardStack> cards;
    /// Programs read their data from it too.
    bool has_data = false;
};

namespace iocs {
class BoundFile;
struct RandomFile;
class SystemFile;
} // namespace iocs

/// What is known of a DTF from OPEN to CLOSE, besides what it holds itself.
struct OpenFile {
    cpu::Address dtf;
    /// The unit whose volume it needs, or else the host file that stands in for one.
    std::optional<sysgen::LogicalUnit> unit;
    std::shared_ptr<iocs::BoundFile> bound;
    std::shared_ptr<iocs::RandomFile> random;
};

/// What a job's meters are worked out from.
struct Tally {
    std::chrono::steady_clock::time_point opened;
    /// From a step's EXEC to the end of its terminator.
    std::optional<std::chrono::nanoseconds> cpu_before_step;
    /// The step's.
    std::uint32_t phase_storage = 0, getvis_storage = 0;
    /// Bytes added, less those erased.
    std::int64_t disk_balance = 0;
    /// Which of its mounts each drive had when the job last used it.
    std::map<sysgen::DeviceAddress, std::uint64_t> mounts;
};

/// All that lasts for one job, and is then thrown away.
struct Job {
    Jit jit;
    Tally tally;
    /// It has met a limit, or the host's call to stop.
    bool cut_off = false;
    /// Its last card has been read, so a cancellation would flush the next job instead.
    bool closing = false;
    std::string sysparm;
    /// From OPTION statements, in order.
    std::vector<std::string> assembler_options;
    /// OPTION STRICT: no step may follow an error.
    bool strict = false;
    bool error_reported = false;
    Labels labels;
    LabelScope label_scope = LabelScope::job;
    /// The library label whose EXTENT statements may come next.
    std::optional<std::pair<std::string, FileLabel>> open_label;
    /// For the initiator's phases: the card that continues the statement in hand.
    std::optional<formats::Card> continuation;
    /// In the order given.
    std::vector<FileDefinition> files;
    /// The step's.
    std::vector<OpenFile> open_files;
    /// The step's, by the number of their system unit: see stand_ins.hpp.
    std::map<Byte, std::shared_ptr<formats::PackImage>> stand_ins;
    /// The linkage editor's input.
    formats::Deck syslnk;
    /// From LBLTYP, for the next link.
    std::uint16_t label_area = 0;
    /// The latest link's phases: the temporary part of the core image library.
    std::vector<PhaseRef> linked;
    /// The step's phases, latest last, so that a diagnostic can say where an address is.
    std::vector<LoadedPhase> loaded;
    /// A program has begun a file on the SYSRDR reader, and has not read its end.
    bool data_unfinished = false;
    /// A step or the terminator has had SYSLST since job control last printed.
    bool printer_lent = false;
};

struct Partition {
    enum class Mode {
        inactive,
        batch,      ///< It has job control.
        initiating, ///< The initiator is taking commands for a single program.
        single,     ///< That program is running.
    };

    sysgen::PartitionId id = sysgen::PartitionId::bg;
    Mode mode = Mode::inactive;
    /// STOP: it is left out of task selection.
    bool stopped = false;
    /// UNBATCH: job control is to go, once it has no job.
    bool unbatching = false;
    /// Job control is taking its statements from the operator.
    bool conversing = false;
    /// The initiator has been given a reader by READ, and is taking its commands from there.
    bool read_given = false, reading = false;
    Job job;
    GetvisArea getvis;
    /// What an earlier job last linked. DOS keeps that until the next link, and a restart may need it.
    std::vector<PhaseRef> last_linked;
    /// Innermost last. They are not the job's, since one may hold JOB statements.
    std::vector<Procedure> procedures;
    /// A permanent ASSGN of a library's unit keeps the label that the job had for it.
    Labels assigned_labels;
    /// Of the system units that are on a tape or a disk, or have been.
    std::vector<std::shared_ptr<iocs::SystemFile>> system_files;
    /// From EXEC until the terminator.
    bool in_step = false;
    /// Steps that have ended since a card was last read.
    unsigned fruitless_steps = 0;

    bool in_job() const { return job.jit.number != 0; }
    /// Whether the program in hand is its last.
    bool leaving() const { return mode != Mode::batch || (unbatching && !in_job()); }
};

} // namespace deckhand::kernel

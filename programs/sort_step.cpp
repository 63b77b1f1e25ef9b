// EXEC SORT: statements from SYSIPT; records from SORTIN1 to SORTIN9, and in order to SORTOUT.
// A program that calls SORT gives the statements itself, and may give or take the records.
#include "devices/disk_drive.hpp"
#include "kernel/iocs/sequential_file.hpp"
#include "kernel/job_stream.hpp"
#include "kernel/supervisor.hpp"
#include "programs/sort/engine.hpp"
#include "programs/sort_caller.hpp"
#include "programs/steps.hpp"

namespace deckhand::programs {
namespace sorting {

using kernel::CancelCode;
using kernel::Routine;
using kernel::Task;
using kernel::iocs::Direction;
using kernel::iocs::SequentialFile;
using sort::Exit;
using sort::Plan;
using Medium = SequentialFile::Medium;

kernel::LogicalUnit programmer_unit(Byte number) {
    return {kernel::LogicalUnit::Class::programmer, number};
}

kernel::iocs::Rewind rewind_option(sort::Rewind option) {
    using enum kernel::iocs::Rewind;
    return option == sort::Rewind::leave ? leave : option == sort::Rewind::unload ? unload : rewind;
}

/// Where a message goes unless OPTION says otherwise.
enum class Voice { listing, progress, critical };

bool is_wanted(const Plan& plan, Voice voice) {
    return plan.print != Plan::Print::none &&
           (plan.print != Plan::Print::critical || voice == Voice::critical);
}

bool is_printed(Task& task, const Plan& plan, Voice voice) {
    return is_wanted(plan, voice) &&
           (plan.route == Plan::Route::both ? voice != Voice::progress
                                            : plan.route == Plan::Route::printer) &&
           kernel::is_usable(task, sysgen::syslst);
}

Routine<> say(Task& task, const Plan& plan, Voice voice, std::string text) {
    if (is_printed(task, plan, voice))
        co_await kernel::print(task, text);
    const bool typed =
        plan.route == Plan::Route::both ? voice == Voice::progress : plan.route == Plan::Route::console;
    if (is_wanted(plan, voice) && (typed || voice == Voice::critical))
        co_await kernel::log(task, text);
}

/// Also takes a `/*` that follows END, so that an input's cards can come next.
Routine<formats::Deck> read_cards(Task& task) {
    formats::Deck cards;
    while (!meets_job_control(task)) {
        kernel::CardInput input = co_await kernel::read_card(task, sysgen::sysipt);
        if (input.kind != kernel::CardInput::Kind::card)
            break;
        cards.push_back(std::move(input.card));
        const formats::Card* next = kernel::peek_card(task, sysgen::sysipt);
        if (sort::is_end(cards.back()) && !(next && kernel::is_delimiter(*next, '*')))
            break;
    }
    co_return cards;
}

Routine<> list_cards(Task& task, const Plan& plan, const formats::Deck& cards) {
    if (plan.route != Plan::Route::console)
        co_await say(task, plan, Voice::listing, "");
    for (const formats::Card& card : cards)
        co_await say(task, plan, Voice::listing, "7000I " + card.text());
}

struct WorkSpace {
    std::uint64_t tracks = 0;
    std::uint32_t track_capacity = 0;
};

WorkSpace work_space(const Task& task, const Plan& plan) {
    WorkSpace space;
    for (std::uint32_t number = 1; number <= plan.work_files; ++number) {
        const auto file = kernel::find_definition(task, fmt::format("{}{}", plan.work_name, number));
        if (!file)
            break;
        kernel::LogicalUnit unit = programmer_unit(static_cast<Byte>(plan.inputs.size() + 1 + number));
        for (const kernel::Extent& extent : file->extents) {
            unit = extent.unit.value_or(unit);
            if (const auto* drive = task.assignments.exists(unit)
                                        ? kernel::device_of<devices::DiskDrive>(task, unit)
                                        : nullptr)
                space = {space.tracks + extent.tracks.value_or(0), drive->geometry().track_capacity};
        }
    }
    return space;
}

/// One run of the program, for a plan that is sound. Faults in the data throw Refusal.
class Step {
public:
    /// A plan with exits has a caller.
    Step(Task& task, const Plan& plan, Caller* caller)
        : task_(task), plan_(plan), caller_(caller), engine_(plan, [&task] { task.system.give_way(task); }) {}

    Routine<> run();

private:
    /// What an exit has done, and whether it is to be called again.
    struct ExitUse {
        bool active = false;
        std::uint64_t inserted = 0;
    };

    Routine<> tell(Voice voice, std::string text) { return say(task_, plan_, voice, std::move(text)); }
    Routine<> tell_capacity();
    Routine<> tell_plan();
    Routine<> tell_counts(std::uint64_t in, std::uint64_t out, std::uint64_t inserted);
    Routine<> sort_input();
    Routine<> keep_for_checkpoint();
    Routine<std::optional<Bytes>> pass_exit(Exit exit, ExitUse& use, std::optional<ByteView>& record);
    Routine<> put(std::optional<SequentialFile>& file, formats::Blocker& blocker, ByteView record);
    Routine<> offer_input(std::optional<ByteView> record);
    std::optional<ByteView> next_sorted();
    Routine<SequentialFile> open(const sort::File& file, Direction direction);
    Routine<> read(const sort::File& input);
    bool take_block(const SequentialFile& file, formats::Deblocker& deblocker, ByteView block);
    Routine<> write();

    Task& task_;
    const Plan& plan_;
    Caller* const caller_;
    sort::Engine engine_;
    ExitUse input_exit_{plan_.has(Exit::input)}, output_exit_{plan_.has(Exit::output)};
    /// Records of the block in hand that E15 has yet to see.
    std::vector<Bytes> unshown_;
    /// Whether the engine has records to give. After a restart, only the caller's storage has.
    bool sorted_ = false;
    /// The record that next_sorted() has given, and the one that there was no room to keep.
    std::optional<Bytes> in_hand_, left_over_;
    std::uint64_t records_read_ = 0, records_written_ = 0;
    /// Those of earlier inputs, which ADDROUT counts.
    unsigned volumes_ = 0;
    /// Of the input in hand.
    std::uint64_t blocks_ = 0, records_ = 0;
};

Routine<> Step::tell_plan() {
    if (caller_ && is_printed(task_, plan_, Voice::listing))
        co_await kernel::new_page(task_);
    if (!plan_.input.block_size_given)
        co_await tell(Voice::listing, "7033I INPFIL BLOCKSIZE = RECORD LENGTH");
    if (!plan_.output.block_size_given)
        co_await tell(Voice::listing, "7033I OUTFIL BLOCKSIZE = RECORD LENGTH");
    if (plan_.calculate_only)
        co_await tell(Voice::listing, "7048I MINIMUM SORT WORK AREA 0 TRACKS");
    else if (!plan_.merging)
        co_await tell_capacity();
    co_await tell(Voice::listing, "7001I PHASE 0 END,NO DETECTED ERRORS");
}

Routine<> Step::run() {
    const Stage restart = caller_ ? caller_->restarted_at() : Stage::none;
    if (restart == Stage::none) {
        co_await tell_plan();
        if (plan_.calculate_only)
            co_return;
        if (plan_.has(Exit::first_checkpoint))
            co_await caller_->offer_checkpoint(Exit::first_checkpoint, Stage::before_input);
    }
    if (restart != Stage::before_output)
        co_await sort_input();
    co_await write();
    const sort::Engine::Counts& counts = engine_.counts();
    const std::uint64_t taken = !sorted_        ? caller_->records_kept()
                                : plan_.merging ? counts.read
                                                : counts.selected;
    co_await tell_counts(taken, records_written_, output_exit_.inserted);
    co_await tell(Voice::progress, "7302I    EOJ");
    if (counts.overflows != 0)
        task_.report(
            {.severity = formats::Severity::warning,
             .message = fmt::format("a sum would have overflowed {} times, and its records are left apart",
                                    counts.overflows)});
}

Routine<> Step::sort_input() {
    if (!plan_.input.by_exit)
        for (const sort::File& input : plan_.inputs)
            co_await read(input);
    while (input_exit_.active)
        co_await offer_input(std::nullopt);
    engine_.finish();
    sorted_ = true;
    if (!plan_.merging) {
        co_await tell_counts(records_read_, engine_.counts().selected, input_exit_.inserted);
        co_await tell(Voice::progress, "7101I    END SORT PH");
    }
    if (engine_.merge_passes() != 0)
        co_await tell(Voice::progress, "7201I    END MERGE PH");
    if (plan_.has(Exit::last_checkpoint))
        co_await keep_for_checkpoint();
}

/// A checkpoint saves only the partition, so the sorted records must all be there.
Routine<> Step::keep_for_checkpoint() {
    while (const std::optional<ByteView> record = engine_.next()) {
        if (caller_->keep(*record))
            continue;
        left_over_.emplace(record->begin(), record->end());
        task_.report(
            {.severity = formats::Severity::warning,
             .message = "SORT offers no checkpoint after its input: the partition cannot hold the records"});
        co_return;
    }
    co_await caller_->offer_checkpoint(Exit::last_checkpoint, Stage::before_output);
}

std::optional<ByteView> Step::next_sorted() {
    if (plan_.has(Exit::last_checkpoint)) {
        in_hand_ = caller_->next_kept();
        if (!in_hand_)
            in_hand_ = std::exchange(left_over_, std::nullopt);
        if (in_hand_)
            return *in_hand_;
    }
    return sorted_ ? engine_.next() : std::nullopt;
}

/// Gives the next record that goes on, if any does. `record` is left only if the exit is to see it again.
Routine<std::optional<Bytes>> Step::pass_exit(Exit exit, ExitUse& use, std::optional<ByteView>& record) {
    ExitAnswer answer{Action::finish};
    if (use.active)
        answer = co_await caller_->show(exit, record);
    use.active = answer.action != Action::finish;
    if (answer.action == Action::insert) {
        ++use.inserted;
        co_return std::move(answer.record);
    }
    const std::optional<ByteView> shown = std::exchange(record, std::nullopt);
    if (answer.action == Action::accept)
        co_return std::move(answer.record);
    if (answer.action == Action::finish && shown)
        co_return Bytes(shown->begin(), shown->end());
    co_return std::nullopt;
}

Routine<> Step::offer_input(std::optional<ByteView> record) {
    do {
        const std::optional<Bytes> passed = co_await pass_exit(Exit::input, input_exit_, record);
        try {
            if (passed)
                engine_.add(*passed);
        } catch (const formats::FormatError& error) {
            throw sort::Refusal{"7908A    WRONG LENGTH RECORD",
                                {.message = fmt::format("a record from exit E15 {}", error.what())}};
        }
    } while (record);
}

/// NMAX and B are what IBM's program would make of the work extents, and bind nothing here. It fills a track
/// with one block, has a byte of its own in each, and needs as much room again to merge, and a little more.
Routine<> Step::tell_capacity() {
    constexpr std::uint64_t unlimited = 99'999'999;
    std::uint64_t most = unlimited;
    std::uint64_t block = sort::run_buffer_size;
    const WorkSpace space = work_space(task_, plan_);
    const std::uint32_t length =
        plan_.addresses == Plan::Addresses::no ? plan_.input.format.record_size : plan_.address_and_keys();
    if (space.tracks != 0 && length < space.track_capacity) {
        const std::uint32_t records = (space.track_capacity - 1) / length;
        most = space.tracks * records * 39 / 80;
        block = records * length + 1;
    }
    co_await tell(Voice::listing, fmt::format("7050I NMAX = {:08}", std::min(most, unlimited)));
    co_await tell(Voice::listing, fmt::format("7051I B = {:08}", block));
    co_await tell(Voice::listing, fmt::format("7052I G = {:08}", engine_.capacity()));
}

Routine<> Step::tell_counts(std::uint64_t in, std::uint64_t out, std::uint64_t inserted) {
    co_await tell(Voice::progress,
                  fmt::format("7905I    RCD IN {:07}, OUT {:07}, ESTIMATED {:07}", in, out, plan_.estimate));
    if (in != out || inserted != 0)
        co_await tell(Voice::progress,
                      fmt::format("7906I    RCD INSERT {:07}, DELETE {:07}", inserted, in + inserted - out));
}

Routine<SequentialFile> Step::open(const sort::File& file, Direction direction) {
    const bool input = direction == Direction::input;
    const sort::Side& side = input ? plan_.input : plan_.output;
    kernel::iocs::FileSpecification specification{.filename = file.name,
                                                  .unit = programmer_unit(file.unit),
                                                  .direction = direction,
                                                  .format = side.format,
                                                  .labelled = file.labelled,
                                                  .tape_mark = plan_.tape_mark,
                                                  .at_open = rewind_option(side.at_open),
                                                  .at_close = rewind_option(side.at_close),
                                                  .key_length = input ? plan_.disk_key_length : Byte{0}};
    const Medium medium = SequentialFile::medium_of(task_, file.name, specification.unit);
    const auto refuse = [&](std::string_view why) {
        throw sort::Refusal{"7060I OPTION NOT CHARACTERISTIC OF DEVICE",
                            {.message = fmt::format("{} {}", file.name, why)}};
    };
    if (input && plan_.addresses != Plan::Addresses::no && medium != Medium::disk)
        refuse("is not on a disk, so ADDROUT has no addresses to give");
    formats::RecordFormat& format = specification.format;
    if (medium == Medium::cards || medium == Medium::printer) {
        if (format.has_descriptors())
            refuse("is on a reader, punch or printer, where records must be fixed");
        format.block_size = format.record_size;
    } else if (medium == Medium::host || (input && specification.key_length == 0)) {
        // Any block of whole records can be read, and a host file has no blocks to show.
        constexpr std::uint32_t longest = formats::RecordFormat::longest_block;
        format.block_size = longest - (format.has_descriptors() ? 0 : longest % format.record_size);
    }
    // Only one file is open at a time.
    kernel::iocs::FileSpace space(task_);
    if (caller_)
        space.next = caller_->file_space();
    co_return co_await SequentialFile::open(task_, space, std::move(specification));
}

Routine<> Step::read(const sort::File& input) {
    SequentialFile file = co_await open(input, Direction::input);
    formats::Deblocker deblocker(file.specification().format);
    engine_.begin_file();
    blocks_ = records_ = 0;
    while (const std::optional<ByteView> block = co_await file.read()) {
        if (!take_block(file, deblocker, *block))
            co_await tell(Voice::critical, "7908A    WRONG LENGTH RECORD - BYPASS");
        for (const Bytes& record : unshown_)
            co_await offer_input(record);
        unshown_.clear();
    }
    records_read_ += records_;
    if (deblocker.incomplete())
        throw sort::Refusal{"7908A    WRONG LENGTH RECORD",
                            {.message = input.name + " ends within a spanned record"}};
    if (file.medium() == Medium::disk)
        volumes_ += file.volume_number() + 1;
    co_await file.close();
}

/// False if the block is bypassed.
bool Step::take_block(const SequentialFile& file, formats::Deblocker& deblocker, ByteView block) {
    const auto fault = [&](std::string_view what, std::uint64_t number, const std::exception& error) {
        return formats::Diagnostic{.message = fmt::format("{} {} of {} {}", what, number,
                                                          file.specification().filename, error.what())};
    };
    try {
        ++blocks_;
        deblocker.feed(block);
    } catch (const formats::FormatError& error) {
        formats::Diagnostic diagnostic = fault("block", blocks_, error);
        if (!plan_.bypass)
            throw sort::Refusal{"7908A    WRONG LENGTH RECORD", std::move(diagnostic)};
        diagnostic.severity = formats::Severity::warning;
        task_.report(std::move(diagnostic));
        return false;
    }
    try {
        const bool addressed = plan_.addresses != Plan::Addresses::no;
        sort::RecordAddress address;
        if (addressed)
            address = {static_cast<Byte>(volumes_ + file.volume_number()), file.block_address()};
        for (; const std::optional<ByteView> record = deblocker.next(); ++records_) {
            if (addressed)
                address.offset = static_cast<std::uint16_t>(record->data() - block.data());
            if (input_exit_.active)
                unshown_.emplace_back(record->begin(), record->end());
            else
                engine_.add(*record, address);
        }
    } catch (const sort::SequenceError& error) {
        throw sort::Refusal{"7907I    OUT OF SEQ", fault("record", records_ + 1, error)};
    } catch (const formats::FormatError& error) {
        throw sort::Refusal{"7908A    WRONG LENGTH RECORD", fault("record", records_ + 1, error)};
    }
    return true;
}

Routine<> Step::put(std::optional<SequentialFile>& file, formats::Blocker& blocker, ByteView record) {
    caller_->note_written(record);
    ++records_written_;
    while (file && !blocker.add(record))
        co_await file->write(blocker.take());
}

Routine<> Step::write() {
    std::optional<SequentialFile> file;
    if (!plan_.output.by_exit)
        file = co_await open(plan_.output_file, Direction::output);
    formats::Blocker blocker(file ? file->specification().format : plan_.output.format);
    while (output_exit_.active) {
        std::optional<ByteView> record = next_sorted();
        do {
            const std::optional<Bytes> passed = co_await pass_exit(Exit::output, output_exit_, record);
            if (passed && (file || output_exit_.active))
                co_await put(file, blocker, *passed);
        } while (record);
    }
    if (!file)
        co_return;
    for (; const std::optional<ByteView> record = next_sorted(); ++records_written_)
        while (!blocker.add(*record))
            co_await file->write(blocker.take());
    if (!blocker.empty())
        co_await file->write(blocker.take());
    co_await file->close();
}

/// Says whether it has succeeded. A caller's statements are not listed.
Routine<bool> sort_by(Task& task, const formats::Deck& cards, Caller* caller) {
    Plan plan;
    std::optional<sort::Refusal> refusal;
    try {
        plan = sort::read_plan(cards, caller != nullptr);
    } catch (sort::Refusal& fault) {
        refusal = std::move(fault);
    }
    if (caller)
        caller->prepare(plan);
    else
        co_await list_cards(task, plan, cards);
    for (const formats::Diagnostic& warning : plan.warnings)
        task.report(warning);
    try {
        if (!refusal)
            co_await Step(task, plan, caller).run();
    } catch (sort::Refusal& fault) {
        refusal = std::move(fault);
    } catch (const formats::InputError& error) {
        refusal = {"7901A    SORT CAPACITY EXCEEDED", error.diagnostic()};
        refusal->diagnostic.hint = "set TMPDIR to a folder with room for twice the input";
    }
    if (!refusal)
        co_return true;
    task.report(std::move(refusal->diagnostic));
    co_await say(task, plan, Voice::critical, std::move(refusal->dos_message));
    co_return false;
}

} // namespace sorting

kernel::Routine<kernel::NextPhase> run_sort(kernel::Task& task) {
    const formats::Deck cards = co_await sorting::read_cards(task);
    const bool sorted = co_await sorting::sort_by(task, cards, nullptr);
    if (!sorted)
        kernel::cancel(kernel::CancelCode::program_request, "SORT cannot go on");
    co_return std::nullopt;
}

/// A program that has loaded SORT and branched to it with no parameter list has fetched it.
kernel::Routine<kernel::Flow> call_sort(kernel::Task& task, kernel::LoadedSubroutine phase) {
    if (phase.gate == kernel::Gate::call && !sorting::Caller::has_list(task)) {
        task.next_program.emplace().phase = "SORT";
        co_return kernel::Flow::fetch;
    }
    sorting::Caller caller(task, phase);
    const formats::Deck cards = caller.statements();
    const bool sorted = co_await sorting::sort_by(task, cards, &caller);
    caller.leave(!sorted);
    co_return kernel::Flow::resume;
}

} // namespace deckhand::programs

// The standard streams and the files of a run whose decks have a system each.
#pragma once

#include "cli/outlet.hpp"
#include "cli/progress_line.hpp"
#include "cli/punch_file.hpp"
#include "cli/run_records.hpp"

namespace deckhand::cli {

/// It numbers the jobs through the whole run, as one system would have.
class RunOutput final : public Outlet {
public:
    /// Raises `stop` if the printout is being lost. Throws formats::InputError for a path that cannot be
    /// written.
    RunOutput(const RunOptions& options, const sysgen::Configuration& machine, std::atomic<bool>& stop);

    void write(Stream stream, std::string_view bytes) override;
    void end_job(const kernel::Jit& jit) override;
    void end_deck() override;

    // Any thread may call these two at any time.
    void count_deck(ExitStatus status) { progress_->count(status != ExitStatus::success); }
    /// Stops the run. The first such cause is kept.
    void fail(const formats::Diagnostic& cause);

    /// Completes the files. Returns what has gone wrong.
    std::vector<formats::Diagnostic> finish();

private:
    void print(const std::function<void()>& action);
    void punch(const std::function<void()>& action);

    std::atomic<bool>& stop_;
    OutputFile printout_{std::string(standard_stream)};
    const bool prints_on_terminal_;
    bool printout_lost_ = false;
    RunRecords records_;
    std::optional<PunchFile> punch_;
    /// Stands for the job in hand, whose name is known only at its end.
    kernel::Jit job_{.number = 1};
    std::optional<ProgressLine> progress_;

    std::mutex failure_mutex_;
    std::vector<formats::Diagnostic> failures_;
    bool stopped_ = false;
};

} // namespace deckhand::cli

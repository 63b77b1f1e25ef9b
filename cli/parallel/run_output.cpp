#include "cli/parallel/run_output.hpp"

#include "cli/interruptions.hpp"

#include <unistd.h>

#include <algorithm>
#include <utility>

namespace deckhand::cli {

RunOutput::RunOutput(const RunOptions& options, const sysgen::Configuration& machine, std::atomic<bool>& stop)
    : stop_(stop), prints_on_terminal_(isatty(STDOUT_FILENO) != 0), records_(options, machine) {
    if (!options.punch.empty())
        punch_.emplace(CardFile(options.punch), OutputFile::Mode::replace);
    progress_.emplace(options.decks.size(), "decks");
}

void RunOutput::write(Stream stream, std::string_view bytes) {
    switch (stream) {
    case Stream::printout: {
        records_.print(bytes);
        const auto way = prints_on_terminal_ ? progress_->make_way(bytes) : std::unique_lock<std::mutex>();
        return print([&] { printout_.write(bytes); });
    }
    case Stream::log: {
        // A pipe may be slow to take this, and meanwhile the progress line can stay.
        print([&] { printout_.flush(); });
        // Whoever has closed the pipe has seen enough.
        if (pipe_has_closed())
            return;
        const auto way = progress_->make_way(bytes);
        return write_standard_error(bytes);
    }
    case Stream::punch: {
        formats::CardImage card;
        std::ranges::copy(bytes, card.begin());
        return punch_->add(card, job_);
    }
    }
}

void RunOutput::end_job(const kernel::Jit& jit) {
    const std::uint32_t number = job_.number;
    job_ = jit;
    job_.number = number;
    punch([&] { punch_->end_job(job_); });
    records_.add_job(job_);
    print([&] { printout_.flush(); });
    ++job_.number;
}

void RunOutput::end_deck() {
    records_.print("\f");
    print([&] { printout_.flush(); });
}

void RunOutput::fail(const formats::Diagnostic& cause) {
    const std::scoped_lock lock(failure_mutex_);
    if (!std::exchange(stopped_, true))
        failures_.push_back(cause);
    stop_ = true;
}

std::vector<formats::Diagnostic> RunOutput::finish() {
    progress_.reset();
    punch([&] { punch_->finish(); });
    std::ranges::move(records_.finish(), std::back_inserter(failures_));
    return std::move(failures_);
}

void RunOutput::print(const std::function<void()>& action) try {
    if (!printout_lost_)
        action();
} catch (const formats::InputError& error) {
    printout_lost_ = true;
    fail(error.diagnostic());
}

void RunOutput::punch(const std::function<void()>& action) try {
    if (punch_)
        action();
} catch (const formats::InputError& error) {
    const std::scoped_lock lock(failure_mutex_);
    failures_.push_back(error.diagnostic());
}

} // namespace deckhand::cli

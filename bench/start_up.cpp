#include "bench/start_up.hpp"

#include "bench/machines.hpp"
#include "tests/support/process.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

namespace deckhand::bench {
namespace {

constexpr const char* small_job = BENCH_FOLDER "/small_job.jcl";

struct Trial {
    std::string what;
    std::function<void()> action;
    std::vector<std::chrono::duration<double, std::milli>> times;
};

/// The trials take turns, so that a busy spell slows them all.
void report_medians(std::vector<Trial> trials, unsigned samples) {
    for (unsigned sample = 0; sample < samples; ++sample) {
        for (Trial& trial : trials) {
            const auto began = std::chrono::steady_clock::now();
            trial.action();
            trial.times.emplace_back(std::chrono::steady_clock::now() - began);
        }
    }
    for (Trial& trial : trials) {
        std::ranges::sort(trial.times);
        fmt::print("{}: {:.2f} ms (median of {})\n", trial.what, trial.times[samples / 2].count(), samples);
    }
}

} // namespace

void report_start_up(unsigned samples) {
    report_medians({{"New storage and processor", start_processor}}, samples);

    for (const char* const file : {DECKHAND_PROGRAM, small_job})
        if (!std::filesystem::exists(file))
            throw std::runtime_error(fmt::format("cannot time the small job: {} is missing", file));
    const test::ScratchFolder folder;
    const std::filesystem::path log = folder.path() / "log";
    const auto on_engine = [&](const std::string& engine) {
        return Trial{
            "deckhand run bench/small_job.jcl --engine " + engine, [&log, engine] {
                if (!test::Process({DECKHAND_PROGRAM, "run", small_job, "--engine", engine}, {.output = log})
                         .succeeds())
                    throw std::runtime_error("the small job failed:\n" + test::file_contents(log));
            }};
    };
    report_medians({on_engine("translate"), on_engine("interpret")}, samples);
}

} // namespace deckhand::bench

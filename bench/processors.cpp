#include "bench/processors.hpp"

#include "bench/baselines.hpp"
#include "bench/machines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace deckhand::bench {
namespace {

namespace fs = std::filesystem;

struct BestTimes {
    Seconds translated = Seconds::max();
    Seconds interpreted = Seconds::max();
    Seconds hercules = Seconds::max();
    std::optional<Seconds> baseline;
    double millions = 0; ///< Of instructions.
};

/// The machines take turns, so that a busy spell slows them all.
BestTimes race(const fs::path& source, unsigned rounds) {
    const Bytes image = load_workload(source);
    const bool is_standard = fs::equivalent(fs::absolute(source).parent_path(), BENCH_FOLDER "/workloads");
    BestTimes best;
    for (unsigned round = 0; round < rounds; ++round) {
        const Run translated = time_deckhand(image, cpu::Engine::Kind::translate);
        const Run interpreted = time_deckhand(image, cpu::Engine::Kind::interpret);
        const Run theirs = time_hercules(image);
        const auto baseline = is_standard ? time_baseline(source.stem().string()) : std::nullopt;
        if (translated.answer != theirs.answer || interpreted.answer != theirs.answer ||
            translated.instructions != interpreted.instructions ||
            (baseline && baseline->answer != theirs.answer.state.gr[0]))
            throw std::runtime_error(source.string() + ": the answers differ");
        best.translated = std::min(best.translated, translated.time);
        best.interpreted = std::min(best.interpreted, interpreted.time);
        best.hercules = std::min(best.hercules, theirs.time);
        if (baseline)
            best.baseline = std::min(best.baseline.value_or(baseline->time), baseline->time);
        best.millions = static_cast<double>(interpreted.instructions) / 1e6;
    }
    return best;
}

} // namespace

std::vector<fs::path> standard_workloads() {
    std::vector<fs::path> sources;
    for (const fs::path& source : fs::directory_iterator(BENCH_FOLDER "/workloads"))
        if (source.extension() == ".asm")
            sources.push_back(source);
    std::ranges::sort(sources);
    return sources;
}

void compare_processors(const std::vector<fs::path>& workloads, unsigned rounds) {
    fmt::print("{:<26}{:-^33}{:-^30}\n", "", " MIPS ", " Times Hercules ");
    fmt::print("{:<17}{:>9}{:>11}{:>11}{:>11}{:>11}{:>11}{:>8}\n", "Workload", "Millions", "Hercules",
               "Interpret", "Translate", "Interpret", "Translate", "C++");
    double interpreted = 0;
    double translated = 0;
    for (const fs::path& source : workloads) {
        const BestTimes best = race(source, rounds);
        fmt::print("{:<17}{:>9.1f}{:>11.1f}{:>11.0f}{:>11.0f}{:>11.1f}{:>11.1f}{:>8}\n",
                   source.stem().string(), best.millions, best.millions / best.hercules.count(),
                   best.millions / best.interpreted.count(), best.millions / best.translated.count(),
                   best.hercules / best.interpreted, best.hercules / best.translated,
                   best.baseline ? fmt::format("{:.1f}", best.hercules / *best.baseline) : "");
        std::fflush(stdout);
        interpreted += std::log(best.hercules / best.interpreted);
        translated += std::log(best.hercules / best.translated);
    }
    const auto count = static_cast<double>(workloads.size());
    fmt::print("{:<59}{:>11.1f}{:>11.1f}\n", "Geometric mean", std::exp(interpreted / count),
               std::exp(translated / count));
    fmt::print("Best of {}. Registers, PSW and storage agreed after every run.\n", rounds);
}

} // namespace deckhand::bench

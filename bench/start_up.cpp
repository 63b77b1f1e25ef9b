#include "bench/start_up.hpp"

#include "bench/machines.hpp"
#include "tests/support/process.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

namespace deckhand::bench {
namespace {

constexpr std::size_t samples = 100;
constexpr const char* small_job = BENCH_FOLDER "/small_job.jcl";

void report_median(std::string_view what, const std::function<void()>& action) {
    std::array<std::chrono::duration<double, std::milli>, samples> times{};
    for (auto& time : times) {
        const auto began = std::chrono::steady_clock::now();
        action();
        time = std::chrono::steady_clock::now() - began;
    }
    std::ranges::sort(times);
    fmt::print("{}: {:.2f} ms (median of {})\n", what, times[samples / 2].count(), samples);
}

} // namespace

void report_start_up() {
    report_median("New storage and processor", start_processor);

    for (const char* const file : {DECKHAND_PROGRAM, small_job})
        if (!std::filesystem::exists(file))
            throw std::runtime_error(fmt::format("cannot time the small job: {} is missing", file));
    const test::ScratchFolder folder;
    const std::filesystem::path log = folder.path() / "log";
    report_median("deckhand run bench/small_job.jcl", [&] {
        if (!test::Process({DECKHAND_PROGRAM, "run", small_job}, {.output = log}).succeeds())
            throw std::runtime_error("the small job failed:\n" + test::file_contents(log));
    });
}

} // namespace deckhand::bench

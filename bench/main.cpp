// deckhand-bench: the assembler, the processor, file copying, SORT and the spool, each against its peer.
#include "bench/assemblies.hpp"
#include "bench/console.hpp"
#include "bench/files.hpp"
#include "bench/processors.hpp"
#include "bench/spool.hpp"
#include "bench/start_up.hpp"
#include "formats/number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <optional>
#include <span>

namespace deckhand::bench {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view usage =
    "usage: deckhand-bench [--rounds N] [--assembler STATEMENTS] [--console STATEMENTS] [--files RECORDS]\n"
    "                      [--spool JOBS] [--parallel DECKS] [--small-job RUNS] [WORKLOAD.asm...]\n"
    "With nothing named, measures them all.\n";

constexpr unsigned standard_statements = 100'000;
constexpr unsigned standard_records = 1'000'000;
constexpr unsigned standard_jobs = 100'000;
constexpr unsigned standard_runs = 100;
constexpr unsigned standard_decks = 1000;
constexpr unsigned statements_beside_console = 1'000'000;

struct Request {
    unsigned rounds = 5;
    unsigned statements = 0;
    unsigned console_statements = 0;
    unsigned records = 0;
    unsigned jobs = 0;
    unsigned decks = 0;
    unsigned runs = 0;
    std::vector<fs::path> workloads;
};

std::optional<Request> parse_arguments(std::span<char*> arguments) {
    Request request;
    for (std::size_t at = 1; at < arguments.size(); ++at) {
        const std::string_view argument = arguments[at];
        if (!argument.starts_with('-')) {
            request.workloads.emplace_back(argument);
            continue;
        }
        constexpr auto options = std::to_array<std::pair<std::string_view, unsigned Request::*>>(
            {{"--rounds", &Request::rounds},
             {"--assembler", &Request::statements},
             {"--console", &Request::console_statements},
             {"--files", &Request::records},
             {"--spool", &Request::jobs},
             {"--parallel", &Request::decks},
             {"--small-job", &Request::runs}});
        const auto* const option =
            std::ranges::find_if(options, [&](const auto& known) { return known.first == argument; });
        if (option == options.end() || ++at == arguments.size())
            return std::nullopt;
        unsigned& number = request.*option->second;
        number = formats::parse_number<unsigned>(arguments[at]).value_or(0);
        if (number == 0)
            return std::nullopt;
    }
    return request;
}

int run_benchmark(std::span<char*> arguments) {
    const std::optional<Request> request = parse_arguments(arguments);
    if (!request) {
        fmt::print(stderr, "{}", usage);
        return 2;
    }
    if (request->workloads.empty() && request->statements == 0 && request->console_statements == 0 &&
        request->records == 0 && request->jobs == 0 && request->decks == 0 && request->runs == 0) {
        compare_assemblers(standard_statements, request->rounds);
        compare_files(standard_records, request->rounds);
        compare_processors(standard_workloads(), request->rounds);
        report_start_up(standard_runs);
        report_console(statements_beside_console);
        compare_parallel_runs(standard_decks, request->rounds);
        report_spool(standard_jobs);
    }
    if (request->console_statements != 0)
        report_console(request->console_statements);
    if (request->statements != 0)
        compare_assemblers(request->statements, request->rounds);
    if (request->records != 0)
        compare_files(request->records, request->rounds);
    if (request->decks != 0)
        compare_parallel_runs(request->decks, request->rounds);
    if (request->runs != 0)
        report_start_up(request->runs);
    if (request->jobs != 0)
        report_spool(request->jobs);
    if (!request->workloads.empty())
        compare_processors(request->workloads, request->rounds);
    return 0;
}

} // namespace
} // namespace deckhand::bench

int main(int count, char** arguments) {
    try {
        return deckhand::bench::run_benchmark({arguments, static_cast<std::size_t>(count)});
    } catch (const std::exception& error) {
        std::fflush(stdout);
        std::fprintf(stderr, "deckhand-bench: %s\n", error.what());
        return 1;
    }
}

#include "bench/console.hpp"

#include "tests/support/dialogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <thread>

namespace deckhand::bench {
namespace {

using namespace std::chrono_literals;
using Milliseconds = std::chrono::duration<double, std::milli>;

constexpr std::size_t samples_of_endless_work = 200;
constexpr std::string_view end_of_map = "4194303";

struct Load {
    std::string_view name;
    /// For F1, which has the highest priority. Empty for none.
    std::string steps;
    bool ends = false;
};

std::string program_steps(std::string_view source) {
    return fmt::format(
        "// OPTION LINK\n// EXEC ASSEMBLY\n BALR 12,0\n USING *,12\n{}\n END\n/*\n// EXEC LNKEDT\n// EXEC\n",
        source);
}

std::string assembly_steps(unsigned statements) {
    std::string steps = "// OPTION LINK\n ACTION BG\n// EXEC ASSEMBLY\n";
    for (unsigned number = 0; number < statements; ++number)
        steps += number % 5 == 0 ? fmt::format("L{0} DC A(L{0})\n", number) : " LR 2,3\n";
    return steps + " END\n/*\n// EXEC LNKEDT\n";
}

std::chrono::nanoseconds processor_time(const test::Process& process) {
    std::int64_t total = 0;
    for (const auto& thread : std::filesystem::directory_iterator(fmt::format("/proc/{}/task", process.id())))
        total += std::stoll(test::file_contents(thread.path() / "schedstat"));
    return std::chrono::nanoseconds(total);
}

void measure_answers(const Load& load) {
    const test::ScratchFolder folder;
    std::ofstream(folder.path() / "load.jcl") << "// JOB LOAD\n" << load.steps << "/&\n";
    test::Dialogue console(test::Line::terminal,
                           {DECKHAND_PROGRAM, "console", "--attach", "01C=load.jcl", "--attach",
                            "01E=/dev/null", "--limit", "lines=0"},
                           folder.path());
    console.type("BATCH F1\n");
    console.await("F1  // JOB LOAD");

    std::vector<Milliseconds> times;
    for (bool ended = false; load.ends ? !ended : times.size() < samples_of_endless_work;) {
        std::this_thread::sleep_for(5ms);
        const auto began = std::chrono::steady_clock::now();
        console.type("MAP\n");
        const std::string shown = console.await(end_of_map);
        times.emplace_back(std::chrono::steady_clock::now() - began);
        ended = shown.find("EOJ LOAD") != std::string::npos;
    }
    if (console.transcript().find("error:") != std::string::npos)
        throw std::runtime_error("the console's load failed:\n" + console.transcript());
    std::ranges::sort(times);
    fmt::print("{:<48}{:>8}{:>11.2f}{:>11.2f}\n", load.name, times.size(), times[times.size() / 2].count(),
               times.back().count());
    if (!load.steps.empty())
        return;
    std::this_thread::sleep_for(100ms);
    const auto before = processor_time(console.process());
    std::this_thread::sleep_for(2s);
    fmt::print("  and uses {:.3f} ms of processor time in 2 s\n",
               Milliseconds(processor_time(console.process()) - before).count());
}

} // namespace

void report_console(unsigned statements) {
    const std::string assembling = fmt::format("assembles, lists and links {} statements", statements);
    fmt::print("{:<48}{:>8}{:>11}{:>11}\n", "The console's answer while F1", "Samples", "Median ms",
               "Worst ms");
    for (const Load& load : std::vector<Load>{
             {"is idle"},
             {"loops", program_steps(" B *")},
             {"loops on MVCL", program_steps("L LA 2,4000(12)\n L 3,=F'400000'\n SR 5,5\n MVCL 2,4\n B L")},
             {"prints without end",
              program_steps("L EXCP B\n WAIT B\n B L\nB CCB SYSLST,C\nC CCW 9,L,X'20',80")},
             {"loops in a channel program",
              program_steps(" STXIT AB,A,S\nL EXCP B\n WAIT B\nA EXIT AB\n B L\nB CCB SYSLST,C\n"
                            "C CCW 1,L,X'60',132\n CCW 8,C,0,1\nS DS 9D")},
             {assembling, assembly_steps(statements), true}})
        measure_answers(load);
}

} // namespace deckhand::bench

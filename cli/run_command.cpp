// `deckhand run`: a system with nobody at its console.
#include "cli/installation.hpp"
#include "cli/trace.hpp"
#include "kernel/unattended.hpp"

#include <csignal>

namespace deckhand::cli {
namespace {

std::atomic<bool> interrupted;

/// The first signal cancels the job in good order. A second ends the process.
void catch_interruptions() {
    struct sigaction action {};
    action.sa_handler = [](int) { interrupted = true; };
    action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
    for (const int signal : {SIGINT, SIGTERM})
        sigaction(signal, &action, nullptr);
}

} // namespace

ExitStatus run_decks(const RunOptions& options) {
    Installation installation(options, interrupted, show);
    if (options.verbose)
        installation.system.tracer = [log = make_tracer()](const kernel::Task& task, std::string_view line) {
            log(fmt::format("{} {}", task.name(), line));
        };
    installation.room.set_up_unattended();
    catch_interruptions();
    return installation.operate([&] { kernel::run_unattended(installation.system); });
}

} // namespace deckhand::cli

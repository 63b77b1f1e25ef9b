// `deckhand run`: a system with nobody at its console, or one for each deck.
#include "cli/installation.hpp"
#include "cli/interruptions.hpp"
#include "cli/job_choice.hpp"
#include "cli/parallel/parallel_run.hpp"
#include "formats/fields.hpp"
#include "formats/host_text.hpp"

namespace deckhand::cli {
namespace {

ExitStatus list_jobs(const RunOptions& options) {
    JobChoice choice(options);
    for (const std::string& deck : options.decks)
        choice.apply(read_deck(CardFile(deck), options.encoding));
    choice.require_matches();
    OutputFile listing{std::string(standard_stream)};
    for (const auto& [number, card] : choice.chosen())
        listing.write(fmt::format("{:4}  {}\n", number, formats::printable(formats::statement_text(card))));
    listing.flush();
    return ExitStatus::success;
}

} // namespace

ExitStatus run_decks(const RunOptions& options) {
    if (options.list_jobs)
        return list_jobs(options);
    std::optional<PipeWatch> pipe_watch;
    if (options.systems || !options.report.empty() || !options.pdf.empty())
        pipe_watch.emplace();
    if (options.systems) {
        ParallelRun systems(options, stop_request());
        catch_interruptions();
        return systems.run();
    }
    Installation installation(options, machine_for(options.config, options.limits), stop_request(), show);
    if (options.verbose)
        installation.trace_on(write_standard_error);
    installation.room.set_up_unattended();
    catch_interruptions();
    return installation.operate_unattended();
}

} // namespace deckhand::cli

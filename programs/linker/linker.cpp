// The linkage editor as a list of passes.
//
// A phase is a plain image of storage, bound here to an address, with a list by which the loader can move it.
// A link makes one phase or several, which may overlay one another and share one dictionary of names.
#include "programs/linker/context.hpp"

namespace deckhand::linker {
namespace {

/// The phases, or none if the input cannot make a program.
std::vector<LinkedPhase> run_passes(Context& context, std::span<const formats::Card> syslnk) try {
    const auto spoiled = [&] { return context.log.worst() >= Effect::spoils; };

    // Obey the statements, gather each phase's sections, and autolink what it lacks.
    read_input(context, syslnk);
    if (spoiled())
        return {};

    // Common comes first in storage, so no address is known until all of it has been seen.
    match_commons(context);
    assign_addresses(context);
    if (spoiled())
        return {};

    // Bind each external name, as seen from the phase that uses it.
    resolve_references(context);
    choose_entry_points(context);

    // Lay the text into core images and relocate the address constants.
    return build_phases(context);
} catch (const Abandoned&) {
    return {};
}

} // namespace

Linkage link(std::span<const formats::Card> syslnk, const Options& options) {
    Context context{.options = options};
    Linkage linkage{.phases = run_passes(context, syslnk)};
    linkage.listing = print_listing(context, !linkage.phases.empty());
    linkage.diagnostics = context.log.take_diagnostics();
    if (context.actions.cancel && context.log.worst() >= Effect::error)
        linkage.phases.clear();
    linkage.errors = context.log.worst() > Effect::warning;
    linkage.runnable = !linkage.phases.empty();
    return linkage;
}

} // namespace deckhand::linker

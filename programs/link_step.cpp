// EXEC LNKEDT: SYSLNK's modules become the job's phases and, with OPTION CATAL, the library's.
#include "formats/object_deck.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/library_search.hpp"
#include "kernel/loader.hpp"
#include "kernel/supervisor.hpp"
#include "programs/librarian/messages.hpp"
#include "programs/library_changes.hpp"
#include "programs/linker/linker.hpp"
#include "programs/steps.hpp"

namespace deckhand::programs {
namespace {

using kernel::LibraryKind;
using kernel::PartitionId;

/// Under what has been catalogued lie the logic modules, each made when it is asked for.
std::optional<formats::Deck> find_module(const kernel::Task& task, std::string_view name) {
    if (auto member = kernel::find_member(task, LibraryKind::relocatable, name))
        return std::move(member->cards);
    std::optional<Bytes> text = kernel::iocs::generate_logic_module(name);
    if (!text)
        return std::nullopt;
    formats::ObjectModule module;
    module.symbols.push_back(
        {.name = std::string(name), .id = 1, .length = static_cast<std::uint32_t>(text->size())});
    for (std::string& entry : kernel::iocs::entry_names_of(name))
        module.symbols.push_back({.type = formats::EsdType::ld, .name = std::move(entry), .id = 1});
    module.text.push_back({.section = 1, .bytes = std::move(*text)});
    return formats::punch(module);
}

linker::Options linker_options(kernel::Task& task) {
    const kernel::Nucleus& nucleus = task.system.nucleus;
    const auto origin_of = [&](PartitionId partition) {
        const kernel::Region region = nucleus.region(partition);
        return region.size != 0 ? std::optional(region.origin) : std::nullopt;
    };
    std::map<std::string, std::optional<cpu::Address>> foreground_starts;
    for (const PartitionId partition : task.system.configuration.partition_ids().subspan(1))
        foreground_starts.emplace(sysgen::name_of(partition), origin_of(partition));
    return {.job_name = task.comreg.job_name().get(),
            .date = task.comreg.job_date().get(),
            .lines_per_page = static_cast<int>(task.system.configuration.lines_per_page),
            .partition_start = task.region.program_start,
            .partition_end = task.region.last_byte(),
            .foreground_starts = std::move(foreground_starts),
            .background_start = origin_of(PartitionId::bg),
            .label_area = task.job().label_area,
            .library = [&task](std::string_view name) { return find_module(task, name); },
            .poll = [&task] { task.system.give_way(task); }};
}

kernel::PhaseRef to_phase(kernel::Task& task, linker::LinkedPhase linked) {
    kernel::Phase phase{.name = std::move(linked.name),
                        .load_address = linked.load_address,
                        .entry = linked.entry,
                        .text = std::move(linked.text),
                        .label_area = task.job().label_area,
                        .relocation = std::move(linked.relocation)};
    std::vector<formats::Origin> sources;
    for (const linker::Section& section : linked.sections) {
        phase.sections.push_back(
            {section.name, section.address - linked.load_address, section.length, section.assembled_address});
        sources.push_back(section.origin);
    }
    phase.provenance = kernel::provenance_of(task, sources);
    return std::make_shared<const kernel::Phase>(std::move(phase));
}

/// A distribution tape has IBM's own sort and utilities, which would quietly take the place of ours.
bool spares_built_in(kernel::Task& task, const kernel::Library& library) {
    const std::vector<kernel::PhaseRef>& linked = task.job().linked;
    const auto rival = std::ranges::find_if(linked, [&](const kernel::PhaseRef& phase) {
        return task.system.built_in.find(phase->name) != nullptr;
    });
    if (rival == linked.end() || library.is_private() ||
        task.system.host.may_replace_built_in(task.jit().statement.origin))
        return false;
    task.report({.severity = formats::Severity::warning,
                 .message = fmt::format("this link is not catalogued, since it would replace the built-in {}",
                                        (*rival)->name),
                 .hint = "if you want it to, pick its job with --only"});
    return true;
}

/// The phases of one link refer to each other, so the library gets all of them or none.
std::optional<librarian::Refusal> catalog_phases(kernel::Task& task) try {
    std::vector<kernel::PhaseRef> named;
    for (const kernel::PhaseRef& phase : task.job().linked) {
        if (const auto fault = kernel::too_large_for_transient(phase->name, phase->text.size()))
            kernel::cancel(kernel::CancelCode::program_request, "nothing is catalogued: " + *fault,
                           std::string(kernel::large_transient_hint));
        if (phase->name == linker::unnamed_phase)
            task.report({.severity = formats::Severity::warning,
                         .message = "the program has no name, so it is not catalogued",
                         .hint = "put a PHASE statement ahead of it"});
        else
            named.push_back(phase);
    }
    const kernel::Library library = kernel::working_library(task, LibraryKind::core_image);
    if (spares_built_in(task, library))
        return std::nullopt;
    LibraryChanges changes(task);
    changes.atomically([&] {
        for (const kernel::PhaseRef& phase : named)
            changes.catalog(library, *phase);
    });
    return std::nullopt;
} catch (librarian::Refusal& refusal) {
    return std::move(refusal);
}

} // namespace

kernel::Routine<kernel::NextPhase> run_linkage_editor(kernel::Task& task) {
    kernel::Job& job = task.job();
    linker::Linkage linkage = linker::link(job.syslnk, linker_options(task));
    job.syslnk.clear();
    job.linked.clear();
    for (const formats::Diagnostic& diagnostic : linkage.diagnostics)
        task.report(diagnostic);
    if (linkage.errors)
        note_empty_library(task, LibraryKind::relocatable);
    co_await print_listing(task, std::move(linkage.listing));
    if (!linkage.runnable)
        kernel::cancel(kernel::CancelCode::program_request, "the link made no program");

    for (linker::LinkedPhase& phase : linkage.phases)
        job.linked.push_back(to_phase(task, std::move(phase)));
    const auto refusal =
        task.comreg.linkage().test(kernel::Comreg::catalog) ? catalog_phases(task) : std::nullopt;
    if (refusal) {
        const std::string line =
            fmt::format("{} {} {}", refusal->message.id, refusal->subject, refusal->message.text);
        co_await kernel::print(task, "");
        co_await kernel::print(task, line);
        kernel::cancel(kernel::CancelCode::program_request, "nothing is catalogued: " + refusal->cause,
                       refusal->hint);
    }
    task.comreg.linkage().turn_on(kernel::Comreg::exec_allowed);
    co_return std::nullopt;
}

} // namespace deckhand::programs

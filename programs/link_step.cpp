// EXEC LNKEDT: SYSLNK's modules become the job's phases and, with OPTION CATAL, the library's.
#include "formats/object_deck.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/supervisor.hpp"
#include "programs/linker/linker.hpp"
#include "programs/steps.hpp"

namespace deckhand::programs {
namespace {

using kernel::PartitionId;

/// The relocatable library holds the logic modules, each made when it is asked for.
std::optional<formats::Deck> find_module(std::string_view name) {
    std::optional<Bytes> text = kernel::iocs::generate_logic_module(name);
    if (!text)
        return std::nullopt;
    formats::ObjectModule module;
    module.symbols.push_back(
        {.name = std::string(name), .id = 1, .length = static_cast<std::uint32_t>(text->size())});
    module.text.push_back({.section = 1, .bytes = std::move(*text)});
    return formats::punch(module);
}

linker::Options linker_options(kernel::Task& task) {
    const kernel::Nucleus& nucleus = task.system.nucleus;
    const auto origin_of = [&](PartitionId partition) {
        const kernel::Region region = nucleus.region(partition);
        return region.size != 0 ? std::optional(region.origin) : std::nullopt;
    };
    return {.job_name = task.comreg.job_name().get(),
            .date = task.comreg.job_date().get(),
            .lines_per_page = static_cast<int>(task.system.configuration.lines_per_page),
            .partition_start = task.region.program_start,
            .partition_end = task.region.last_byte(),
            .f1_start = origin_of(PartitionId::f1),
            .f2_start = origin_of(PartitionId::f2),
            .background_start = origin_of(PartitionId::bg),
            .label_area = task.job().label_area,
            .library = find_module};
}

kernel::PhaseRef to_phase(linker::LinkedPhase linked, std::uint16_t label_area) {
    kernel::Phase phase{.name = std::move(linked.name),
                        .load_address = linked.load_address,
                        .entry = linked.entry,
                        .text = std::move(linked.text),
                        .label_area = label_area};
    for (const linker::Section& section : linked.sections)
        phase.sections.push_back(
            {section.name, section.address - linked.load_address, section.length, section.assembled_address});
    return std::make_shared<const kernel::Phase>(std::move(phase));
}

void catalog_phase(kernel::Task& task, const kernel::PhaseRef& phase) {
    if (phase->name == linker::unnamed_phase)
        task.report({.severity = formats::Severity::warning,
                     .message = "the program has no name, so it is not catalogued",
                     .hint = "put a PHASE statement ahead of it"});
    else
        task.system.library.catalog(phase);
}

} // namespace

kernel::Routine<kernel::NextPhase> run_linkage_editor(kernel::Task& task) {
    kernel::Job& job = task.job();
    linker::Linkage linkage = linker::link(job.syslnk, linker_options(task));
    job.syslnk.clear();
    job.linked.clear();
    for (const formats::Diagnostic& diagnostic : linkage.diagnostics)
        task.report(diagnostic);
    co_await print_listing(task, linkage.listing);
    if (!linkage.runnable)
        kernel::cancel(kernel::CancelCode::program_request, "the link made no program");

    for (linker::LinkedPhase& phase : linkage.phases) {
        job.linked.push_back(to_phase(std::move(phase), job.label_area));
        if (task.comreg.linkage().test(kernel::Comreg::catalog))
            catalog_phase(task, job.linked.back());
    }
    task.comreg.linkage().turn_on(kernel::Comreg::exec_allowed);
    co_return std::nullopt;
}

} // namespace deckhand::programs

#include "kernel/loader.hpp"

#include "kernel/library_search.hpp"
#include "kernel/metering.hpp"
#include "kernel/supervisor.hpp"

#include <boost/range/adaptor/reversed.hpp>

#include <algorithm>

namespace deckhand::kernel {

namespace {

/// How far the partition lies from the one that the phase was linked for.
std::uint32_t displacement_of(const Task& task, const Phase& phase) {
    if (!phase.relocation || !task.system.configuration.supervisor.relocating_loader ||
        phase.name.starts_with("$$"))
        return 0;
    return task.region.program_start.value() - phase.relocation->partition_start;
}

struct Compiler {
    std::string_view phase, name;
};

constexpr auto ibm_compilers = std::to_array<Compiler>({
    {"FCOBOL", "ANS COBOL"},
    {"COBOL", "COBOL D"},
    {"FFORTRAN", "FORTRAN IV"},
    {"FORTRAN", "Basic FORTRAN"},
    {"PL/I", "PL/I"},
    {"RPG", "RPG"},
});

std::string how_to_get(const Task& task, std::string_view phase) {
    const auto* const compiler = std::ranges::find(ibm_compilers, phase, &Compiler::phase);
    if (compiler == ibm_compilers.end())
        return hint_for_missing(task, LibraryKind::core_image,
                                "link it in this job, or with // OPTION CATAL in an earlier one");
    return fmt::format(
        "that is IBM's {} compiler, which does not come with Deckhand: docs/compilers.md says how "
        "to install it from a tape, into the directory that --system names",
        compiler->name);
}

} // namespace

PhaseRef find_phase(Task& task, std::string_view name) {
    const std::vector<PhaseRef>& linked = task.job().linked;
    if (const auto fresh = std::ranges::find(linked, name, &Phase::name); fresh != linked.end())
        return *fresh;

    const Libraries& libraries = task.system.libraries;
    PhaseRef of_system = libraries.find_phase({LibraryKind::core_image}, name);
    if (!of_system)
        of_system = task.system.built_in.find(name);
    if (of_system && name.starts_with('$'))
        return of_system;
    const auto library = private_library(task, LibraryKind::core_image);
    const PhaseRef of_job = library ? libraries.find_phase(*library, name) : nullptr;
    return of_job ? of_job : of_system;
}

PhaseRef require_phase(Task& task, std::string_view name) {
    PhaseRef phase = find_phase(task, name);
    if (!phase)
        cancel(CancelCode::phase_not_found, fmt::format("phase {} is not in the core image library", name),
               how_to_get(task, name), std::string(name));
    return phase;
}

std::vector<PhaseRef> family_of(Task& task, const PhaseRef& phase) {
    constexpr std::size_t family_letters = 4;
    const std::vector<PhaseRef>& linked = task.job().linked;
    if (std::ranges::find(linked, phase) != linked.end())
        return linked;
    std::vector<PhaseRef> family = {phase};
    if (phase->native)
        return family;
    for (const Library& library : search_order(task, LibraryKind::core_image))
        for (const DirectoryEntry& entry : task.system.libraries.directory(library))
            if (entry.name.substr(0, family_letters) == phase->name.substr(0, family_letters))
                if (PhaseRef member = find_phase(task, entry.name))
                    family.push_back(std::move(member));
    return family;
}

std::optional<std::string> too_large_for_transient(std::string_view name, std::size_t bytes) {
    if (!name.starts_with(transient_prefix) || bytes <= Nucleus::lta_size)
        return std::nullopt;
    return fmt::format("{} has {} bytes, and the LTA holds {}", name, bytes, Nucleus::lta_size);
}

Address load_point(const Task& task, const Phase& phase) {
    constexpr std::uint32_t doubleword = 8;
    if (phase.load_address != Address())
        return phase.load_address + displacement_of(task, phase);
    const std::uint32_t labels = task.comreg.label_area_length().get();
    return task.region.program_start + (labels + doubleword - 1) / doubleword * doubleword;
}

Address entry_point(const Phase& phase, Address address) {
    return address + (phase.entry - phase.load_address);
}

Address load(Task& task, const PhaseRef& phase, Address address) {
    const std::size_t size = phase->text.size();
    const Address end = address + static_cast<std::uint32_t>(size) - 1;
    const bool to_lta = task.in_transient && Nucleus::lta_region().holds(address, size);
    const Address limit = std::min(task.comreg.partition_end().get(), task.region.last_byte());
    if (!to_lta && (!task.region.holds(address, size) || end > limit))
        cancel(CancelCode::invalid_address,
               fmt::format("phase {} needs {} bytes at {:06X}, but the program's storage is {:06X} to {:06X}",
                           phase->name, size, address.value(), task.region.program_start.value(),
                           limit.value()),
               "check the PHASE statement's origin, the LOAD address and the EXEC statement's SIZE");

    if (!to_lta) {
        task.comreg.last_phase_end().set(end);
        meter_phase(task, end);
    }
    return copy_phase(task, phase, address, displacement_of(task, *phase));
}

Address copy_phase(Task& task, const PhaseRef& phase, Address address, std::uint32_t displacement) {
    task.system.trace(task, "load {} at {:06X}", phase->name, address.value());
    if (displacement == 0)
        task.storage().write(address, phase->text);
    else
        task.storage().write(address, phase->relocation.value().applied_to(phase->text, displacement));
    std::vector<LoadedPhase>& loaded = task.job().loaded;
    std::erase_if(loaded, [&](const LoadedPhase& earlier) { return earlier.phase == phase; });
    loaded.push_back({phase, address});
    return entry_point(*phase, address);
}

std::optional<std::string> describe_location(Task& task, Address address) {
    for (const LoadedPhase& latest : boost::adaptors::reverse(task.job().loaded))
        for (const Phase::Section& section : latest.phase->sections)
            if (const std::uint32_t offset = address - (latest.address + section.offset);
                offset < section.length)
                return fmt::format("location {:06X} of {}", (section.assembled_address + offset).value(),
                                   section.name.empty() ? "the unnamed section" : section.name);
    return std::nullopt;
}

} // namespace deckhand::kernel

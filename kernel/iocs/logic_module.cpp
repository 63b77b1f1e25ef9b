#include "kernel/iocs/logic_module.hpp"

#include "kernel/iocs/access_method.hpp"
#include "kernel/subroutine.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::kernel::iocs {
namespace {

constexpr std::uint32_t slot_size = 4;
constexpr std::uint32_t vector_size = 10 * slot_size;
constexpr std::uint32_t name_size = 8;
constexpr std::array<Byte, slot_size> slot_code = {0x0A, logic_module_svc, 0x07, 0xFE};

/// For each family of modules, the letters that each place of a name may hold.
constexpr auto module_names = std::to_array<std::array<std::string_view, 8>>({
    {"I", "J", "C", "FVU", "AYCZ", "IO", "IWBZ", "012345"},
    {"I", "J", "D", "FVU", "AYCZ", "PZ", "IZ", "WZ"},
    {"I", "J", "F", "FVUS", "BZ", "CZ", "WZ", "MNYZ"},
    {"I", "J", "F", "W", "EZ", "NSZ", "MNYZ", "Z"},
    {"I", "J", "G", "FVUPQ", "IOU", "CEZ", "MTWZ", "BCYZ"},
    {"I", "J", "G", "W", "CEZ", "NRZ", "CZ", "TUYZ"},
    {"I", "J", "H", "ABUZ", "AILR", "BGRSZ", "BCOZ", "FPZ"},
    {"I", "J", "I", "FBV", "AZ", "IZ", "HPRZ", "WXYZ"},
    {"I", "J", "J", "F", "C", "IB", "IZ", "DZ"},
});

/// The compilers' modules are IJJCP, a D if they know disks, and a variant. The compilers are linked with
/// NOAUTO, and count on a variant's having the entry points of those that it can stand for.
constexpr auto compiler_variants = std::to_array<std::array<std::string_view, 6>>({
    {"0", "0N", "1", "1N", "2", "3"},
    {"0N", "1N", "2", "3"},
    {"1", "1N", "3"},
    {"1N", "3"},
    {"2", "3"},
    {"3"},
});

/// The module's own name, and then its entry points. Empty unless it is a compiler's.
std::vector<std::string> compiler_names(std::string_view name) {
    std::vector<std::string> names;
    for (const std::string prefix : {"IJJCP", "IJJCPD"})
        for (const auto& variants : compiler_variants)
            if (name == prefix + std::string(variants.front()))
                for (const std::string_view variant : variants)
                    if (!variant.empty())
                        names.push_back(prefix + std::string(variant));
    return names;
}

/// By slot, as the sequential methods have them.
constexpr auto macro_names =
    std::to_array<std::string_view>({"CNTRL", "PRTOV or RELSE", "GET", "PUT", "FEOV", "TRUNC"});

/// Blank unless the address is that of one of our modules.
std::string name_at(cpu::Storage& storage, Address module) {
    const std::string name = storage.contains(module, vector_size + name_size)
                                 ? formats::from_ebcdic(storage.view(module + vector_size, name_size))
                                 : "";
    return name.starts_with("IJ") ? name : std::string(name_size, ' ');
}

/// If the SVC is where an error routine was told to return, gives the macro its registers back.
Resumption take_error_return(Task& task, Address svc) {
    const std::uint32_t slot = task.error_exit ? (svc - task.error_exit->return_point) / slot_size : ~0U;
    if (slot >= static_cast<std::uint32_t>(Resumption::retry))
        return Resumption::none;
    const auto& saved = task.error_exit->registers;
    std::tie(task.state.gr[14], task.state.gr[15], task.state.gr[0], task.state.gr[1]) =
        std::tuple_cat(saved);
    task.error_exit.reset();
    return static_cast<Resumption>(slot + 1);
}

} // namespace

bool has_our_module(Dtf dtf) {
    const Address module = dtf.module().get();
    return dtf.storage().contains(module, slot_size) &&
           std::ranges::equal(dtf.storage().view(module, slot_size), slot_code);
}

std::string module_name_of(Dtf dtf) {
    return has_our_module(dtf) ? name_at(dtf.storage(), dtf.module().get()) : std::string(name_size, ' ');
}

bool has_extended_errors(std::string_view name) {
    const bool work = name[3] == 'W';
    if (name[2] == 'F')
        return name[work ? 6 : 7] == 'M' || name[work ? 6 : 7] == 'N';
    return name[2] == 'G' && name[work ? 4 : 5] == 'C';
}

std::optional<Bytes> generate_logic_module(std::string_view name) {
    const auto allowed = [](char letter, std::string_view letters) {
        return letters.find(letter) != letters.npos;
    };
    if (compiler_names(name).empty() && std::ranges::none_of(module_names, [&](const auto& family) {
            return std::ranges::equal(name, family, allowed);
        }))
        return std::nullopt;
    Bytes text(vector_size + name_size);
    for (std::size_t at = 0; at < vector_size; ++at)
        text[at] = slot_code[at % slot_size];
    formats::write_text(std::span(text).subspan(vector_size), name);
    // It lies inside PL/I's phases, whose published fixes go by offsets that assume its length in DOS/VS.
    if (constexpr std::size_t ibm_length = 0x3C8; name == "IJJCPD0")
        text.resize(ibm_length);
    return text;
}

std::vector<std::string> entry_names_of(std::string_view name) {
    std::vector<std::string> names = compiler_names(name);
    std::erase(names, name);
    return names;
}

Routine<Flow> call_logic_module(Task& task) {
    const Address svc = task.state.psw.address - 2;
    const Resumption resumption = take_error_return(task, svc);
    const Address module(task.state.gr[15]);
    const std::uint32_t offset = resumption == Resumption::none ? svc - module : entry::get;
    const std::string name = name_at(task.storage(), module);
    if (offset >= vector_size || offset % slot_size != 0 || !name.starts_with("IJ"))
        co_return co_await pass_gate(task);

    task.culprit = Address(task.state.gr[14]) - 4; // the macro's BAL
    const Dtf dtf(task.storage(), Address(task.state.gr[1]));
    const AccessMethod& method = access_method_of(task, dtf);
    const std::size_t slot = offset / slot_size;
    const auto* const found = std::ranges::find(method.entries, offset, &Entry::offset);
    if (found == method.entries.end() || !found->operation)
        cancel(CancelCode::illegal_svc,
               fmt::format("{} cannot be used on a {} file",
                           slot < macro_names.size() ? macro_names[slot] : "that macro", method.name));
    Call call(task, dtf, name);
    call.resumption = resumption;
    co_await found->operation(call);
    co_return Flow::resume;
}

} // namespace deckhand::kernel::iocs

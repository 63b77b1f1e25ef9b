#include "transients/files/host_binding.hpp"

#include "kernel/iocs/blocked_file.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/compiler_dtf.hpp"
#include "kernel/iocs/logic_module.hpp"

#include <fmt/core.h>

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
using formats::RecordFormat;
using iocs::DtfType;
using Use = iocs::BoundFile::Use;

/// IBM's card and printer tables have no name, and no room for one. Our macros put it where the CCB will have
/// its residual count and CCW address: three characters and four, in base 40.
std::string packed_name(kernel::Ccb ccb) {
    constexpr std::string_view digits = " ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$#@";
    std::string name;
    for (auto [number, length] :
         {std::pair<std::size_t, int>{ccb.residual().get(), 3}, {ccb.next_ccw().get().value(), 4}})
        for (; length > 0; --length, number /= digits.size())
            name += digits[number % digits.size()];
    return std::string(formats::trim_right(name));
}

std::string filename_of(iocs::Dtf dtf) {
    switch (dtf.type().get()) {
    case DtfType::reader:
    case DtfType::punch:
    case DtfType::printer: return packed_name(dtf);
    case DtfType::console:
    case DtfType::tape_work: return {};
    case DtfType::short_compiler: return dtf.at<iocs::CompilerDtf>(0).filename();
    default: return dtf.at<iocs::TapeDtf>(0).filename().get();
    }
}

RecordFormat cards_of(std::uint32_t length) {
    return {RecordFormat::Kind::fixed, length, length};
}

/// On SYSLST and SYSPCH a record starts with a control character.
std::pair<Use, RecordFormat> use_of_unit(sysgen::LogicalUnit unit, std::uint32_t size, bool input) {
    if (unit == sysgen::syslst || unit == sysgen::syspch)
        return {unit == sysgen::syslst ? Use::printing : Use::cards_out, cards_of(size - 1)};
    return {input ? Use::cards_in : Use::cards_out, cards_of(size)};
}

/// Nothing for a file that is not read or written from front to back.
std::optional<std::pair<Use, RecordFormat>> use_of(Task& task, iocs::Dtf dtf,
                                                   const iocs::AccessMethod& method) {
    if (method.ready) {
        const iocs::BlockedFile file(task, dtf);
        return file.is_backward()
                   ? std::nullopt
                   : std::optional(std::pair(file.is_input() ? Use::reading : Use::writing, file.format()));
    }
    if (dtf.type().get() == DtfType::reader)
        return std::pair(Use::cards_in, cards_of(dtf.at<iocs::ReaderDtf>(0).data_ccw().count().get()));
    if (dtf.type().get() == DtfType::independent)
        return use_of_unit(dtf.unit(), dtf.at<iocs::IndependentDtf>(0).record_size().get(), true);
    if (const auto table = dtf.at<iocs::CompilerDtf>(0); dtf.is_compilers() && dtf.unit() != sysgen::syslnk)
        return use_of_unit(dtf.unit(),
                           table.own_data_ccw().count().get() + (table.has_control_characters() ? 1 : 0),
                           table.is_input());
    if (dtf.type().get() != DtfType::printer && dtf.type().get() != DtfType::punch)
        return std::nullopt;
    const auto output = dtf.at<iocs::OutputDtf>(0);
    constexpr std::uint32_t longest = RecordFormat::longest_block;
    return std::pair(dtf.type().get() == DtfType::printer ? Use::printing : Use::cards_out,
                     output.switches().test(iocs::Dtf::fixed)
                         ? cards_of(output.data_ccw().count().get())
                         : RecordFormat{RecordFormat::Kind::undefined, longest, longest});
}

/// A compiler's work file has a unit, and a name, that the program which it compiles may use for its data.
bool is_standard_work_file(iocs::Dtf dtf, std::string_view name) {
    if (dtf.type().get() == DtfType::tape_work)
        return true;
    if (!name.starts_with("IJSYS0"))
        return false;
    if (dtf.type().get() == DtfType::compiler)
        return !dtf.at<iocs::CompilerDtf>(0).label_request().test(iocs::CompilerDtf::standard_labels);
    return dtf.type().get() == DtfType::physical_disk ||
           (dtf.type().get() == DtfType::disk && dtf.at<iocs::DiskDtf>(0).is_work());
}

} // namespace

bool bind_host_file(Task& task, iocs::Dtf dtf, const iocs::AccessMethod& method) {
    const std::string name = filename_of(dtf);
    const auto file =
        is_standard_work_file(dtf, name) ? std::nullopt : iocs::host_file_for(task, name, dtf.unit());
    if (!file)
        return false;
    const std::string title = name.empty() ? dtf.unit().name() : name;
    const auto use = use_of(task, dtf, method);
    if (!use || !iocs::has_our_module(dtf))
        kernel::cancel(kernel::CancelCode::program_request,
                       fmt::format("--file cannot be used for {}, {}", title,
                                   use ? "since the program has a logic module of its own"
                                       : "which is not read or written from front to back by GET or PUT"),
                       "copy the host file to a tape or a pack with `deckhand volume put`, and attach that");
    task.job().open_files.push_back(
        {dtf.address(), std::nullopt,
         std::make_shared<iocs::BoundFile>(task, title, *file, use->first, use->second)});
    return true;
}

} // namespace deckhand::transients

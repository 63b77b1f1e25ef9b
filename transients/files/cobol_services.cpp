// The transients that ANS COBOL's programs call. DOS/VS had them in its base, so they are not on the tape.
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/record_io.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"
#include "transients/files/label_check.hpp"
#include "transients/files/phases.hpp"

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
using cpu::Address;

/// By the code that the run-time library gives. The first is C112I.
constexpr auto cobol_errors = std::to_array<std::string_view>({
    "DATA CHECK",
    "WRONG LENGTH RECORD",
    "PRIME DATA AREA FULL",
    "CYLINDER INDEX TOO SMALL",
    "MASTER INDEX TOO SMALL",
    "OVERFLOW AREA FULL",
    "DATA CHECK IN COUNT",
    "DATA CHECK IN KEY OR DATA",
    "NO ROOM FOUND",
    "DASD ERROR",
    "DASD ERROR WHILE ATTEMPTING TO WRITE RECORD ZERO",
    "FILE CANNOT BE OPENED AFTER CLOSE WITH LOCK",
    "CYLINDER AND MASTER INDEX TOO SMALL",
    "NO EXTENTS",
    "I/O ERROR",
    "NO EOF RECORD WRITTEN IN PRIME DATA AREA",
    "UNRECOVERABLE I/O ERROR",
});

} // namespace

/// Register 0 has a code in its top byte, and in the others an address eight bytes short of the DTF. The
/// caller cancels itself afterwards.
Routine<NextPhase> report_cobol_error(Task& task) {
    constexpr std::uint32_t first_number = 112;
    constexpr std::uint32_t prefix_size = 8;
    const std::uint32_t code = task.state.gr[0] >> 24;
    const iocs::TapeDtf dtf(task.storage(), Address(task.state.gr[0]) + prefix_size);
    iocs::require_own(task, dtf, iocs::Dtf::common_size + prefix_size);
    const std::string_view text = code < cobol_errors.size() ? cobol_errors[code] : "I/O ERROR";
    const std::string name =
        dtf.type().get() < iocs::DtfType::tape_work ? dtf.unit().name() : dtf.filename().get();
    const std::string line =
        fmt::format("C{}I {} {:06X} {}", first_number + code, name, dtf.address().value(), text);
    task.report({.message = fmt::format("the COBOL program cannot go on with {}: {}", name,
                                        formats::to_lower(text))});
    co_await kernel::log(task, line);
    if (kernel::is_usable(task, sysgen::syslst))
        co_await kernel::print(task, line);
    co_return std::nullopt;
}

/// After CLOSE, with the DTF in register 0: the unit goes back to the drive of the file's first reel.
Routine<NextPhase> return_to_first_drive(Task& task) {
    const auto dtf = file_in_hand(task, "$$BOMT01", 0).at<iocs::TapeDtf>(0);
    if (!task.assignments.exists(dtf.unit()) || !dtf.has_label_fields())
        co_return std::nullopt;
    const std::size_t drives = 1 + task.assignments.alternates(dtf.unit()).size();
    for (std::size_t place = (std::max(dtf.volume_sequence().get(), 1U) - 1) % drives; place % drives != 0;
         ++place)
        task.assignments.switch_to_alternate(dtf.unit());
    co_return std::nullopt;
}

/// CLOSE UNIT, which is FEOVD. Register 0 points at the DTF's address.
Routine<NextPhase> force_end_of_disk(Task& task) {
    task.state.gr[2] = kernel::WordField(task.storage(), Address(task.state.gr[0])).get();
    const iocs::Dtf dtf = file_in_hand(task, "$$BOSD00");
    if (!iocs::access_method_of(task, dtf).ready || !iocs::has_our_module(dtf) ||
        !iocs::BlockedFile(task, dtf).is_open())
        kernel::cancel(kernel::CancelCode::illegal_svc, "$$BOSDEV is only for a DTFSD that is open");
    co_await finish_blocks(task, dtf);
    iocs::BlockedFile file(task, dtf);
    file.closing = true;
    const bool goes_on = co_await file.end_volume();
    if (file.is_input())
        file.limit().set(Address());
    if (file.is_input() && !goes_on)
        return_to(task, file.end_of_file_routine());
    if (const auto ioreg = file.ioreg().loaded(); ioreg && !file.is_input())
        task.save_area().gr(*ioreg).set(file.record().get().value());
    co_return std::nullopt;
}

} // namespace deckhand::transients

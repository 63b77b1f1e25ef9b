// OPEN, OPENR and CLOSE. Register 0 points at a list of DTF addresses.
#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/record_io.hpp"
#include "kernel/iocs/system_file.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"
#include "transients/files/host_binding.hpp"
#include "transients/files/label_check.hpp"

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
using cpu::Address;
using kernel::iocs::AccessMethod;
using kernel::iocs::Dtf;

constexpr std::uint32_t list_entry = 4;

/// DOS lets a program list the CCB of a card or printer file, which needs no opening. What it takes for the
/// DTF's type is whatever follows the CCB.
bool is_bare_ccb(const Task& task, Dtf dtf) {
    const devices::Device* device =
        task.assignments.exists(dtf.unit()) ? kernel::device_of(task, dtf.unit()) : nullptr;
    return device && !sysgen::holds_volumes(device->device_class()) && dtf.type().get() == iocs::DtfType{} &&
           task.region.holds(dtf.ccw().get(), devices::Ccw::size);
}

/// A list ends at the first word whose top byte is not zero. But the macros, which put theirs just ahead of
/// their SVC, may leave a register's top byte in an entry.
std::vector<Dtf> listed_files(const Task& task) {
    constexpr std::size_t most_files = 16;
    cpu::Storage& storage = task.storage();
    const Address list(task.state.gr[0]);
    const Address svc = task.old_psw.interrupted_address();
    const bool in_line = svc - list <= most_files * list_entry && (svc - list) % list_entry == 0;
    const auto is_entry = [&](Address entry) {
        return kernel::ByteField(storage, entry).get() == 0 ||
               (in_line && entry != svc && kernel::WordAddressField(storage, entry).get() != Address());
    };
    std::vector<Dtf> files;
    for (Address entry = list; is_entry(entry); entry += list_entry) {
        if (files.size() == most_files)
            kernel::cancel(kernel::CancelCode::invalid_address,
                           fmt::format("the list of files does not end within {} entries", most_files),
                           "register 0 must point at DTF addresses that the SVC 2 follows");
        files.emplace_back(storage, kernel::WordAddressField(storage, entry).get());
    }
    std::erase_if(files, [&](Dtf dtf) { return is_bare_ccb(task, dtf); });
    return files;
}

void relocate(Dtf dtf, std::uint32_t offset, std::uint32_t distance) {
    // Zero stands for an operand that was left out.
    const bool option = dtf.at<kernel::ByteField>(offset - 1).get() == iocs::branch_opcode;
    if (const auto constant = dtf.at<kernel::AddressField>(offset); constant.get() != Address() && !option)
        constant.set(constant.get() + distance);
}

Routine<> call_for(Task& task, Dtf dtf, std::string_view phase) {
    task.state.gr[2] = dtf.address().value();
    co_await kernel::call_subphase(task, std::string(phase));
}

/// A disk file's unit may be left to its EXTENT statements, so that is for its own phase to look at.
Routine<> open_on_device(Task& task, Dtf dtf, const AccessMethod& method) {
    if (method.open_phase.empty() || !method.suits(sysgen::DeviceClass::disk)) {
        const devices::Device* device =
            task.system.channels.device(task.system.channels.resolve(task, dtf.unit()));
        if (!device)
            co_return dtf.open_flags().turn_on(Dtf::ignored);
        const bool as_unit_record = method.open_phase.empty() && iocs::is_on_volume(task, dtf.unit());
        if (!method.suits(as_unit_record ? sysgen::required_class(dtf.unit()).value()
                                         : device->device_class()))
            co_await refuse_device(task, dtf, method.name, *device);
    }
    if (!method.open_phase.empty())
        co_await call_for(task, dtf, method.open_phase);
}

} // namespace

Routine<NextPhase> open_files(Task& task) {
    const std::vector<Dtf> files = listed_files(task);
    for (const Dtf& dtf : files) {
        const AccessMethod& method = iocs::access_method_of(task, dtf);
        const bool was_open = method.ready && iocs::BlockedFile(task, dtf).is_open();
        if (iocs::bound_file_of(task, dtf) || (was_open && iocs::has_our_module(dtf)))
            continue;
        dtf.open_flags().turn_off(Dtf::ignored);
        // A compiler's table must be made over for a host file too.
        if (!bind_host_file(task, dtf, method) || dtf.is_compilers())
            co_await open_on_device(task, dtf, method);
        if (method.open)
            method.open(dtf, task.save_area());
        if (method.ready && !was_open)
            method.ready(task, dtf);
    }
    co_return std::nullopt;
}

/// The list starts with its own address as linked, which tells how far the program has moved.
Routine<NextPhase> relocate_files(Task& task) {
    const Address list(task.state.gr[0]);
    const std::uint32_t distance = list - kernel::WordAddressField(task.storage(), list).get();
    task.state.gr[0] += list_entry;
    for (const Dtf& dtf : listed_files(task)) {
        const AccessMethod& method = kernel::iocs::access_method_of(task, dtf);
        if (dtf.open_flags().test(Dtf::relocated))
            continue;
        dtf.open_flags().turn_on(Dtf::relocated);
        relocate(dtf, dtf.ccw().address() - dtf.address(), distance);
        relocate(dtf, dtf.module().address() - dtf.address(), distance);
        for (const std::uint32_t offset : method.address_constants)
            if (offset != 0)
                relocate(dtf, offset, distance);
        if (method.other_constants)
            for (const std::uint32_t offset : method.other_constants(task, dtf))
                relocate(dtf, offset, distance);
    }
    co_return "$$BOPEN";
}

Routine<NextPhase> close_files(Task& task) {
    const std::vector<Dtf> files = listed_files(task);
    for (const Dtf& dtf : files) {
        const AccessMethod& method = iocs::access_method_of(task, dtf);
        if (method.ready)
            co_await finish_blocks(task, dtf);
        if (iocs::BoundFile* bound = iocs::bound_file_of(task, dtf))
            bound->close();
        else if (!method.close_phase.empty() && !dtf.open_flags().test(Dtf::ignored))
            co_await call_for(task, dtf, method.close_phase);
        if (method.ready)
            iocs::BlockedFile(task, dtf).set_open(false);
        iocs::forget_open_file(task, dtf);
    }
    co_return std::nullopt;
}

} // namespace deckhand::transients

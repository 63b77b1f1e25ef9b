// OPEN, OPENR and CLOSE. Register 0 points at a list of DTF addresses, which the caller's SVC 2 ends.
#include "kernel/iocs/access_method.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"
#include "transients/phases.hpp"

namespace deckhand::transients {
namespace {

using cpu::Address;
using kernel::iocs::AccessMethod;
using kernel::iocs::Dtf;

constexpr std::uint32_t list_entry = 4;

std::vector<Dtf> listed_files(const Task& task) {
    constexpr std::uint16_t svc_2 = 0x0A02;
    constexpr std::size_t most_files = 16;
    cpu::Storage& storage = task.storage();
    std::vector<Dtf> files;
    for (Address entry(task.state.gr[0]); kernel::HalfField(storage, entry).get() != svc_2;
         entry += list_entry) {
        if (files.size() == most_files)
            kernel::cancel(kernel::CancelCode::invalid_address,
                           fmt::format("the list of files does not end within {} entries", most_files),
                           "register 0 must point at DTF addresses that the SVC 2 follows");
        files.emplace_back(storage, kernel::WordAddressField(storage, entry).get());
    }
    return files;
}

Routine<> refuse_device(Task& task, Dtf dtf, const AccessMethod& method, const devices::Device& device) {
    const std::string unit = dtf.unit().name();
    co_await kernel::log(task,
                         fmt::format("4883I INVALID LOGICAL UNIT {}={}", unit, device.address().name()));
    kernel::cancel(kernel::CancelCode::program_request,
                   fmt::format("a {} file cannot be opened on {}, which is {} {}", method.name, unit,
                               sysgen::name_of(device.device_class()), device.address().name()),
                   fmt::format("put // ASSGN {},X'cuu' before the EXEC, or change DEVADDR", unit));
}

void relocate(Dtf dtf, std::uint32_t offset, std::uint32_t distance) {
    // Zero stands for an operand that was left out.
    if (const auto constant = dtf.at<kernel::AddressField>(offset); constant.get() != Address())
        constant.set(constant.get() + distance);
}

} // namespace

Routine<NextPhase> open_files(Task& task) {
    const std::vector<Dtf> files = listed_files(task);
    for (const Dtf& dtf : files) {
        const AccessMethod& method = kernel::iocs::access_method_of(task, dtf);
        const devices::Device* device =
            task.system.channels.device(task.system.channels.resolve(task, dtf.unit()));
        if (device && !method.suits(device->device_class()))
            co_await refuse_device(task, dtf, method, *device);
        dtf.open_flags().turn(Dtf::ignored, device == nullptr);
        if (method.open)
            method.open(dtf, task.save_area());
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
    }
    co_return "$$BOPEN";
}

/// Each PUT on a unit-record file has been waited for, so there is nothing to write: only a bad list to
/// catch.
Routine<NextPhase> close_files(Task& task) {
    for (const Dtf& dtf : listed_files(task))
        kernel::iocs::access_method_of(task, dtf);
    co_return std::nullopt;
}

} // namespace deckhand::transients

#include "kernel/iocs/access_method.hpp"

#include "kernel/iocs/bound_file.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/system_file.hpp"
#include "kernel/supervisor.hpp"

namespace deckhand::kernel::iocs {

Call::Call(Task& task, Dtf dtf, std::string_view module_name)
    : task_(&task), dtf_(dtf), asa_characters_(module_name[4] == 'A') {}

bool Call::ignored() const {
    return !bound_file_of(*task_, dtf_) &&
           task_->system.channels.resolve(*task_, dtf_.unit()) == PubIndex::ignored;
}

Routine<> Call::perform(CcwView ccw) const {
    dtf_.ccw().set(ccw.address());
    if (BoundFile* bound = bound_file_of(*task_, dtf_))
        bound->perform(dtf_, ccw);
    else if (const auto file = system_file_of(*task_, dtf_.unit()))
        co_await file->perform(*task_, dtf_, ccw);
    else
        co_await task_->system.channels.perform(*task_, dtf_);
}

void Call::reach_end_of_file(Address routine) const {
    if (routine == Address())
        cancel(CancelCode::program_request,
               fmt::format("{} is at end of file, and its DTF has no EOFADDR", dtf_.unit().name()));
    exit_to(routine);
}

/// With ERREXT, register 1 points at the addresses of the DTF and the block.
void Call::enter_error_routine(Address routine, Address block) const {
    const Address return_point = Address(gr(15)) + entry::skip;
    task_->error_exit = {return_point, {gr(14), gr(15), gr(0), gr(1)}};
    gr(1) = block.value();
    if (has_extended_errors(module_name_of(dtf_))) {
        const auto list = task_->system.nucleus.io_area(task_->pik)
                              .at<Block>(Ccb::size + devices::Ccw::size + Nucleus::io_area_size);
        list.at<WordAddressField>(0).set(dtf_.address());
        list.at<WordAddressField>(4).set(block);
        gr(1) = list.address().value();
    }
    gr(14) = return_point.value();
    exit_to(routine);
}

Routine<> do_nothing(Call /*call*/) {
    co_return;
}

void Call::move(Address to, Address from, std::uint32_t length) const {
    store(to, task_->storage().view(from, length));
}

void Call::store(Address to, ByteView bytes, std::string_view what) const {
    task_->require_writable(to, static_cast<std::uint32_t>(bytes.size()), what);
    task_->storage().write(to, bytes);
}

void Call::point(RegisterInstruction ioreg, Address record) const {
    if (const auto number = ioreg.loaded())
        gr(*number) = record.value();
}

/// OPEN runs with key 0, but must not change for a program what the program could not.
void require_own(const Task& task, Dtf dtf, std::uint32_t size) {
    const bool transients_own = task.in_transient && Nucleus::lta_region().holds(dtf.address(), size);
    if (!transients_own && !task.region.holds(dtf.address(), size))
        cancel(CancelCode::invalid_address,
               fmt::format("the DTF at {:06X} is not in the partition", dtf.address().value()),
               "check the file name, or the register that stands for it");
}

const AccessMethod& access_method_of(const Task& task, Dtf dtf) {
    require_own(task, dtf, Dtf::common_size);
    const DtfType type = dtf.type().get();
    const auto accepts = [&](const AccessMethod& method) {
        const bool found = method.describes ? method.describes(dtf) : method.type == type;
        if (found)
            require_own(task, dtf, method.dtf_size);
        return found;
    };
    for (const AccessMethod* method :
         {&reader_method, &punch_method, &printer_method, &console_method, &independent_method,
          &tape_work_method, &disk_work_method, &direct_method})
        if (accepts(*method))
            return *method;
    for (const auto family : {sequential_methods, std::span<const AccessMethod>(indexed_methods),
                              std::span<const AccessMethod>(compiler_methods)})
        for (const AccessMethod& method : family)
            if (accepts(method))
                return method;
    cancel(CancelCode::program_request,
           fmt::format("the table at {:06X}, of type X'{:02X}', is no DTF that Deckhand knows",
                       dtf.address().value(), static_cast<Byte>(type)),
           "check the file name, and that the program has not overwritten the DTF");
}

Address swap_areas(AddressField first, AddressField second) {
    const Address area = first.get();
    first.set(second.get());
    second.set(area);
    return area;
}

} // namespace deckhand::kernel::iocs

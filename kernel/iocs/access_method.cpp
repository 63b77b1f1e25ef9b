#include "kernel/iocs/access_method.hpp"

#include "kernel/supervisor.hpp"

namespace deckhand::kernel::iocs {

Call::Call(Task& task, Dtf dtf, std::string_view module_name)
    : task_(&task), dtf_(dtf), asa_characters_(module_name[4] == 'A') {}

bool Call::ignored() const {
    return task_->system.channels.resolve(*task_, dtf_.unit()) == PubIndex::ignored;
}

Routine<> Call::perform(CcwView ccw) const {
    dtf_.ccw().set(ccw.address());
    return task_->system.channels.perform(*task_, dtf_);
}

void Call::move(Address to, Address from, std::uint32_t length) const {
    task_->require_writable(to, length, "work area or I/O area");
    task_->storage().write(to, task_->storage().view(from, length));
}

void Call::point(RegisterInstruction ioreg, Address record) const {
    if (const auto number = ioreg.loaded())
        gr(*number) = record.value();
}

const AccessMethod& access_method_of(const Task& task, Dtf dtf) {
    // OPEN runs with key 0, but must not change for a program what the program could not.
    const auto require_own = [&](std::uint32_t size) {
        const bool transients_own = task.in_transient && Nucleus::lta_region().holds(dtf.address(), size);
        if (!transients_own && !task.region.holds(dtf.address(), size))
            cancel(CancelCode::invalid_address,
                   fmt::format("the DTF at {:06X} is not in the partition", dtf.address().value()),
                   "check the file name, or the register that stands for it");
    };
    require_own(Dtf::common_size);
    for (const AccessMethod* method :
         {&reader_method, &punch_method, &printer_method, &console_method, &independent_method}) {
        if (method->type == dtf.type().get()) {
            require_own(method->dtf_size);
            return *method;
        }
    }
    cancel(CancelCode::program_request,
           fmt::format("the table at {:06X}, of type X'{:02X}', is not a DTFCD, DTFPR, DTFCN or DTFDI",
                       dtf.address().value(), static_cast<Byte>(dtf.type().get())),
           "check the file name, and that the program has not overwritten the DTF");
}

Address swap_areas(AddressField first, AddressField second) {
    const Address area = first.get();
    first.set(second.get());
    second.set(area);
    return area;
}

} // namespace deckhand::kernel::iocs

#include "kernel/exits.hpp"

#include "kernel/execution.hpp"
#include "kernel/post_mortem.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"

namespace deckhand::kernel {
namespace {

ExitSaveArea checked_save_area(const Task& task, Address address) {
    task.require_writable(address, ExitSaveArea::size, "STXIT save area");
    return {task.storage(), address};
}

} // namespace

void set_exit(Task& task, ExitKind kind) {
    const Address routine(task.state.gr[0]);
    const Address save_area(task.state.gr[1]);
    if (routine != Address())
        checked_save_area(task, save_area);
    const ExitEntry entry = task.system.nucleus.exit_entry(task.id, kind);
    entry.routine().set(static_cast<std::int32_t>(routine.value()));
    entry.save_area().set(save_area);
}

bool enter_exit(Task& task, ExitKind kind) {
    const ExitEntry entry = task.system.nucleus.exit_entry(task.id, kind);
    const std::int32_t routine = entry.routine().get();
    if (routine <= 0)
        return false;
    const ExitSaveArea area = checked_save_area(task, entry.save_area().get());
    area.psw().set(task.state.psw.pack());
    for (std::uint32_t number = 0; number < task.state.gr.size(); ++number)
        area.gr(number).set(task.state.gr[number]);
    entry.routine().set(-routine);
    task.state.psw.address = Address(static_cast<std::uint32_t>(routine));
    return true;
}

void leave_exit(Task& task, ExitKind kind) {
    const ExitEntry entry = task.system.nucleus.exit_entry(task.id, kind);
    const std::int64_t routine = entry.routine().get();
    if (routine == 0 || task.in_transient)
        cancel(CancelCode::illegal_svc, "EXIT was issued outside a routine that STXIT has named");
    const ExitSaveArea area = checked_save_area(task, entry.save_area().get());
    task.state.psw = restored_psw(task, area.psw().get());
    for (std::uint32_t number = 0; number < task.state.gr.size(); ++number)
        task.state.gr[number] = area.gr(number).get();
    entry.routine().set(static_cast<std::int32_t>(std::abs(routine)));
}

void clear_exits(Task& task) {
    for (const ExitKind kind : {ExitKind::program_check, ExitKind::operator_communication})
        task.storage().fill(task.system.nucleus.exit_entry(task.id, kind).address(), ExitEntry::size, 0);
}

void take_program_check(Task& task) {
    task.system.nucleus.low_core().program_old_psw().set(task.state.psw.pack());
    if (owns_transient_area(task) || !enter_exit(task, ExitKind::program_check))
        throw explain_program_check(task.state.psw);
}

} // namespace deckhand::kernel

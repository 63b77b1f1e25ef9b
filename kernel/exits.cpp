#include "kernel/exits.hpp"

#include "kernel/execution.hpp"
#include "kernel/post_mortem.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"

#include <algorithm>

namespace deckhand::kernel {
namespace {

ExitEntry entry_of(const Task& task, ExitKind kind) {
    return task.system.nucleus.exit_entry(task.pik, kind);
}

ExitSaveArea checked_save_area(const Task& task, Address address) {
    task.require_writable(address, ExitSaveArea::size, "STXIT save area");
    return {task.storage(), address};
}

void require_right_to(const Task& task, ExitKind kind) {
    if (kind == ExitKind::timer)
        task.system.timer.require_owner(task);
    if (!task.is_main() && (kind == ExitKind::timer || kind == ExitKind::operator_communication))
        cancel(CancelCode::illegal_svc, "only a main task may have an IT or OC routine");
}

void enter_exit(Task& task, ExitKind kind) {
    const ExitEntry entry = entry_of(task, kind);
    const std::int32_t routine = entry.routine().get();
    const ExitSaveArea area = checked_save_area(task, entry.save_area().get());
    area.psw().set(task.state.psw.pack());
    for (std::uint32_t number = 0; number < task.state.gr.size(); ++number)
        area.gr(number).set(task.state.gr[number]);
    entry.routine().set(-routine);
    task.state.psw.address = Address(static_cast<std::uint32_t>(routine));
}

void clear_exit(Task& task, ExitKind kind) {
    task.storage().fill(entry_of(task, kind).address(), ExitEntry::size, 0);
}

void clear_interruption_exits(Task& task) {
    clear_exit(task, ExitKind::program_check);
    clear_exit(task, ExitKind::operator_communication);
    task.system.timer.release(task);
    task.exits_due.clear();
}

auto first_due(const Task& task) {
    return std::ranges::find_if(task.exits_due,
                                [&](ExitKind kind) { return exit_state(task, kind) == ExitState::ready; });
}

/// What the operator, a limit or a main task has ended must stay ended.
void recover(Task& task) {
    if (!task.is_main() || task.termination.code == CancelCode::operator_intervention)
        cancel(CancelCode::illegal_svc, "EXIT AB cannot undo this cancellation");
    task.pib.flags().turn_off(Pib::in_abnormal_exit);
    task.termination = {};
}

} // namespace

void set_exit(Task& task, ExitKind kind) {
    require_right_to(task, kind);
    const Address routine(task.state.gr[0]);
    const Address save_area(task.state.gr[1]);
    if (routine != Address())
        checked_save_area(task, save_area);
    const ExitEntry entry = entry_of(task, kind);
    entry.routine().set(static_cast<std::int32_t>(routine.value()));
    entry.save_area().set(save_area);
}

void leave_exit(Task& task, ExitKind kind) {
    require_right_to(task, kind);
    const ExitEntry entry = entry_of(task, kind);
    const bool abnormal = kind == ExitKind::abnormal_end;
    const bool inside =
        abnormal ? task.pib.flags().test(Pib::in_abnormal_exit) : exit_state(task, kind) != ExitState::absent;
    if (!inside || task.in_transient)
        cancel(CancelCode::illegal_svc, "EXIT was issued outside a routine that STXIT has named");
    if (abnormal) {
        recover(task);
    } else {
        const ExitSaveArea area = checked_save_area(task, entry.save_area().get());
        task.state.psw = restored_psw(task, area.psw().get());
        for (std::uint32_t number = 0; number < task.state.gr.size(); ++number)
            task.state.gr[number] = area.gr(number).get();
    }
    entry.routine().set(static_cast<std::int32_t>(std::abs(std::int64_t{entry.routine().get()})));
}

void clear_exits(Task& task) {
    clear_interruption_exits(task);
    clear_exit(task, ExitKind::abnormal_end);
}

ExitState exit_state(const Task& task, ExitKind kind) {
    const ExitEntry entry = entry_of(task, kind);
    if (entry.routine().get() == 0 || entry.tecb_mark().get() < 0)
        return ExitState::absent;
    return entry.routine().get() > 0 ? ExitState::ready : ExitState::running;
}

void call_exit(Task& task, ExitKind kind) {
    if (exit_state(task, kind) == ExitState::absent || std::ranges::count(task.exits_due, kind) != 0)
        return;
    task.exits_due.push_back(kind);
    task.wake(Awaited::event);
    task.wake(Awaited::any_event);
}

bool exit_is_due(const Task& task) {
    return first_due(task) != task.exits_due.end() && !owns_transient_area(task);
}

void take_due_exit(Task& task) {
    if (!exit_is_due(task))
        return;
    const ExitKind kind = *first_due(task);
    std::erase(task.exits_due, kind);
    enter_exit(task, kind);
}

void take_program_check(Task& task) {
    task.system.nucleus.low_core().program_old_psw().set(task.state.psw.pack());
    if (owns_transient_area(task) || exit_state(task, ExitKind::program_check) != ExitState::ready)
        throw explain_program_check(task.state.psw);
    enter_exit(task, ExitKind::program_check);
}

bool enter_abnormal_exit(Task& task, const Termination& ending) {
    constexpr ExitKind kind = ExitKind::abnormal_end;
    const bool own_wish = !ending.in_lta && (ending.code == CancelCode::program_request ||
                                             ending.code == CancelCode::canceled_with_subtasks);
    // A transient may have named a save area that the program's key does not reach.
    const Address save_area = entry_of(task, kind).save_area().get();
    if (!is_failure(ending.code) || own_wish || exit_state(task, kind) != ExitState::ready ||
        !task.storage().may_store(save_area, ExitSaveArea::size, task.state.psw.key))
        return false;
    clear_interruption_exits(task);
    enter_exit(task, kind);
    task.state.gr[0] = static_cast<Byte>(ending.code);
    task.state.gr[1] = save_area.value();
    task.pib.flags().turn_on(Pib::in_abnormal_exit);
    task.next_program.reset();
    task.termination = ending;
    task.system.trace(task, "enter the AB exit for code {:02X}", task.state.gr[0]);
    return true;
}

} // namespace deckhand::kernel

#include "kernel/subtasks.hpp"

#include "kernel/ending.hpp"
#include "kernel/execution.hpp"
#include "kernel/supervisor.hpp"

namespace deckhand::kernel {
namespace {

struct AttachList : Block {
    using Block::Block;

    auto entry() const { return at<WordAddressField>(0); }
    auto ecb() const { return at<WordAddressField>(4); }
    auto abnormal_save_area() const { return at<WordAddressField>(8); }
};

void post_ecb(Supervisor& system, Ecb ecb, Byte flags) {
    ecb.flags().turn_on(flags);
    system.announce(ecb.address());
}

Routine<> run_subtask(Task& task) {
    const bool canceled = co_await see_through(task, resume_guest(task));
    Supervisor& system = task.system;
    task.save_area().subtask().set(Pik::nobody);
    if (const Address ecb = task.pib_extension().ecb().get(); ecb != Address())
        post_ecb(system, Ecb(system.storage, ecb),
                 canceled ? Ecb::posted | Ecb::ended_abnormally : Ecb::posted);
    post_ecb(system, system.nucleus.free_pib_ecb(), Ecb::posted);
    system.task(task.id).pib.flags().turn(Pib::has_subtasks, system.subtasks_of(task.id).size() > 1);
    system.wake_all(Awaited::subtasks);
    system.wake_all(Awaited::resource); // It may have ended with one in its hands.
}

Task* subtask_at(const Task& task, Address save_area) {
    for (Task* subtask : task.system.subtasks_of(task.id))
        if (subtask->save_area().address() == save_area)
            return subtask;
    return nullptr;
}

void check_attach(const Task& task, SaveArea save_area, AttachList list) {
    if (!task.is_main() || task.in_transient)
        cancel(CancelCode::illegal_svc, "only a main task's program may ATTACH");
    if (!save_area.address().is_aligned(8))
        cancel(CancelCode::illegal_svc, "the subtask's save area is not on a doubleword",
               "define it as DS 16D");
    task.require_writable(save_area.address(), SaveArea::subtask_size, "subtask's save area");
    if (subtask_at(task, save_area.address()))
        cancel(CancelCode::illegal_svc, "that save area belongs to a subtask that is still attached",
               "WAIT for its ECB first, or give each subtask a save area of its own");
    task.require_writable(list.entry().get(), 1, "subtask's entry point");
    if (list.ecb().get() != Address())
        task.require_writable(list.ecb().get(), Ecb::size, "ECB");
    if (list.abnormal_save_area().get() != Address())
        task.require_writable(list.abnormal_save_area().get(), ExitSaveArea::size, "ABSAVE area");
}

void build_pib(const Task& subtask, const Task& main_task, SaveArea save_area, Address ecb) {
    cpu::Storage& storage = subtask.storage();
    storage.write(subtask.pib.address(), storage.view(main_task.pib.address(), Pib::size));
    storage.write(subtask.pib_extension().address(),
                  storage.view(main_task.pib_extension().address(), Pib::size));
    subtask.pib.flags().turn_off(Pib::has_subtasks | Pib::in_abnormal_exit);
    subtask.pib.save_area().set(save_area.address());
    subtask.pib_extension().ecb().set(ecb);
}

} // namespace

void attach(Task& task) {
    constexpr std::uint32_t sign = 0x80000000;
    Supervisor& system = task.system;
    const SaveArea save_area(task.storage(), Address(task.state.gr[0]));
    const AttachList list(task.storage(), Address(task.state.gr[1]));
    check_attach(task, save_area, list);
    Task* const subtask = system.new_subtask(task.partition);
    if (!subtask) {
        system.nucleus.free_pib_ecb().flags().turn_off(Ecb::posted);
        task.state.gr[1] = sign | system.nucleus.free_pib_ecb().address().value();
        return;
    }

    // The list is read before anything is stored, since the program may have laid one over the other.
    const Address ecb = list.ecb().get();
    build_pib(*subtask, task, save_area, ecb);
    subtask->state = task.state;
    subtask->state.psw.address = list.entry().get();
    subtask->state.gr[1] = task.save_area().address().value();
    if (const Address area = list.abnormal_save_area().get(); area != Address()) {
        const ExitEntry entry = system.nucleus.exit_entry(subtask->pik, ExitKind::abnormal_end);
        entry.routine().set(
            std::max(system.nucleus.exit_entry(task.pik, ExitKind::abnormal_end).routine().get(), 0));
        entry.save_area().set(area);
    }
    if (ecb != Address())
        Ecb(task.storage(), ecb).flags().turn_off(Ecb::posted | Ecb::ended_abnormally);
    save_area.store(subtask->state);
    save_area.subtask().set(subtask->pik);
    task.pib.flags().turn_on(Pib::has_subtasks);
    task.state.gr[0] = (save_area.address() + SaveArea::subtask_size).value();
    task.state.gr[1] &= ~sign;
    system.start(*subtask, run_subtask(*subtask));
}

Routine<> detach(Task& task) {
    if (task.is_subtask())
        throw Termination();
    const Address save_area(task.state.gr[1]);
    Task* const subtask = subtask_at(task, save_area);
    if (!subtask || task.in_transient)
        cancel(CancelCode::illegal_svc, "DETACH in a main task needs the save area of an attached subtask",
               "write DETACH SAVE=area; a subtask that has ended is detached already");
    if (!subtask->terminating())
        subtask->post_cancel({});
    while (subtask_at(task, save_area))
        co_await task.wait(Awaited::subtasks);
}

void post(Task& task) {
    const Ecb ecb(task.storage(), Address(task.state.gr[1]));
    const Address save_area(task.state.gr[0]);
    task.require_writable(ecb.address(), Ecb::size, "ECB");
    if (save_area == Address())
        return post_ecb(task.system, ecb, Ecb::posted);
    ecb.flags().turn_on(Ecb::posted);
    for (Task* other : task.system.tasks())
        if (!other->is_system() && other->save_area().address() == save_area) {
            other->wake(Awaited::event);
            other->wake(Awaited::any_event);
        }
}

void cancel_by_request(Task& task) {
    Supervisor& system = task.system;
    if (task.is_subtask() && task.state.gr[0] != 0) {
        const Termination all{CancelCode::cancel_all, fmt::format("{} issued CANCEL ALL", task.name())};
        for (Task* other : system.tasks())
            if (&other->partition == &task.partition && other != &task && !other->terminating())
                other->post_cancel(all);
    }
    const bool has_subtasks = task.is_main() && !system.subtasks_of(task.id).empty();
    cancel(has_subtasks ? CancelCode::canceled_with_subtasks : CancelCode::program_request,
           "the program issued CANCEL");
}

} // namespace deckhand::kernel

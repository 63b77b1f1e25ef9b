#include "kernel/physical_transients.hpp"

#include "kernel/ending.hpp"
#include "kernel/loader.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/transient_area.hpp"

namespace deckhand::kernel {
namespace {

Routine<> run_chain(Task& task, std::string_view first, std::optional<ErrorEntry> entry) {
    for (NextPhase name(first); name && !(entry && entry->is_free());) {
        const PhaseRef phase = require_phase(task, *name);
        if (!name->starts_with(physical_transient_prefix) || phase->text.size() > Nucleus::pta_size)
            cancel(CancelCode::illegal_svc,
                   fmt::format("{} is not a $$A phase of up to {} bytes", *name, Nucleus::pta_size));
        task.system.trace(task, "SVC 3: load {} at {:06X}", *name, Nucleus::pta().value());
        task.storage().write(Nucleus::pta(), phase->text);
        task.state.gr[0] = entry ? entry->address().value() : 0;
        name = co_await enter_transient(task, phase, Nucleus::pta());
    }
}

/// There is nobody to recover for the recovery routines.
Routine<> run_or_fail(Task& task, std::string_view first, std::optional<ErrorEntry> entry) {
    task.jit().meters = {};
    const Termination ending = co_await outcome_of(task, run_chain(task, first, entry));
    if (is_failure(ending.code) && !task.system.stopping())
        throw SystemFailure(Failure::physical_transient, "a physical transient failed: " + ending.reason);
}

} // namespace

Routine<> run_physical_transients(Task& task) {
    ErrorQueue& errors = task.system.errors;
    for (;;) {
        if (const std::optional<ErrorEntry> entry = errors.next()) {
            co_await run_or_fail(task, errors.has_asked(*entry) ? "$$ANERRR" : "$$ANERRA", entry);
            errors.finish_with(*entry);
        } else if (std::exchange(task.system.desk.insisting, false)) {
            co_await run_or_fail(task, "$$ANERRZ", std::nullopt);
        } else {
            co_await task.wait(Awaited::error);
        }
    }
}

} // namespace deckhand::kernel

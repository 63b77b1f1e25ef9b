#include "kernel/subroutine.hpp"

#include "kernel/iocs/logic_module.hpp"
#include "kernel/supervisor.hpp"

namespace deckhand::kernel {
namespace {

constexpr std::uint32_t gates = static_cast<std::uint32_t>(Gate::back) + 1;

struct GateCode : Block {
    using Block::Block;
    static constexpr std::uint32_t size = 12;

    auto number() const { return at<Field<Gate>>(2); }
    auto phase() const { return at<NameField>(4); }
};

/// Thrown when a routine FETCHes a phase, and so will never return.
struct Abandoned {
    Flow flow;
};

} // namespace

Address LoadedSubroutine::address_of(Gate wanted) const {
    return origin + static_cast<std::uint32_t>(wanted) * GateCode::size;
}

Address LoadedSubroutine::work_area() const {
    return origin + gates * GateCode::size;
}

Routine<> LoadedSubroutine::call(Task& task, Address routine) const {
    task.state.gr[14] = address_of(Gate::back).value();
    task.state.psw.address = routine;
    task.awaits_return = true;
    const Flow flow = co_await run_guest(task);
    task.awaits_return = false;
    if (flow != Flow::returned)
        throw Abandoned{flow};
}

Bytes subroutine_image(std::string_view name) {
    Bytes image(gates * GateCode::size + LoadedSubroutine::work_size);
    for (std::size_t gate = 0; gate < gates; ++gate) {
        const auto code = std::span(image).subspan(gate * GateCode::size, GateCode::size);
        std::ranges::copy(std::array<Byte, 4>{0x0A, iocs::logic_module_svc, 0, static_cast<Byte>(gate)},
                          code.begin());
        formats::write_text(code.subspan(4), name);
    }
    return image;
}

Routine<Flow> pass_gate(Task& task) {
    const GateCode code(task.storage(), task.state.psw.address - 2);
    const PhaseRef phase = task.region.holds(code.address(), GateCode::size)
                               ? task.system.built_in.find(code.phase().get())
                               : nullptr;
    if (!phase || !phase->subroutine || code.number().get() > Gate::back)
        cancel(CancelCode::illegal_svc,
               "SVC 50 was issued, as a logic module does for a request that it cannot serve");
    const Gate gate = code.number().get();
    if (task.awaits_return && gate == Gate::back)
        co_return Flow::returned;
    if (task.awaits_return || task.in_transient)
        cancel(
            CancelCode::illegal_svc,
            fmt::format("{} cannot be called from a transient, or from one of its own exits", phase->name));
    const LoadedSubroutine loaded{code.address() - static_cast<std::uint32_t>(gate) * GateCode::size, gate};
    task.require_writable(loaded.work_area(), LoadedSubroutine::work_size, "work area of " + phase->name);
    try {
        co_return co_await phase->subroutine(task, loaded);
    } catch (const Abandoned& abandoned) {
        co_return abandoned.flow;
    }
}

} // namespace deckhand::kernel

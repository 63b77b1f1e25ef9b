#include "cpu/translator/x86/gateway.hpp"

#include "cpu/interpreter/run.hpp"
#include "cpu/interpreter/step.hpp"

#include <boost/range/adaptor/reversed.hpp>

namespace deckhand::cpu::translator::x86 {
namespace {

constexpr std::array<Gp, 6> callee_saved = {rbx, rbp, r12, r13, r14, r15};

/// With the return address and the saved registers, this leaves the stack aligned for a call.
constexpr std::size_t frame_size = sizeof(Frame);
static_assert((8 + 8 * callee_saved.size() + frame_size) % 16 == 0);

void fill_frame(Assembler& code, const Byte* base, const CodeOffset* table) {
    const auto set = [&](const Mem& slot, auto value) {
        code.mov(rax, Imm(value));
        code.mov(slot, rax);
    };
    for (ConditionCode each = 0; each <= overflow_code; ++each)
        set(witness_in_frame(each), witnesses[each]);
    set(in_frame(offsetof(Frame, table)), table);
    set(in_frame(offsetof(Frame, code)), base);
}

} // namespace

Gateway emit_gateway(Assembler& code, const Byte* base, const CodeOffset* table) {
    const interpreter::Core& core = code.core();
    const auto here = [&] { return base + code.offset(); };
    const Label unwind = code.newLabel();
    const Label resume = code.newLabel();
    Gateway gateway{};

    gateway.leave = here();
    code.mov(code.in_core(core.resume_address), eax);
    code.mov(code.in_core(core.fuel), fuel.r32());
    code.compute_code(eax);
    code.mov(code.in_core(core.condition_code), al);
    code.bind(unwind);
    code.add(rsp, frame_size);
    for (const Gp& each : boost::adaptors::reverse(callee_saved))
        code.pop(each);
    code.ret();

    gateway.abandon = here();
    code.pop(rax);
    code.test(edx, edx);
    code.jz(unwind);
    code.jmp(resume);

    gateway.enter = here();
    for (const Gp& each : callee_saved)
        code.push(each);
    code.sub(rsp, frame_size);
    fill_frame(code, base, table);
    code.mov(core_base, Imm(&core));
    code.mov(storage_base, Imm(core.bytes));
    code.bind(resume);
    code.movsxd(fuel, code.in_core(core.fuel));
    code.movzx(eax, code.in_core(core.condition_code));
    code.mov(witness, ptr(rsp, rax, 3, offsetof(Frame, witnesses)));
    code.mov(eax, code.in_core(core.resume_address));

    gateway.dispatch = here();
    code.dispatch();
    return gateway;
}

AfterDetour take_detour(interpreter::Core& core, const Detour& detour, Witness before,
                        std::int64_t fuel_before) noexcept {
    core.condition_code = code_of(before);
    core.fuel = 0; // So that a branch returns, and goes on to no block.
    if (detour.decoded != nullptr)
        interpreter::Step(core, *detour.decoded).run_to_the_end();
    else
        interpreter::step_from_storage(core, detour.address);
    core.fuel += static_cast<std::int32_t>(fuel_before) - detour.unpaid_before;

    if (core.reason != Stop::Reason::budget || (core.may_pause && core.fuel <= 0) ||
        !core.resume_address.is_aligned(2)) [[unlikely]]
        return {abandoned, 0};
    core.may_pause = false;
    const Region& region = *detour.region;
    if (core.resume_address != detour.next || !detour.may_rejoin || region.is_dropped ||
        core.mode.program_mask != region.mode.program_mask)
        return {abandoned, 1};
    return {witnesses[core.condition_code], core.fuel + detour.unpaid_after};
}

} // namespace deckhand::cpu::translator::x86

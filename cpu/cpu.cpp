#include "cpu/cpu.hpp"

#include "cpu/interpreter/core.hpp"
#include "cpu/interpreter/run.hpp"
#include "cpu/translator/translator.hpp"

#include <algorithm>
#include <limits>

namespace deckhand::cpu {
namespace {

using interpreter::Core;

void load_state(Core& core, const State& state, std::uint64_t budget) {
    std::ranges::copy(state.gr, core.gr.begin());
    core.fr = state.fr;
    core.condition_code = state.psw.condition_code & 0x3;
    core.mode = {Storage::only(state.psw.key), static_cast<std::uint8_t>(state.psw.program_mask & 0xF)};
    core.resume_address = state.psw.address;
    core.reason = Stop::Reason::budget;
    core.may_pause = true;
    core.instructions = 0;
    core.extra_work = 0;
    core.budget =
        static_cast<std::int64_t>(std::min<std::uint64_t>(budget, std::numeric_limits<std::int64_t>::max()));
}

Stop save_state(const Core& core, State& state, std::uint64_t translated = 0) {
    std::copy_n(core.gr.begin(), state.gr.size(), state.gr.begin());
    state.fr = core.fr;
    state.psw.condition_code = core.condition_code;
    state.psw.program_mask = core.mode.program_mask;
    state.psw.address = core.resume_address;
    if (core.reason != Stop::Reason::budget) {
        state.psw.interruption_code = core.interruption_code;
        state.psw.ilc = core.ilc;
    }
    return {core.reason, core.instructions, core.instructions + core.extra_work, translated};
}

} // namespace

Cpu::Cpu(Storage& storage, TodClock& clock, const Engine& engine)
    : core_(std::make_unique<Core>(storage, clock)) {
    if (engine.kind != Engine::Kind::interpret && has_translator())
        translator_ = std::make_unique<translator::Translator>(*core_, engine);
}

Cpu::~Cpu() = default;

Stop Cpu::run(State& state, std::uint64_t budget) {
    Core& core = *core_;
    load_state(core, state, budget);
    if (translator_)
        return save_state(core, state, translator_->run());
    while (core.is_running())
        interpreter::run_blocks(core);
    return save_state(core, state);
}

Stop Cpu::step(State& state) {
    load_state(*core_, state, 1);
    interpreter::run_one_instruction(*core_);
    return save_state(*core_, state);
}

} // namespace deckhand::cpu

// The System/370 processor, as the supervisor sees it.
#pragma once

#include "cpu/engine.hpp"
#include "cpu/psw.hpp"
#include "cpu/storage.hpp"

#include <array>
#include <cstdint>
#include <memory>

namespace deckhand::cpu {

/// All that the processor knows of one program.
struct State {
    Psw psw;
    std::array<std::uint32_t, 16> gr{};
    std::array<std::uint64_t, 4> fr{}; ///< Floating-point registers 0, 2, 4 and 6.

    bool operator==(const State&) const = default;
};

/// What STCK stores: bit 51 counts microseconds since 1900.
class TodClock {
public:
    virtual ~TodClock() = default;
    virtual std::uint64_t read() = 0;
};

struct Stop {
    enum class Reason { budget, supervisor_call, program_check };

    Reason reason = Reason::budget;
    std::uint64_t instructions = 0; ///< With the interrupted one. EX and its target count as one.
    std::uint64_t work = 0; ///< The budget used: the instructions, and more for those with long operands.
    std::uint64_t translated = 0; ///< How many of the instructions ran as the host's code.
};

namespace interpreter {
struct Core;
}
namespace translator {
class Translator;
}

/// Runs problem-state programs. The storage and the clock must outlive it.
class Cpu {
public:
    Cpu(Storage& storage, TodClock& clock, const Engine& engine = {});
    ~Cpu();

    /// Runs until an interruption, or until `budget` instructions are done and the program then turns back,
    /// or ends an MVCL or CLCL. To turn back is to go on at the same or a lower address, as every loop must.
    /// Instructions with long operands use up budget in proportion to their length.
    ///
    /// After an interruption `state.psw` is the old PSW. Low core is not touched and no new PSW is loaded.
    /// Privileged instructions raise their exception whatever the PSW says; its wait bit is not looked at.
    Stop run(State& state, std::uint64_t budget);

    /// Runs one instruction straight from storage, using no decoded code.
    Stop step(State& state);

private:
    std::unique_ptr<interpreter::Core> core_;
    std::unique_ptr<translator::Translator> translator_; ///< Null if all is interpreted.
};

} // namespace deckhand::cpu

// A processor and its storage, for tests that say what a few instructions must do.
#pragma once

#include "cpu/cpu.hpp"
#include "tests/cpu/engines.hpp"
#include "tests/cpu/machine_code.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <string>
#include <string_view>

namespace deckhand::cpu::reference {

inline Bytes from_hex(std::string_view digits) {
    Bytes bytes;
    for (std::size_t at = 0; at < digits.size(); at += 2)
        bytes.push_back(static_cast<Byte>(std::stoul(std::string(digits.substr(at, 2)), nullptr, 16)));
    return bytes;
}

/// The first 4K needs no base register, so programs and their fields are put there.
inline constexpr std::uint32_t program_origin = 0x400;
inline constexpr std::uint32_t field_a = 0xA00;
inline constexpr std::uint32_t field_b = 0xB00;

inline MachineCode program() {
    return MachineCode(program_origin);
}

/// The suite is run once more with DECKHAND_ENGINE=eager.
inline Engine usual_engine() {
    const char* const name = std::getenv("DECKHAND_ENGINE");
    return name != nullptr && name == eager.name ? eager.engine : interpreting.engine;
}

class Machine final : private TodClock {
public:
    static constexpr std::uint32_t usual_size = 0x10000;
    static constexpr std::uint64_t time_of_day = 0x8126'D60E'4600'0000;
    static constexpr std::uint64_t ample_budget = 10'000'000;

    explicit Machine(std::uint32_t size = usual_size, const Engine& engine = usual_engine())
        : storage(size), cpu(storage, *this, engine) {}

    void put(std::uint32_t address, std::string_view hex) { storage.write(Address(address), from_hex(hex)); }
    void put(const MachineCode& code) { storage.write(Address(code.origin()), code.bytes()); }

    std::string hex(std::uint32_t address, std::uint32_t length) const {
        return fmt::format("{:02X}", fmt::join(storage.view(Address(address), length), ""));
    }

    Stop run_from(std::uint32_t address, std::uint64_t budget = ample_budget) {
        state.psw.address = Address(address);
        return cpu.run(state, budget);
    }

    /// Runs the code, followed by SVC 0. Returns the exception that stopped it, if one did.
    ProgramException run(MachineCode code) {
        put(code.svc(0));
        const Stop stop = run_from(code.origin());
        if (stop.reason == Stop::Reason::budget)
            throw std::runtime_error("the program did not end");
        return ProgramException{stop.reason == Stop::Reason::program_check ? state.psw.interruption_code
                                                                           : std::uint16_t{0}};
    }

    unsigned condition_code() const { return state.psw.condition_code; }

    Storage storage;
    Cpu cpu;
    State state{.psw = {.problem_state = true}};

private:
    std::uint64_t read() override { return time_of_day; }
};

} // namespace deckhand::cpu::reference

// One instruction with everything it may touch, and the two machines that run it.
//
// Both machines have the same storage map. A trial's operands lie in a window across one of its boundaries.
#pragma once

#include "cpu/cpu.hpp"
#include "cpu/opcodes.hpp"
#include "formats/bytes.hpp"

#include <array>
#include <optional>
#include <vector>

namespace deckhand::cpu::reference {

inline constexpr Key own_key{3};
inline constexpr Key foreign_key{5};

inline constexpr Address code_address{0x1000}; ///< A trial's code, followed by SVCs for branches to reach.
inline constexpr std::uint32_t code_size = 16; ///< The instruction, an SVC, and any target of EX.
inline constexpr std::uint32_t landing_size = 32;
inline constexpr Address open_boundary{0x2800}; ///< Between two blocks of the program's own.
inline constexpr Address foreign_block{0x3000}; ///< Between two more.
inline constexpr std::uint32_t window_size = 512;
inline constexpr std::uint32_t free_low_core = 32; ///< How far a window may wrap before it meets the PSWs.

struct Snapshot {
    State state;
    Stop::Reason reason = Stop::Reason::budget;
    Bytes window; ///< Without any part that is outside storage.

    bool operator==(const Snapshot&) const = default;
};

struct Trial {
    std::array<Byte, code_size> code{};
    Address window_address;
    Snapshot before;

    // What the generator knows, for reports and for telling when results may differ.
    Bytes instruction; ///< As executed, so after any EX has modified it.
    Address first_operand;
    Address second_operand;

    bool is_under_execute() const { return code[0] == find_opcode("EX")->first_byte(); }
};

/// How many trials one run of Hercules has room for.
std::size_t batch_capacity(std::uint32_t storage_size);

std::vector<Snapshot> run_trials_on_hercules(const std::vector<Trial>& trials, std::uint32_t storage_size);

class TrialMachine final : private TodClock {
public:
    TrialMachine(std::uint32_t storage_size, const Engine& engine);

    /// How many instructions have run as the host's code.
    std::uint64_t translated() const { return translated_; }

    enum class Mode { blocks, single_steps };
    Snapshot run(const Trial& trial, Mode mode, std::uint64_t time_of_day);

private:
    std::uint64_t read() override { return time_of_day_; }

    Storage storage_;
    Cpu cpu_;
    std::uint64_t translated_ = 0;
    std::uint64_t time_of_day_ = 0;
};

} // namespace deckhand::cpu::reference

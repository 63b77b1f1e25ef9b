// One translation: the host code made from a plan, and the data that the code refers to.
#pragma once

#include "cpu/interpreter/core.hpp"
#include "cpu/translator/facts.hpp"
#include "cpu/translator/recording.hpp"

#include <array>
#include <cstdint>
#include <deque>
#include <vector>

namespace deckhand::cpu::translator {

struct Region;

/// A place in the code cache. The code at 0 goes back to the run loop.
enum class CodeOffset : std::uint32_t { leave };

/// A way into a region. Its code checks what the region assumes there, and if that is not so tries `older`.
struct Entry {
    Address address;
    Region* region = nullptr;
    CodeOffset code{};
    CodeOffset older{};
    Facts assumed;
    RegisterSet untagged = 0;
    Forms watched; ///< If there are any, the first instruction must have one of them.

    /// What the code checks.
    bool fits(const interpreter::Core& core) const;
};

/// An instruction that translated code has the interpreter run: always, or when it meets something unusual.
struct Detour {
    const Region* region = nullptr;
    interpreter::Instruction* decoded = nullptr; ///< If null, it is read from storage.
    Address address;
    Address next;
    bool may_rejoin = true;
    /// What translated code has yet to take from the fuel, on either side of the instruction.
    std::int32_t unpaid_before = 0;
    std::int32_t unpaid_after = 0;
};

struct Region {
    struct Range {
        Address first;
        std::uint32_t length;
    };

    interpreter::Mode mode;
    RegisterSet fickle = 0;     ///< The lesson it was planned with.
    std::vector<Range> sources; ///< What it takes to be unchanging.
    std::vector<Range> data;    ///< Where it stores without looking for code.
    /// It can no longer be entered. It may still be running, until the detour that dropped it returns.
    bool is_dropped = false;

    // The code holds the addresses of these elements.
    std::deque<Entry> entries;
    std::deque<Detour> detours;
    std::deque<std::array<interpreter::Instruction, 3>> decoded;
};

} // namespace deckhand::cpu::translator

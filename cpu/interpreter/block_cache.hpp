// Decoded code, kept as blocks.
//
// A block is a row of `Instruction`s with one way in. It runs on through conditional branches, stops after an
// instruction that never falls through, and is closed by an exit to the address that follows it. Blocks may
// overlap. They are laid end to end in an arena of fixed size, which starts afresh when it is full.
#pragma once

#include "cpu/code_map.hpp"
#include "cpu/interpreter/instruction.hpp"
#include "cpu/opcodes.hpp"
#include "cpu/pages.hpp"
#include "cpu/storage.hpp"

#include <cstdint>

namespace deckhand::cpu::interpreter {

class BlockCache final : private CodeObserver {
public:
    static constexpr Byte longest_block = 64; ///< In instructions.
    static constexpr std::uint32_t most_block_bytes = longest_block * longest_instruction;
    static constexpr std::uint32_t capacity = 1U << 19; ///< In `Instruction`s.

    explicit BlockCache(Storage& storage);
    ~BlockCache();

    /// The block that starts at `address`; if there is none, an `Instruction` with some other address.
    Instruction& find(Address address) const { return arena_[starts_[address.value() / 2]]; }

    /// Decodes a block at an even address inside storage. No handler may be running.
    Instruction& build(Address address);

    /// Fills in all but the handler and the operand fields.
    void place(Instruction& instruction, Address address, std::uint32_t length, Byte ordinal) const {
        instruction.link = arena_.data();
        instruction.address = address.value();
        instruction.length = static_cast<Byte>(length);
        instruction.ordinal = ordinal;
    }

    /// Makes the exit that closes a block after `last`.
    void place_exit(Instruction& exit, const Instruction& last) const;

private:
    void forget(Address first, std::uint32_t length) override;
    void retire(Instruction& first);
    void start_afresh();

    Storage& storage_;
    SparseArray<Instruction> arena_;    ///< The first element stands for "no block".
    SparseArray<std::uint32_t> starts_; ///< For each halfword, where in the arena its block is.
    std::uint32_t used_ = 0;
};

} // namespace deckhand::cpu::interpreter

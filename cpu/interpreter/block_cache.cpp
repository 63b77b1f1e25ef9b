#include "cpu/interpreter/block_cache.hpp"

#include "cpu/interpreter/decoder.hpp"
#include "cpu/interpreter/fresh.hpp"
#include "cpu/interpreter/step.hpp"
#include "cpu/opcodes.hpp"

#include <algorithm>

namespace deckhand::cpu::interpreter {
namespace {

/// Each instruction may bring a slot, and the exit takes one more.
constexpr std::uint32_t most_block_elements = 2 * BlockCache::longest_block + 1;

void leave_block(Step step) {
    step.leave_before();
}

void leave_block_at_wrap(Step step) {
    step.leave_before(true);
}

/// An exit is the one element of a block with no length.
Instruction* find_exit(Instruction* element) {
    while (element->length != 0)
        ++element;
    return element;
}

} // namespace

BlockCache::BlockCache(Storage& storage) : storage_(storage), arena_(capacity), starts_(Address::space / 2) {
    arena_[used_++].address = Instruction::retired;
    storage_.code().attach(*this);
}

BlockCache::~BlockCache() {
    storage_.code().detach(*this);
}

void BlockCache::place_exit(Instruction& exit, const Instruction& last) const {
    place(exit, Address(last.address) + last.length, 0, static_cast<Byte>(last.ordinal + 1));
    exit.handler = exit.address > last.address ? leave_block : leave_block_at_wrap;
}

Instruction& BlockCache::build(Address address) {
    if (capacity - used_ < most_block_elements)
        start_afresh();
    const Decoder& decoder = Decoder::instance();
    const std::uint32_t start = used_;
    starts_[address.value() / 2] = start;

    bool ended = false;
    for (Byte ordinal = 1; !ended; ++ordinal) {
        const Byte* const text = storage_.base() + address.value();
        const std::uint32_t length = instruction_length(*text);
        Instruction& instruction = arena_[used_++];
        place(instruction, address, length, ordinal);
        const bool fresh =
            !storage_.contains(address, length) || storage_.code().is_volatile(address, length);
        if (fresh) {
            make_fresh(instruction);
        } else {
            ended = decoder.decode_to_keep(instruction, text);
            storage_.code().mark_decoded(address, length);
        }
        if (fresh || decoder.needs_slot(*text))
            place(arena_[used_++], address, length, ordinal);
        ended = ended || ordinal == longest_block || !storage_.contains(address, length + 2);
        address += length;
    }
    place_exit(arena_[used_], arena_[used_ - 1]);
    ++used_;
    return arena_[start];
}

void BlockCache::forget(Address first, std::uint32_t length) {
    const std::uint32_t earliest = first.value() - std::min(first.value(), most_block_bytes);
    for (std::uint32_t at = earliest & ~1U; at < first.value() + length; at += 2) {
        if (starts_[at / 2] == 0)
            continue;
        Instruction& block = arena_[starts_[at / 2]];
        if (at + (Address(find_exit(&block)->address) - Address(at)) > first.value())
            retire(block);
    }
}

/// The block may be the one that is running. Turning all of it into exits lets the current instruction
/// finish and the next be looked up anew, so no handler need ask whether its store hit code.
void BlockCache::retire(Instruction& first) {
    starts_[first.address / 2] = 0;
    first.address |= Instruction::retired;
    std::for_each(&first, find_exit(&first), [this](Instruction& element) {
        element.handler = leave_block;
        element.link = arena_.data();
    });
}

void BlockCache::start_afresh() {
    starts_.zero(0, storage_.size() / 2);
    used_ = 1;
}

} // namespace deckhand::cpu::interpreter

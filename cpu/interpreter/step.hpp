// One instruction being executed: its registers, its storage operands, and where control goes next.
#pragma once

#include "cpu/interpreter/core.hpp"
#include "cpu/interpreter/instruction.hpp"
#include "cpu/lanes.hpp"

#include <algorithm>
#include <cstdint>
#include <span>

namespace deckhand::cpu::interpreter {

/// Where a storage operand lies.
struct Field {
    Address address;
    std::uint32_t length;
};

/// Two pointers, which stay in host registers from one handler to the next.
class Step {
public:
    Step(Core& core, Instruction& instruction) : core_(&core), instruction_(&instruction) {}

    Core& core() const { return *core_; }
    const Instruction& operator*() const { return *instruction_; }
    const Instruction* operator->() const { return instruction_; }
    Sighting& sighting() const { return instruction_->sighting; }
    Instruction& slot() const { return instruction_[1]; }

    // Registers

    std::uint32_t& gr(unsigned number) const { return core_->gr[number]; }
    std::uint32_t& r1() const { return gr(instruction_->r1); }
    std::uint32_t& r2() const { return gr(instruction_->r2); }
    std::uint32_t& r3() const { return r2(); }

    std::uint64_t pair(unsigned even) const { return std::uint64_t{gr(even)} << 32 | gr(even + 1); }
    void set_pair(unsigned even, std::uint64_t value) const {
        gr(even) = static_cast<std::uint32_t>(value >> 32);
        gr(even + 1) = static_cast<std::uint32_t>(value);
    }

    void set_code(ConditionCode code) const { core_->condition_code = code; }

    /// Sets a code that may say "overflow", and interrupts for that if the program mask has `mask_bit` on.
    void set_code(ConditionCode code, std::uint8_t mask_bit, ProgramException overflow) const {
        set_code(code);
        if (code == overflow_code && (core_->mode.program_mask & mask_bit) != 0) [[unlikely]]
            interrupt(overflow);
    }

    // Addresses

    Address first_address() const { return Address(gr(instruction_->base1) + instruction_->displacement1); }
    Address second_address() const { return Address(gr(instruction_->base2) + instruction_->displacement2); }
    Address indexed_address() const {
        return Address(gr(instruction_->base1) + gr(instruction_->index) + instruction_->displacement1);
    }
    Address address() const { return Address(instruction_->address); }
    Address next_address() const { return Address(instruction_->address + instruction_->length); }

    /// Of an SS instruction with one length.
    std::uint32_t field_length() const { return instruction_->immediate + 1U; }

    // Storage. An operand is 1 to 2048 bytes, and contiguous on the host even when it wraps.

    Byte* host(Address address) const { return core_->bytes + address.value(); }
    bool reaches(Address address, std::uint32_t length) const {
        return address.value() + length <= core_->reach;
    }

    void require(Address address, std::uint32_t length) const {
        if (!reaches(address, length)) [[unlikely]]
            interrupt(ProgramException::addressing);
    }

    ByteView readable(Address address, std::uint32_t length) const {
        require(address, length);
        return {host(address), length};
    }

    /// As much as exists of an operand that the instruction may not need all of.
    ByteView readable_part(Address address, std::uint32_t length) const {
        const std::uint32_t first = std::min(address.value(), core_->reach);
        return {core_->bytes + first, std::min(length, core_->reach - first)};
    }

    std::span<Byte> writable(Address address, std::uint32_t length) const {
        if (!core_->is_plain_data(address, length)) [[unlikely]]
            prepare_store(*this, address, length);
        return {host(address), length};
    }

    template <class Value>
    Value fetch(Address address) const {
        return load_big<Value>(readable(address, sizeof(Value)).data());
    }

    /// Counts a long operand against the budget.
    void add_work(std::uint32_t instructions) const {
        core_->extra_work += instructions;
        core_->fuel -= static_cast<std::int32_t>(instructions);
    }

    /// How many bytes are moved or compared in about the time of one instruction.
    static constexpr std::uint32_t bytes_per_work = 32;

    /// What moving or comparing a field adds, however it is done: the engines must agree on it.
    static constexpr std::uint32_t work_of_field(std::uint32_t length) {
        return (length - 1) / bytes_per_work;
    }
    static constexpr std::uint32_t work_of_lookups(std::uint32_t count) { return count / 4; }

    /// Starts the handlers. When they return, the core says why.
    void run_to_the_end() const {
        try {
            run();
        } catch (const ProgramCheck&) {
        }
    }

    // Control. A handler ends with exactly one of these.

    void run() const { instruction_->handler(*this); }
    void next() const { Step(*core_, instruction_[1]).run(); }
    void branch(Address target) const { transfer(target, instruction_->ordinal, address().value() + 1); }

    /// Leaves the block without executing this instruction, for the block that starts with it.
    void leave_before(bool has_wrapped = false) const {
        transfer(address(), instruction_->ordinal - 1, has_wrapped ? Address::space : 0);
    }

    /// Whether the fuel has run out, with this instruction done.
    bool is_exhausted() const { return core_->fuel <= instruction_->ordinal; }

    /// Returns to the run loop with this instruction done.
    void pause(bool may_end_slice = true) const {
        core_->fuel -= instruction_->ordinal;
        core_->resume_address = next_address();
        core_->may_pause = may_end_slice;
    }

    void stop(Stop::Reason reason, std::uint16_t interruption_code) const {
        core_->reason = reason;
        core_->interruption_code = interruption_code;
        core_->ilc = instruction_->length / 2;
        pause();
    }

    [[noreturn]] void interrupt(ProgramException exception) const { raise(*this, exception); }

private:
    /// A target below `onward` is a turn back.
    void transfer(Address target, int executed, std::uint32_t onward) const {
        core_->fuel -= executed;
        // Following the link, and only checking it, lets the host run ahead of the address calculation.
        Instruction* block = instruction_->link;
        if (block->address != target.value()) [[unlikely]] {
            block = instruction_->link = &core_->blocks.find(target);
            if (block->address != target.value())
                return resume_at(target, onward);
        }
        Byte& visits = core_->visits[target.value() / 2];
        if (core_->fuel <= 0 || visits >= core_->hot) [[unlikely]]
            return resume_at(target, onward);
        ++visits;
        Step(*core_, *block).run();
    }

    void resume_at(Address target, std::uint32_t onward) const {
        core_->resume_address = target;
        core_->may_pause = target.value() < onward;
    }

    // These take the step by value: were its address taken, handlers could not end in a jump.
    [[noreturn, gnu::cold]] static void raise(Step step, ProgramException exception);
    [[gnu::cold]] static void prepare_store(Step step, Address address, std::uint32_t length);

    Core* core_;
    Instruction* instruction_;
};

/// The handler for an instruction that does `Operation`, on the values of any `Operands`, and goes on.
template <auto Operation, auto... Operands>
[[gnu::flatten]] void perform(Step step) {
    Operation(step, Operands(step)...);
    step.next();
}

template <auto Operation, auto Target, auto... Operands>
[[gnu::noinline, gnu::cold]] void store_carefully(Step step) {
    const Field field = Target(step);
    Operation(step, step.writable(field.address, field.length), Operands(step)...);
    step.next();
}

/// The same for an `Operation` that changes the bytes of the field `Target`. The unusual cases are left to
/// another handler, so that this one calls nothing and has no registers to save.
template <auto Operation, auto Target, auto... Operands>
[[gnu::flatten]] void perform_store(Step step) {
    const Field field = Target(step);
    if (!step.core().is_plain_data(field.address, field.length)) [[unlikely]]
        return store_carefully<Operation, Target, Operands...>(step);
    Operation(step, std::span(step.host(field.address), field.length), Operands(step)...);
    step.next();
}

/// The target of an RX instruction.
template <class Value>
Field indexed_field(Step step) {
    return {step.indexed_address(), sizeof(Value)};
}

} // namespace deckhand::cpu::interpreter

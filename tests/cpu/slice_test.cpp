// Budgets, instruction counts, and programs too large to keep decoded.
#include "cpu/interpreter/block_cache.hpp"
#include "tests/cpu/machine.hpp"

#include <gtest/gtest.h>

namespace deckhand::cpu::reference {
namespace {

using interpreter::BlockCache;

TEST(Slice, CountsEachInstructionOnceWhateverTheBudget) {
    constexpr std::uint32_t passes = 700;
    for (const std::uint64_t budget : {1U, 2U, 7U, 1000U, 1'000'000U}) {
        Machine machine;
        machine.put(MachineCode(field_a).rx("LA", 1, {1, 1}));
        machine.put(program().rx("EX", 0, {field_a}).rr("LR", 3, 1).rx("BCT", 2, {program_origin}).svc(0));
        machine.state.gr[2] = passes;
        Stop stop = machine.run_from(program_origin, budget);
        std::uint64_t instructions = stop.instructions;
        while (stop.reason == Stop::Reason::budget) {
            ASSERT_GE(stop.instructions, budget);
            ASSERT_LT(stop.instructions, budget + BlockCache::longest_block);
            stop = machine.cpu.run(machine.state, budget);
            instructions += stop.instructions;
        }
        EXPECT_EQ(instructions, 3 * passes + 1);
        EXPECT_EQ(machine.state.gr[3], passes);
    }
}

TEST(Slice, CountsTheInterruptedInstruction) {
    Machine machine;
    machine.put(program().rr("LR", 1, 1).rr("LR", 1, 1).rr("DR", 2, 4).rr("LR", 1, 1));
    EXPECT_EQ(machine.run_from(program_origin).instructions, 3);
}

TEST(Slice, NoBudgetRunsNothing) {
    Machine machine;
    machine.put(program().svc(1));
    const Stop stop = machine.run_from(program_origin, 0);
    EXPECT_EQ(stop.reason, Stop::Reason::budget);
    EXPECT_EQ(stop.instructions, 0);
    EXPECT_EQ(machine.state.psw.address, Address(program_origin));
}

TEST(Slice, StepRunsOneInstruction) {
    Machine machine;
    machine.put(program().rx("LA", 1, {1}).rx("LA", 1, {2}));
    machine.state.psw.address = Address(program_origin);
    EXPECT_EQ(machine.cpu.step(machine.state).instructions, 1);
    EXPECT_EQ(machine.state.gr[1], 1);
    EXPECT_EQ(machine.state.psw.address, Address(program_origin + 4));
}

TEST(Slice, EndsInAnEndlessLoop) {
    for (const MachineCode& loop :
         {program().rx("BC", 15, {program_origin}), program().rx("EX", 0, {field_a}),
          program().si("MVI", {program_origin + 5}, 0xF0).rx("BC", 0, {program_origin})}) {
        Machine machine;
        machine.put(MachineCode(field_a).rx("BC", 15, {program_origin}));
        machine.put(loop);
        const Stop stop = machine.run_from(program_origin, 100'000);
        EXPECT_EQ(stop.reason, Stop::Reason::budget);
        EXPECT_LT(stop.instructions, 100'000 + BlockCache::longest_block);
    }
}

TEST(Slice, LongOperandsUseItUp) {
    for (const std::string_view mnemonic : {"MVCL", "CLCL"}) {
        Machine machine(2 << 20);
        machine.put(field_a, "00010000001000000000000000000000"); // A megabyte against padding.
        MachineCode code = program();
        for (int copy = 0; copy < 20; ++copy)
            code.rs("LM", 2, 5, {field_a}).rr(mnemonic, 2, 4);
        machine.put(code);
        const Stop stop = machine.run_from(program_origin, 1000);
        EXPECT_EQ(stop.instructions, 2);
        EXPECT_GE(stop.work, 1000);
        EXPECT_EQ(machine.state.psw.address, Address(program_origin + 6));
    }
}

TEST(Slice, ALoopOfLongFieldsOverrunsByOneBlockAtMost) {
    Machine machine;
    machine.put(program().ss("TR", {field_a}, 256, {field_b}).rx("BC", 15, {program_origin}));
    const Stop stop = machine.run_from(program_origin, 1000);
    EXPECT_LT(stop.instructions, 100);
    EXPECT_GE(stop.work, 1000);
    EXPECT_LT(stop.work, 1000 + 256);
}

TEST(BlockCache, RunsAProgramLargerThanItself) {
    constexpr std::uint32_t length = BlockCache::capacity + BlockCache::capacity / 4;
    constexpr std::uint32_t start = 0x1000;
    Machine machine(4 << 20);
    const Bytes add = MachineCode().rr("ALR", 1, 4).bytes();
    for (std::uint32_t at = 0; at < length; ++at)
        machine.storage.write(Address(start + 2 * at), add);
    machine.put(MachineCode(start + 2 * length).rr("BCTR", 2, 3).svc(0));
    machine.state.gr = {0, 0, 2, start, 1};
    EXPECT_EQ(machine.run_from(start).instructions, 2 * (length + 1) + 1);
    EXPECT_EQ(machine.state.gr[1], 2 * length);
}

TEST(BlockCache, OutlastsAnyNumberOfReloads) {
    Machine machine;
    MachineCode code = program();
    for (int copy = 1; copy < BlockCache::longest_block; ++copy)
        code.rx("LA", 1, {0, 1});
    machine.put(code.svc(0));
    constexpr std::uint32_t reloads = 2 * BlockCache::capacity / BlockCache::longest_block;
    for (std::uint32_t reload = 0; reload < reloads; ++reload) {
        machine.storage.fill(Address(program_origin + 3), 1, static_cast<Byte>(reload % 2));
        machine.run_from(program_origin);
    }
    EXPECT_EQ(machine.state.gr[1], reloads / 2);
}

} // namespace
} // namespace deckhand::cpu::reference

// A program always runs what is in storage, however lately it was put there.
#include "tests/cpu/machine.hpp"

#include <gtest/gtest.h>

namespace deckhand::cpu::reference {
namespace {

constexpr std::string_view load_7_into_1 = "41100007";

TEST(SelfModifying, EveryKindOfStoreChangesTheNextInstruction) {
    // Each store lies just before the victim, and turns it from LA 1,0 into LA 1,X'00C'.
    constexpr std::uint32_t victim = program_origin + 8;
    const std::vector<MachineCode> stores = {
        MachineCode().si("MVI", {victim + 3}, 0x0C),
        MachineCode().si("OI", {victim + 3}, 0x0C),
        MachineCode().rx("STC", 4, {victim + 3}),
        MachineCode().rx("STH", 4, {victim + 2}),
        MachineCode().rx("ST", 4, {victim}),
        MachineCode().rx("STE", 0, {victim}),
        MachineCode().rs("STM", 3, 4, {victim - 4}),
        MachineCode().rs("STCM", 4, 1, {victim + 3}),
        MachineCode().rs("CS", 3, 4, {victim}),
        MachineCode().ss("MVC", {victim + 3}, 1, {field_a}),
        MachineCode().ss("XC", {victim + 3}, 1, {field_a}),
        MachineCode().ss("TR", {victim + 3}, 1, {field_a}),
        MachineCode().ss("MVCIN", {victim + 3}, 1, {field_a}),
        MachineCode().ss("ZAP", {victim + 3}, 1, {field_a}, 1),
        MachineCode().ss("PACK", {victim + 3}, 1, {field_a + 1}, 1),
        MachineCode().rr("MVCL", 6, 8),
        MachineCode().rx("EX", 0, {field_b}),
    };
    for (const MachineCode& store : stores) {
        Machine machine;
        machine.put(field_a, "0CC0");
        machine.put(MachineCode(field_b).si("MVI", {victim + 3}, 0x0C));
        machine.state.gr = {0, 0, 0, 0x4110'0000, 0x4110'000C, 0, victim + 3, 1, field_a, 1};
        machine.state.fr[0] = 0x4110'000C'0000'0000;
        machine.put(MachineCode(victim).rx("LA", 1, {0}).svc(0));
        const auto start = static_cast<std::uint32_t>(victim - store.bytes().size());
        machine.storage.write(Address(start), store.bytes());
        EXPECT_EQ(machine.run_from(start).instructions, 3);
        EXPECT_EQ(machine.state.gr[1], 0x0C) << machine.hex(start, 1);
    }
}

TEST(SelfModifying, AStoreOfAnyLengthFindsTheOneInstructionUnderIt) {
    // The routine is a lone SVC 1 at the edge of a 2K block. The field covers it and makes it SVC 2.
    constexpr std::uint32_t routine = 0x800;
    for (unsigned length = 1; length <= 256; ++length) {
        for (const unsigned offset : {0U, length / 2, length - 1}) {
            Machine machine;
            machine.put(routine, "0A01");
            machine.run_from(routine);
            machine.put(field_b + offset - 1, "0A02");
            machine.run(program().ss("MVC", {routine + 1 - offset}, length, {field_b}));
            machine.run_from(routine);
            ASSERT_EQ(machine.state.psw.interruption_code, 2) << length << " bytes, at " << offset;
        }
    }
}

TEST(SelfModifying, AnInstructionThatOverwritesItselfFinishesAsItWasFetched) {
    Machine machine;
    machine.put(field_a, "FFFFFFFFFFFF" + std::string(load_7_into_1));
    EXPECT_EQ(machine.run(program().ss("MVC", {program_origin}, 10, {field_a}).rx("LA", 1, {1})),
              ProgramException::none);
    EXPECT_EQ(machine.state.gr[1], 7);
}

TEST(SelfModifying, ALoopFlipsItsOwnBranchMask) {
    Machine machine;
    machine.state.gr[2] = 5001;
    machine.run(program()
                    .si("XI", {program_origin + 5}, 0xF0)
                    .rx("BC", 0, {program_origin + 12})
                    .rx("LA", 1, {1, 1})
                    .rx("BCT", 2, {program_origin}));
    EXPECT_EQ(machine.state.gr[1], 2500);
}

TEST(SelfModifying, OneInstructionBecomesTwoAndBack) {
    Machine machine;
    machine.put(field_a, "5B230A32"); // The difference between LA 1,1(,1) and AR 3,3 twice.
    machine.state.gr = {0, 0, 20, 1};
    machine.run(program()
                    .ss("XC", {program_origin + 6}, 4, {field_a})
                    .rx("LA", 1, {1, 1})
                    .rx("BCT", 2, {program_origin}));
    EXPECT_EQ(machine.state.gr[1], 10);
    EXPECT_EQ(machine.state.gr[3], 1U << 20);
}

TEST(SelfModifying, APatchIsSeenAfterALongQuietSpell) {
    // The outer loop sets the increment to 10, 9 ... 1, and the inner one adds it 3000 times.
    Machine machine;
    machine.state.gr[2] = 10;
    machine.run(program()
                    .rx("STC", 2, {program_origin + 11})
                    .rx("LA", 3, {3000})
                    .rx("LA", 1, {0, 1})
                    .rx("BCT", 3, {program_origin + 8})
                    .rx("BCT", 2, {program_origin}));
    EXPECT_EQ(machine.state.gr[1], 55 * 3000);
}

TEST(SelfModifying, ExecuteReadsItsTargetEachTime) {
    Machine machine;
    machine.put(MachineCode(field_a).rx("LA", 1, {0, 1}));
    machine.state.gr[2] = 10;
    machine.run(program().rx("STC", 2, {field_a + 3}).rx("EX", 0, {field_a}).rx("BCT", 2, {program_origin}));
    EXPECT_EQ(machine.state.gr[1], 55);
}

TEST(SelfModifying, TheHostReplacesCodeThatHasRun) {
    Machine machine;
    machine.put(program().rx("BC", 15, {field_a}));
    machine.put(MachineCode(field_a).rx("LA", 1, {1}).svc(0));
    const auto result = [&] {
        machine.run_from(program_origin);
        return machine.state.gr[1];
    };
    EXPECT_EQ(result(), 1);
    machine.put(field_a, load_7_into_1);
    EXPECT_EQ(result(), 7);
    machine.storage.fill(Address(field_a + 3), 1, 9);
    EXPECT_EQ(result(), 9);
    machine.storage.clear(Address(field_a + 3), 1);
    EXPECT_EQ(result(), 0);
}

TEST(SelfModifying, TheHostClearsAWholePartition) {
    Machine machine(1 << 20);
    const MachineCode code = MachineCode(0x8'0000).rr("LR", 1, 1);
    EXPECT_EQ(machine.run(code), ProgramException::none);
    machine.storage.clear(Address(0x6000), 0xF'0000);
    machine.run_from(code.origin());
    EXPECT_EQ(ProgramException{machine.state.psw.interruption_code}, ProgramException::operation);
}

} // namespace
} // namespace deckhand::cpu::reference

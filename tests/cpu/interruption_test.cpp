// Old PSWs, and what happens at the edges of storage and of a program's key.
#include "tests/cpu/machine.hpp"

#include <gtest/gtest.h>

namespace deckhand::cpu::reference {
namespace {

using enum ProgramException;

TEST(Psw, FieldsLieWhereTheManualPutsThem) {
    const Psw psw{.system_mask = 0xFE,
                  .key = Key{3},
                  .machine_check = true,
                  .problem_state = true,
                  .interruption_code = 0x1234,
                  .ilc = 2,
                  .condition_code = 1,
                  .program_mask = 0xC,
                  .address = Address(0xABCDEF)};
    EXPECT_EQ(psw.pack(), 0xFE35'1234'9CAB'CDEF);
    EXPECT_EQ(Psw::unpack(0xFE35'1234'9CAB'CDEF), psw);
    EXPECT_EQ(Psw{.wait = true}.pack(), 0x0002'0000'0000'0000);
}

TEST(OldPsw, PointsPastTheInstructionAndGivesItsLength) {
    Machine machine;
    machine.run(program().rr("LR", 1, 1).svc(14));
    EXPECT_EQ(machine.state.psw.pack(), 0x0001'000E'4000'0404);
    machine.run(program().rr("LR", 1, 1).rx("D", 2, {field_a}));
    EXPECT_EQ(machine.state.psw.pack(), 0x0001'0009'8000'0406);
    machine.run(program().rr("LR", 1, 1).ss("AP", {field_a}, 2, {field_b}, 2));
    EXPECT_EQ(machine.state.psw.pack(), 0x0001'0007'C000'0408);
}

TEST(OldPsw, DescribesTheExecuteRatherThanItsTarget) {
    Machine machine;
    const MachineCode code = program().rx("EX", 1, {field_a});
    machine.put(MachineCode(field_a).ss("AP", {field_b}, 2, {field_b}, 2));
    machine.run(code);
    EXPECT_EQ(machine.state.psw.pack(), 0x0001'0007'8000'0404);

    machine.put(MachineCode(field_a).svc(0x20));
    machine.state.gr[1] = 0x0101;
    machine.run(code);
    EXPECT_EQ(machine.state.psw.pack(), 0x0001'0021'8000'0404);

    machine.put(MachineCode(field_a).rx("EX", 0, {field_b}));
    machine.run(code);
    EXPECT_EQ(machine.state.psw.pack(), 0x0001'0003'8000'0404);
}

TEST(OldPsw, EveryUnassignedOpcodeIsAnOperationException) {
    Machine machine;
    for (unsigned first = 0; first <= 0xFF; ++first) {
        // X'B2FF' is unassigned too. The others with two-byte codes are not told apart by their second byte.
        const auto opcode = static_cast<Byte>(first);
        if (opcode != 0xB2 && find_opcode(opcode, 0) != nullptr)
            continue;
        const unsigned halfwords = first < 0x40 ? 1 : first < 0xC0 ? 2 : 3;
        EXPECT_EQ(machine.run(program().halfword(first << 8 | 0xFF).halfword(0).halfword(0)), operation);
        EXPECT_EQ(machine.state.psw.ilc, halfwords) << first;
        EXPECT_EQ(machine.state.psw.address.value(), program_origin + 2 * halfwords) << first;
    }
}

TEST(InstructionFetch, FailsWithAnOldPswThatLeadsBackToTheAddress) {
    constexpr std::uint32_t end = Machine::usual_size;
    for (const auto& [target, exception] : {std::pair{field_a + 1, specification},
                                            {end, addressing},
                                            {0xFF'FFFE, addressing},
                                            {end - 2, addressing}}) {
        Machine machine;
        machine.put(end - 2, "4700"); // Half of a four-byte instruction.
        machine.state.gr[1] = target;
        EXPECT_EQ(machine.run(program().rr("BCR", 15, 1)), exception);
        EXPECT_NE(machine.state.psw.ilc, 0);
        EXPECT_EQ((machine.state.psw.address - 2U * machine.state.psw.ilc).value(), target);
    }
}

TEST(InstructionFetch, ReachesTheLastHalfwordOfStorage) {
    Machine machine;
    EXPECT_EQ(machine.run(MachineCode(Machine::usual_size - 6).rx("LA", 1, {7})), none);
    EXPECT_EQ(machine.state.gr[1], 7);
}

TEST(Wrap, InstructionsRunOnFromTheTopOfStorageToTheBottom) {
    Machine machine(Address::space);
    machine.put(0xFF'FFFC, "1B114110"); // SR 1,1 and LA 1,X'123', then SVC 5.
    machine.put(0, "01230A05");
    EXPECT_EQ(machine.run_from(0xFF'FFFC).instructions, 3);
    EXPECT_EQ(machine.state.gr[1], 0x123);
    EXPECT_EQ(machine.state.psw.address, Address(4));

    machine.put(0, "0456");
    machine.run_from(0xFF'FFFC);
    EXPECT_EQ(machine.state.gr[1], 0x456);
}

TEST(Wrap, AddressesHave24Bits) {
    Machine machine(Address::space);
    machine.state.gr = {0, 0x7FFF'FFFE, 0x1122'3344};
    EXPECT_EQ(machine.run(program().rx("ST", 2, {0, 1}).rx("LA", 3, {5, 1}).rx("L", 4, {0, 1})), none);
    EXPECT_EQ(machine.hex(0xFF'FFFE, 2) + machine.hex(0, 2), "11223344");
    EXPECT_EQ(machine.state.gr[3], 3);
    EXPECT_EQ(machine.state.gr[4], 0x1122'3344);
}

TEST(Wrap, DigitsAreRearrangedAcrossTheTopOfStorage) {
    Machine machine(Address::space);
    machine.state.gr[1] = 0xFF'FFFE;
    machine.put(field_a, "12345C");
    machine.put(field_b + 4, "0000000F");
    machine.run(program()
                    .ss("UNPK", {0, 1}, 5, {field_a}, 3)
                    .ss("PACK", {field_b}, 4, {0, 1}, 5)
                    .ss("MVO", {field_b + 4}, 4, {0, 1}, 3));
    EXPECT_EQ(machine.hex(0xFF'FFFE, 2) + machine.hex(0, 3), "F1F2F3F4C5");
    EXPECT_EQ(machine.hex(field_b, 8), "0012345C0F1F2F3F");
}

TEST(Protection, AStoreThatReachesAnotherKeyChangesNothing) {
    Machine machine;
    machine.storage.set_key(Address(0), 0x1000, Key{1});
    machine.storage.set_key(Address(0x1000), 0x800, Key{2});
    machine.state.gr[1] = 0x1122'3344;
    machine.state.psw.key = Key{1};
    const MachineCode store = program().rx("ST", 1, {0xFFE});
    EXPECT_EQ(machine.run(store), protection);
    EXPECT_EQ(machine.hex(0xFFE, 4), "00000000");
    EXPECT_EQ(machine.run(program().rx("L", 2, {0xFFE})), none);

    machine.state.psw.key = Key{0};
    EXPECT_EQ(machine.run(store), none);
    EXPECT_EQ(machine.hex(0xFFE, 4), "11223344");
}

TEST(Protection, DecodedCodeHeedsANewKey) {
    Machine machine;
    machine.storage.set_key(Address(field_a), 1, Key{1});
    machine.state.psw.key = Key{1};
    EXPECT_EQ(machine.run(program().si("MVI", {field_a}, 1)), none);
    machine.storage.set_key(Address(field_a), 1, Key{2});
    EXPECT_EQ(machine.run_from(program_origin).reason, Stop::Reason::program_check);
    EXPECT_EQ(ProgramException{machine.state.psw.interruption_code}, protection);
}

} // namespace
} // namespace deckhand::cpu::reference

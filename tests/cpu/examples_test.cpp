// Results worked out from the rules in the Principles of Operation, many where other emulators have erred.
#include "tests/cpu/machine.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace deckhand::cpu::reference {
namespace {

using enum ProgramException;

struct FieldExample {
    std::string_view mnemonic;
    std::string_view first;
    std::string_view second;
    std::string_view result;
    unsigned code = 3; ///< The examples start with code 3, so this also stands for "unchanged".
};

TEST(Decimal, WorkedExamples) {
    constexpr auto examples = std::to_array<FieldExample>({
        {"AP", "38460D", "0112345C", "73885C", 2},
        {"AP", "5D", "5C", "0C", 0},
        {"AP", "999D", "1D", "000D", 3},
        {"SP", "100A", "101E", "001D", 1},
        {"SP", "1000000000000000000000000000000C", "1F", "0999999999999999999999999999999C", 2},
        {"ZAP", "1234567890", "38460B", "000038460D", 1},
        {"ZAP", "FFFF", "0D", "000C", 0},
        {"CP", "1725356D", "72142D", "1725356D", 1},
        {"CP", "0D", "000C", "0D", 0},
        {"MP", "000038460D", "321D", "012345660C"},
        {"MP", "000C", "5D", "000D"},
        {"DP", "012345678C", "321D", "38460D018C"},
        {"PACK", "00000000", "F1F2F3F4C5", "0012345C"},
        {"UNPK", "0000000000", "12345D", "F1F2F3F4D5"},
        {"MVO", "7788990C", "123456", "0123456C"},
    });
    for (const FieldExample& example : examples) {
        SCOPED_TRACE(fmt::format("{} {},{}", example.mnemonic, example.first, example.second));
        const auto length = [](std::string_view hex) { return static_cast<unsigned>(hex.size() / 2); };
        Machine machine;
        machine.put(field_a, example.first);
        machine.put(field_b, example.second);
        machine.state.psw.condition_code = 3;
        EXPECT_EQ(machine.run(program().ss(example.mnemonic, {field_a}, length(example.first), {field_b},
                                           length(example.second))),
                  none);
        EXPECT_EQ(machine.hex(field_a, length(example.first)), example.result);
        EXPECT_EQ(machine.condition_code(), example.code);
    }
}

constexpr std::string_view credit_pattern = "4020206B2021204B202040C3D9";

TEST(Edit, OnlyBAndDAreMinus) {
    for (const char sign : std::string_view("ABCDEF")) {
        const bool minus = sign == 'B' || sign == 'D';
        Machine machine;
        machine.put(field_a, credit_pattern);
        machine.put(field_b, std::string("0257426") + sign);
        machine.run(program().ss("ED", {field_a}, 13, {field_b}));
        EXPECT_EQ(machine.hex(field_a, 13),
                  std::string("4040F26BF5F7F44BF2F640") + (minus ? "C3D9" : "4040"));
        EXPECT_EQ(machine.condition_code(), minus ? 1 : 2) << sign;
    }
}

std::uint32_t register_1_after_edmk(std::string_view source) {
    Machine machine;
    machine.put(field_a, credit_pattern);
    machine.put(field_b, source);
    machine.state.gr[1] = 0xAB12'3456;
    machine.run(program().ss("EDMK", {field_a}, 13, {field_b}));
    return machine.state.gr[1];
}

TEST(Edit, MarkKeepsTheTopByteOfRegister1) {
    EXPECT_EQ(register_1_after_edmk("0257426C"), 0xAB00'0000 + field_a + 2);
}

TEST(Edit, ForcedSignificanceLeavesRegister1Alone) {
    EXPECT_EQ(register_1_after_edmk("0000026D"), 0xAB12'3456);
}

TEST(Characters, TranslateAndTestKeepsTheRestOfItsRegisters) {
    Machine machine;
    machine.put(field_a, "C1C26BC3");
    machine.put(field_b + 0x6B, "08");
    machine.state.gr[1] = machine.state.gr[2] = 0xAABB'CCDD;
    machine.run(program().ss("TRT", {field_a}, 4, {field_b}));
    EXPECT_EQ(machine.state.gr[1], 0xAA00'0000 + field_a + 2);
    EXPECT_EQ(machine.state.gr[2], 0xAABB'CC08);
    EXPECT_EQ(machine.condition_code(), 1);
}

TEST(Characters, OverlappingMovesGoAByteAtATime) {
    constexpr std::uint32_t area = 300;
    Machine machine;
    for (unsigned length = 1; length <= 256; ++length) {
        for (std::uint32_t to = 0; to <= 40; ++to) {
            constexpr std::uint32_t from = 20;
            Bytes expected(area);
            std::iota(expected.begin(), expected.end(), Byte{0});
            machine.storage.write(Address(field_a), expected);
            for (unsigned at = 0; at < length; ++at)
                expected[to + at] = expected[from + at];
            machine.run(program().ss("MVC", {field_a + to}, length, {field_a + from}));
            ASSERT_TRUE(std::ranges::equal(machine.storage.view(Address(field_a), area), expected))
                << length << " bytes to " << to;
        }
    }
}

TEST(Characters, MoveLongOfNothingPadsAndNeverTouchesTheSource) {
    Machine machine;
    machine.state.gr = {0, 0, field_a, 3, 0xF0'0000, 0x5C00'0000};
    EXPECT_EQ(machine.run(program().rr("MVCL", 2, 4)), none);
    EXPECT_EQ(machine.hex(field_a, 4), "5C5C5C00");
    EXPECT_EQ(machine.state.gr,
              (std::array<std::uint32_t, 16>{0, 0, field_a + 3, 0, 0xF0'0000, 0x5C00'0000}));
    EXPECT_EQ(machine.condition_code(), 2);
}

TEST(Characters, LongOperandsCrossManyBlocks) {
    Machine machine;
    machine.storage.fill(Address(0x1001), 0x3000, 0xC1);
    const std::array<std::uint32_t, 16> operands = {0, 0, 0x8003, 0x5000, 0x1001, 0x4000'3000};
    machine.state.gr = operands;
    machine.run(program().rr("MVCL", 2, 4));
    EXPECT_EQ(machine.hex(0x8002, 2), "00C1");
    EXPECT_EQ(machine.hex(0xB002, 2), "C140");
    EXPECT_EQ(machine.hex(0xD002, 2), "4000");

    machine.put(0xC345, "3F");
    machine.state.gr = operands;
    machine.run(program().rr("CLCL", 2, 4));
    EXPECT_EQ(machine.state.gr, (std::array<std::uint32_t, 16>{0, 0, 0xC345, 0xCBE, 0x4001, 0x4000'0000}));
    EXPECT_EQ(machine.condition_code(), 1);
}

TEST(FixedPoint, OverflowSetsCode3AndInterruptsOnlyUnderTheMask) {
    struct Overflow {
        MachineCode code;
        std::uint32_t operand;
        std::uint32_t result;
    };
    for (const auto& [code, operand, result] : {Overflow{program().rr("AR", 2, 3), 0x7FFF'FFFF, 0x8000'0000},
                                                {program().rr("SR", 2, 3), 0x8000'0000, 0x7FFF'FFFF},
                                                {program().rr("LCR", 2, 2), 0x8000'0000, 0x8000'0000},
                                                {program().rr("LPR", 2, 2), 0x8000'0000, 0x8000'0000},
                                                {program().rs("SLA", 2, 0, {1}), 0x4000'0001, 2}}) {
        for (const std::uint8_t mask : {std::uint8_t{0}, program_mask::fixed_point_overflow}) {
            Machine machine;
            machine.state.gr = {0, 0, operand, 1};
            machine.state.psw.program_mask = mask;
            EXPECT_EQ(machine.run(code), mask == 0 ? none : fixed_point_overflow);
            EXPECT_EQ(machine.state.gr[2], result);
            EXPECT_EQ(machine.condition_code(), 3);
        }
    }
}

TEST(FixedPoint, MostNegativeDividendByMinusOneIsADivideException) {
    Machine machine;
    const std::array<std::uint32_t, 16> registers = {0, 0, 0x8000'0000, 0, 0xFFFF'FFFF};
    machine.state.gr = registers;
    EXPECT_EQ(machine.run(program().rr("DR", 2, 4)), fixed_point_divide);
    EXPECT_EQ(machine.state.gr, registers);
}

TEST(FixedPoint, LinkHoldsLengthCodeAndMask) {
    Machine machine;
    machine.state.gr[1] = 0x2500'0000;
    machine.run(program().rr("SPM", 1, 0).rr("BALR", 2, 0).rx("BAL", 3, {program_origin + 8}));
    EXPECT_EQ(machine.state.gr[2], 0x6500'0000 + program_origin + 4);
    EXPECT_EQ(machine.state.gr[3], 0xA500'0000 + program_origin + 8);
}

TEST(FloatingPoint, WorkedExamples) {
    struct Example {
        std::string_view mnemonic;
        std::uint64_t first;
        std::uint64_t second;
        std::uint64_t result;
    };
    constexpr auto examples = std::to_array<Example>({
        // Two thirds is truncated, and a short result leaves the right half alone.
        {"DER", 0x4120'0000'1234'5678, 0x4130'0000'0000'0000, 0x40AA'AAAA'1234'5678},
        {"DDR", 0x4120'0000'0000'0000, 0x4130'0000'0000'0000, 0x40AA'AAAA'AAAA'AAAA},
        // The guard digit comes back in normalisation.
        {"AER", 0x4308'2100'0000'0000, 0x4112'3456'0000'0000, 0x4283'3345'0000'0000},
        {"AUR", 0x4308'2100'0000'0000, 0x4112'3456'0000'0000, 0x4308'3334'0000'0000},
        {"SER", 0x4110'0000'0000'0000, 0x40FF'FFFF'0000'0000, 0x3B10'0000'0000'0000},
        {"MER", 0x41FF'FFFF'0000'0000, 0xC1FF'FFFF'0000'0000, 0xC2FF'FFFE'0000'0100},
        {"HDR", 0, 0x4110'0000'0000'0001, 0x4080'0000'0000'0008},
        {"LRER", 0, 0x41FF'FFFF'8000'0000, 0x4210'0000'0000'0000},
    });
    for (const auto& [mnemonic, first, second, result] : examples) {
        Machine machine;
        machine.state.fr = {first, second};
        EXPECT_EQ(machine.run(program().rr(mnemonic, 0, 2)), none);
        EXPECT_EQ(machine.state.fr[0], result) << mnemonic;
    }
}

TEST(FloatingPoint, OnlyRegisters0246Exist) {
    Machine machine;
    for (unsigned number = 0; number < 16; ++number) {
        const ProgramException expected = number % 2 == 0 && number <= 6 ? none : specification;
        EXPECT_EQ(machine.run(program().rr("LDR", number, 0)), expected) << number;
        EXPECT_EQ(machine.run(program().rr("AER", 0, number)), expected) << number;
        EXPECT_EQ(machine.run(program().rx("STD", number, {field_a})), expected) << number;
        EXPECT_EQ(machine.run(program().rr("AXR", number, 0)),
                  number == 0 || number == 4 ? none : specification);
    }
}

TEST(Clock, StoresTheTimeOfDay) {
    Machine machine;
    machine.state.psw.condition_code = 2;
    machine.run(program().si("STCK", {field_a}));
    EXPECT_EQ(machine.hex(field_a, 8), fmt::format("{:016X}", Machine::time_of_day));
    EXPECT_EQ(machine.condition_code(), 0);
}

} // namespace
} // namespace deckhand::cpu::reference

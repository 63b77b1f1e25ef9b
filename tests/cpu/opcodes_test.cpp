// The opcode table and the disassembler.
#include "cpu/disassembler.hpp"
#include "formats/ebcdic.hpp"
#include "tests/cpu/dice.hpp"
#include "tests/cpu/machine.hpp"
#include "tests/support/process.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <fstream>

namespace deckhand::cpu::reference {
namespace {

TEST(Opcodes, EveryRowIsFoundByNameAndByCode) {
    for (const Opcode& opcode : opcodes()) {
        EXPECT_EQ(find_opcode(opcode.mnemonic), &opcode);
        EXPECT_EQ(find_opcode(opcode.first_byte(), opcode.second_byte()), &opcode);
    }
    for (const std::string_view name : {"", "mvc", "MVCX", "B", "ZZ"})
        EXPECT_EQ(find_opcode(name), nullptr) << name;
    EXPECT_EQ(find_opcode(0x00, 0x00), nullptr);
    EXPECT_EQ(find_opcode(0xB2, 0xFF), nullptr);
}

TEST(Opcodes, ExtendedMnemonicsHaveTheManualsMasks) {
    constexpr auto masks = std::to_array<std::pair<std::string_view, unsigned>>({{"NOP", 0},
                                                                                 {"BO", 1},
                                                                                 {"BH", 2},
                                                                                 {"BP", 2},
                                                                                 {"BL", 4},
                                                                                 {"BM", 4},
                                                                                 {"BNE", 7},
                                                                                 {"BNZ", 7},
                                                                                 {"BE", 8},
                                                                                 {"BZ", 8},
                                                                                 {"BNL", 11},
                                                                                 {"BNM", 11},
                                                                                 {"BNH", 13},
                                                                                 {"BNP", 13},
                                                                                 {"BNO", 14},
                                                                                 {"B", 15}});
    for (const auto& [name, mask] : masks) {
        for (const std::string suffix : {"", "R"}) {
            const ExtendedMnemonic* const found = find_extended_mnemonic(std::string(name) + suffix);
            ASSERT_NE(found, nullptr) << name;
            EXPECT_EQ(found->mask, mask) << name;
            EXPECT_EQ(found->instruction, "BC" + suffix);
        }
    }
    EXPECT_EQ(find_extended_mnemonic("BC"), nullptr);
}

TEST(Disassembler, WritesEachFormatAsTheAssemblerReadsIt) {
    constexpr auto examples = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"1A79", "AR    7,9"},
        {"07FE", "BR    14"},
        {"0430", "SPM   3"},
        {"0A0E", "SVC   14"},
        {"503AE12C", "ST    3,300(10,14)"},
        {"41100005", "LA    1,5"},
        {"4780C010", "BE    16(0,12)"},
        {"4730C010", "BC    3,16(0,12)"},
        {"90ECD00C", "STM   14,12,12(13)"},
        {"89200004", "SLL   2,4"},
        {"925B1000", "MVI   0(1),X'5B'"},
        {"B205C008", "STCK  8(12)"},
        {"B20D0000", "PTLB"},
        {"D203C03EC042FFFF", "MVC   62(4,12),66(12)"},
        {"FA2110002000", "AP    0(3,1),0(2,2)"},
        {"F0451000003F", "SRP   0(5,1),63,5"},
        {"0000", "DC    X'0000'"},
        {"0431", "DC    X'0431'"},
        {"D203C0", "DC    X'D203C0'"},
        {"", ""},
    });
    for (const auto& [hex, text] : examples)
        EXPECT_EQ(disassemble(from_hex(hex)), text);
}

Bytes random_instruction(const Opcode& opcode, Dice& dice) {
    Bytes text(opcode.length());
    dice.fill(text);
    text[0] = opcode.first_byte();
    text[1] &=
        static_cast<Byte>(~(static_cast<unsigned>(opcode.first) << 4 | static_cast<unsigned>(opcode.second)));
    if (opcode.has_two_byte_code())
        text[1] = opcode.second_byte();
    if (opcode.format == Format::r || opcode.format == Format::rs_shift)
        text[1] &= 0xF0;
    return text;
}

/// GNU's assembler, which knows nothing of our table, must give back the bytes that were disassembled.
TEST(Disassembler, GnuAssemblerReversesIt) {
    const test::ScratchFolder folder;
    const auto file = [&](const char* name) { return (folder.path() / name).string(); };
    Dice dice(360);
    std::vector<Bytes> instructions;
    std::ofstream source(file("source"));
    for (const Opcode& opcode : opcodes()) {
        for (int copy = 0; copy < 8 && !opcode.privileged; ++copy) {
            std::string line = disassemble(instructions.emplace_back(random_instruction(opcode, dice)));
            if (const std::size_t at = line.find("X'"); at != std::string::npos)
                line.replace(at, 2, "0x").pop_back();
            source << formats::to_lower(line) << '\n';
        }
    }
    source.close();

    for (const std::vector<std::string>& command :
         {std::vector<std::string>{"s390x-linux-gnu-as", "-m31", "-o", file("object"), file("source")},
          {"s390x-linux-gnu-objcopy", "-O", "binary", file("object"), file("text")}})
        ASSERT_TRUE(test::Process(command, {.output = file("log")}).succeeds())
            << test::file_contents(file("log"));
    const std::string text = test::file_contents(file("text"));
    std::size_t at = 0;
    for (const Bytes& instruction : instructions) {
        const std::string theirs = text.substr(at, instruction.size());
        ASSERT_EQ(Bytes(theirs.begin(), theirs.end()), instruction) << disassemble(instruction);
        at += instruction.size();
    }
}

} // namespace
} // namespace deckhand::cpu::reference

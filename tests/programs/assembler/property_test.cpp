#include "cpu/disassembler.hpp"
#include "tests/programs/assembler/fixture.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>

namespace deckhand::assembler {
namespace {

/// Seeded, and free of the library's distributions, so that every run tries the same cases.
class Properties : public testing::Test {
protected:
    std::uint32_t below(std::size_t bound) { return static_cast<std::uint32_t>(random_() % bound); }

    struct Expression {
        std::string text;
        std::int32_t value;
    };

    /// Three levels of one-digit terms stay within a word.
    Expression expression(int depth) {
        if (depth == 0) {
            const auto digit = static_cast<std::int32_t>(below(10));
            return {std::to_string(digit), digit};
        }
        const Expression left = expression(depth - 1);
        const Expression right = expression(depth - 1);
        const std::array values = {left.value + right.value, left.value - right.value,
                                   left.value * right.value, right.value == 0 ? 0 : left.value / right.value};
        const std::uint32_t choice = below(values.size());
        return {fmt::format("({}{}{})", left.text, "+-*/"[choice], right.text), values.at(choice)};
    }

private:
    std::mt19937 random_{360};
};

TEST_F(Properties, DisassembledCodeAssemblesToItself) {
    for (int round = 0; round < 1000; ++round) {
        const cpu::Opcode& opcode = cpu::opcodes()[below(cpu::opcodes().size())];
        Bytes code(opcode.length());
        for (Byte& byte : code)
            byte = static_cast<Byte>(below(256));
        code[0] = opcode.first_byte();
        if (opcode.has_two_byte_code())
            code[1] = opcode.second_byte();
        const std::string statement = cpu::disassemble(code);
        ASSERT_EQ(assemble_text(" " + statement + "| END", {}, {.list = false}).code(),
                  fmt::format("{:02X}", fmt::join(code, "")))
            << statement;
    }
}

TEST_F(Properties, BothKindsOfExpressionAgreeWithTheHost) {
    for (int round = 0; round < 200; ++round) {
        const auto [text, value] = expression(3);
        expect_code({{fmt::format(" DC A({0})| LCLA &A|&A SETA {0}| DC A(&A)", text),
                      fmt::format("{:08X}{:08X}", static_cast<std::uint32_t>(value), std::abs(value))}});
    }
}

TEST_F(Properties, NumbersSurviveEveryEncoding) {
    for (int round = 0; round < 200; ++round) {
        const std::uint32_t number = 1 + below(std::size_t{1} << (1 + below(30)));
        const std::string digits = fmt::format("{:X}", number);
        expect_code(
            {{fmt::format(" DC D'{0}',F'-{0}',PL6'{0}'", number),
              fmt::format("{:X}{:0<14} {:08X} {:011}C", 0x40 + digits.size(), digits, 0 - number, number)}});
    }
}

TEST_F(Properties, DamagedSourceIsAssembledOrFlaggedAtALine) {
    const std::string sound = " MACRO|&L MAC &A,&K=(1,2)| LCLA &I| LCLC &C(2)|.L ANOP|&I SETA &I+1|"
                              "&C(&I) SETC '&A'(1,&I).'X'|&L.&I DC C'&C(&I)',AL1(&K(&I))|"
                              " AIF (&I LT N'&K AND T'&A NE 'O').L| MEND|P START 8| USING *,9| ENTRY A1|"
                              " MVC A1(L'A2),=C'A''B'| L 1,=V(S)|A MAC XY,K=(3,4)| CNOP 2,4| ORG *+2| LTORG|"
                              " DC 2FL.12S1'1.5',E'1E3',PL2'-1',S(P)| CCW 1,P,0,8|D DSECT| DS 0D| END P";
    ASSERT_THAT(assemble_text(sound).messages(), IsEmpty());
    constexpr std::string_view alphabet = "&'(),.=*+-/ 019ALX";
    for (int round = 0; round < 500; ++round) {
        std::string source = sound;
        for (std::uint32_t count = 1 + below(4); count > 0; --count)
            if (char& character = source[below(source.size())]; character != '|')
                character = alphabet[below(alphabet.size())];
        const Assembled result = assemble_text(source, {}, {.limits = {.steps = 20'000}});
        ASSERT_EQ(result.severity == 0, result.diagnostics.empty()) << source;
        ASSERT_EQ(result.severity == 16, result.object.empty()) << source;
        for (const formats::Diagnostic& diagnostic : result.diagnostics)
            ASSERT_TRUE(diagnostic.origin.line != 0 || diagnostic.severity == formats::Severity::note)
                << source;
    }
}

} // namespace
} // namespace deckhand::assembler

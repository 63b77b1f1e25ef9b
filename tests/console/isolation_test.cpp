// Random machine code, SVCs and channel programs in F2, between a job in BG and one in F1.
#include "tests/console/desk.hpp"

#include <fmt/core.h>

#include <random>

namespace deckhand::test {
namespace {

/// Fills its partition's upper part with a byte. Whenever `pause` is over, checks that and prints a number.
std::string witness(std::string_view pause, int rounds) {
    return job(fmt::format(R"(
         LR    11,2
         SH    11,=H'4095'
         LA    10,4095(12)
         SR    11,10
         LR    2,10
         LR    3,11
         L     5,=X'5A000000'
         MVCL  2,4
         LA    9,{}
ROUND    DS    0H
{}
         LR    2,10
         LR    3,11
         CLCL  2,4
         BNE   DAMAGED
         SHOW  9
         BCT   9,ROUND
         EOJ
DAMAGED  CANCEL
TECB     TECB)",
                           rounds, pause));
}

class Vandal {
public:
    explicit Vandal(unsigned seed) : random_(seed) {}

    /// It goes on after each failure, at the next of its deeds.
    std::string program() {
        std::string source = " L 2,=F'400000'\n BCT 2,*\n STXIT AB,AGAIN,S\n B D0\nAGAIN BALR 12,0\n USING "
                             "*,12\n L 12,BASE\n USING TEST+2,12\n"
                             " EXIT AB\n L 1,NEXT\n BR 1\nBASE DC A(TEST+2)\nNEXT DC A(END)\nS DS 9D\n";
        for (unsigned deed = 0; deed < deeds; ++deed)
            source += fmt::format("D{} MVC NEXT,=A(D{})\n LM 0,3,=A({},{},{},{})\n{}", deed, deed + 1,
                                  address(), address(), address(), address(), act());
        source += fmt::format("D{} DS 0H\nEND EOJ\n LTORG\n", deeds);
        for (unsigned block = 0; block < blocks; ++block)
            source += fmt::format(
                "B{0} CCB {1},C{0},X'{2:02X}00'\n DC A({3},{4})\nC{0} CCW {5},{6},{7},{8}\nA{0} DC 16D'0'\n",
                block, one_of({"SYSLST", "SYSPCH", "SYSLOG", "SYS001", "SYS006", "SYS006", "SYS020"}),
                below(4) == 0 ? below(32) : 0, address(), address(),
                one_of({"1", "2", "2", "3", "4", "7", "8", "9", "10", "139"}), address(),
                one_of({"0", "32", "32", "96", "128", "16"}), one_of({"0", "1", "6", "80", "80", "65535"}));
        return job(source, "// ASSGN SYS006,X'03C'\n// EXEC\n");
    }

private:
    static constexpr unsigned deeds = 40;
    static constexpr unsigned blocks = 6;

    unsigned below(unsigned limit) { return static_cast<unsigned>(random_() % limit); }
    std::string one_of(const Lines& choices) { return choices[below(static_cast<unsigned>(choices.size()))]; }

    /// Its own blocks, the supervisor's tables, the other two partitions, and its own edges.
    std::string address() {
        switch (below(8)) {
        case 0: return fmt::format("{}", below(0x3000) * 2);
        case 1: return fmt::format("{}", 0x8000 + below(0x1000) * 8);
        case 2: return fmt::format("{}", 0x382000 + below(0x1000) * 8);
        case 3: return one_of({"0", "X'300FFC'", "X'301000'", "X'3807FC'", "X'3FFFFC'", "X'FFFFFF'"});
        default: return fmt::format("{}{}", one_of({"A", "B", "B", "C"}), below(blocks));
        }
    }

    std::string act() {
        switch (below(6)) {
        case 0: return fmt::format(" DC X'{:08X}{:08X}'\n", random_(), random_());
        case 1: return one_of({" MVI 0(1),1\n", " MVC 0(256,1),0(2)\n", " MVCL 0,2\n", " STM 0,15,0(1)\n"});
        case 2:
            return fmt::format(" LA 1,B{}\n SVC {}\n", below(blocks),
                               one_of({"0", "0", "0", "15", "25", "35", "36"}));
        case 3:
            return fmt::format(" LA 1,=CL8'{}'\n SVC {}\n",
                               one_of({"$$BOPEN", "$$BOPENR", "$$BCLOSE", "$$BCHKPT", "$$BTERM", "$$BEOJ5",
                                       "$$BPSW", "$$BSYSWR", "$$BATTNA", "$$BATTNC", "$$BATTNF", "$$BATTNH",
                                       "$$ANERRU", "$$ANERRY", "$JOBCTLA", "LNKEDT"}),
                               one_of({"2", "2", "2", "2", "4", "65"}));
        default: break;
        }
        // These would only end the program early.
        unsigned number = 6;
        while (number == 6 || number == 14 || number == 37)
            number = below(8) == 0 ? 60 + below(6) : below(51);
        return fmt::format(" SVC {}\n", number);
    }

    std::mt19937 random_;
};

class Isolation : public Sandbox, public testing::WithParamInterface<unsigned> {};
INSTANTIATE_TEST_SUITE_P(Seeds, Isolation, testing::Values(360, 370, 1052));

TEST_P(Isolation, RandomProgramsInOnePartitionHarmNoOther) {
    constexpr int rounds = 30;
    constexpr int programs = 60;
    Vandal vandal(GetParam());
    std::string jobs;
    for (int count = 0; count < programs; ++count)
        jobs += vandal.program();
    write("f2.jcl", jobs + job(" SAY 'LAST'\n EOJ"));
    write("f1.jcl", witness(" SETIME 1,TECB,PREC\n WAIT TECB", rounds));
    // BG has the lowest priority, so its storage lies untouched from here until F2 has finished.
    write("deck.jcl", witness(ask("?"), 1));
    write("cards", std::string(5000, '\n'));
    write("machine.toml",
          "[devices]\n00C='2501'\n01C='2501'\n02C='2501'\n03C='2501'\n02D='2540P'\n00E='1403'\n01E='1403'"
          "\n02E='1403'\n"
          "01F='1052'\n190-193='2314'\n[limits]\ncpu=2\nlines=5000\n[supervisor]\ntimer='F1'");
    write("stdin", "WAIT\nSTOP BG\nBG GO\nBATCH F1\nBATCH F2\nSTART BG\n");
    Lines arguments = run_arguments({"--config", "machine.toml"});
    arguments.front() = "console";
    for (const char* attachment :
         {"01C=f1.jcl", "02C=f2.jcl", "03C=cards", "02D=holes", "00E=bg", "01E=f1", "02E=f2"})
        arguments.insert(arguments.end(), {"--attach", attachment});
    const Outcome outcome = deckhand(arguments);

    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err,
                AllOf(Not(HasSubstr("the system has stopped")), Not(ContainsRegex("(f1|deck).jcl"))));
    Lines numbers;
    for (int round = rounds; round > 0; --round)
        numbers.push_back(fmt::format("{:08X}", round));
    EXPECT_EQ(Outcome{.out = read("f1")}.said(), numbers);
    EXPECT_THAT(Outcome{.out = read("bg")}.said(), ElementsAre("00000001"));
    EXPECT_THAT(read("f2"), AllOf(HasSubstr(">LAST"), Not(HasSubstr("*** ERROR"))));
    EXPECT_THAT(outcome.out, ContainsRegex("F2  0P25I"));
}

} // namespace
} // namespace deckhand::test

// Programs that run long enough to be translated, and then meet the supervisor.
#include "tests/decks/sandbox.hpp"

namespace deckhand::test {
namespace {

class HotCode : public Sandbox, public testing::WithParamInterface<std::string> {
protected:
    Lines engine() const { return {"--engine", GetParam()}; }
};

// X'0F4240' is a million.

TEST_P(HotCode, IsOverlaidByLoad) {
    const auto adder = [](const std::string& name, const std::string& step) {
        return catalog_job(name, " L 2,=F'1000000'\nL LA 3," + step + "(3)\n BCT 2,L\n BR 14", "S+8192");
    };
    const auto call = [](const std::string& name) {
        return " LOAD " + name + "\n LR 4,12\n BALR 14,1\n LR 12,4\n SHOW 3\n";
    };
    const Outcome outcome = run(adder("ONES", "1") + adder("TWOS", "2") +
                                    job(" SR 3,3\n" + call("ONES") + call("TWOS") + call("ONES") + " EOJ"),
                                engine());
    EXPECT_EQ(outcome.said(), (Lines{"000F4240", "002DC6C0", "003D0900"}));
}

TEST_P(HotCode, IsReadOverByAChannel) {
    // The card's two blanks are the base and displacement X'4040', so LA then adds 64 by way of register 4.
    const Outcome outcome =
        go(" SR 3,3\n LA 4,1\n LA 5,2\nA L 2,=F'1000000'\nL LA 3,0(3,4)\n BCT 2,L\n SHOW 3\n"
           " BCT 5,R\n EOJ\nR EXCP B\n WAIT B\n B A\nB CCB SYSIPT,C\nC CCW 2,L+2,X'20',2",
           "// EXEC\n  BLANKS\n/*\n", engine());
    EXPECT_EQ(outcome.said(), (Lines{"000F4240", "00EF1480"})); // 66 million, in 24 bits.
}

TEST_P(HotCode, FailsAtTheInstructionWithTheBadData) {
    const Outcome outcome =
        run(job(" L 2,=F'1000000'\nL AP SUM,ONE\n BCT 2,L\n SHOW SUM,5\n MVI ONE,C' '\n B L\n"
                "SUM DC PL5'0'\nONE DC P'1'"),
            engine());
    EXPECT_EQ(outcome.said(), Lines{"001000000C"});
    EXPECT_THAT(outcome.err,
                testing::AllOf(HasSubstr("data exception"), HasSubstr("(location 000006 of TEST): AP")));
}

TEST_P(HotCode, IsInterruptedByTheTimer) {
    const Outcome outcome =
        go(" STXIT IT,X,S\n SETIME 1,,PREC\nL MVC S(1),S\n CLI F,1\n BNE L\n SAY 'WOKEN'\n EOJ\n"
           "X MVI F,1\n EXIT IT\nF DC X'00'\nS DS 9D",
           "// EXEC\n", engine());
    EXPECT_EQ(outcome.said(), Lines{"WOKEN"});
}

INSTANTIATE_TEST_SUITE_P(Each, HotCode, testing::Values("interpret", "translate", "eager"),
                         [](const auto& engine) { return engine.param; });

} // namespace
} // namespace deckhand::test

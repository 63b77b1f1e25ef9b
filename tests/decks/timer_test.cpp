#include "tests/decks/sandbox.hpp"

namespace deckhand::test {
namespace {

using Timer = Sandbox;

TEST_F(Timer, PostsATecbWhenTheIntervalIsOver) {
    const Outcome outcome = go(" SETIME 90,T\n SHOW T,4\n WAIT T\n SHOW T,4\n GETIME\n SHOW 1\n LA 5,3600\n "
                               "LA 0,T\n SETIME (5),(0)\n WAIT T\n"
                               " GETIME\n SHOW 1\n EOJ\nT TECB");
    EXPECT_THAT(outcome.said(), ElementsAre("00000000", "00008000", "0091700C", "0101700C"));
}

TEST_F(Timer, RunsInRealTimeWithoutAFixedDate) {
    write("deck.jcl", job(" STCK A\n SETIME 5,T,PREC\n WAIT T\n STCK B\n LM 2,5,A\n SRDL 2,12\n SRDL 4,12\n "
                          "SR 5,3\n C 5,=F'50000'\n"
                          " BL *+6\n EOJ\n CANCEL\nT TECB\nA DS D\nB DS D"));
    EXPECT_EQ(deckhand({"run", "deck.jcl"}).status, 0);
}

TEST_F(Timer, TheExitInterruptsALoopAndAWaitWhichGoesOnAfterwards) {
    const Outcome outcome = go(R"(
         STXIT IT,TICK,SAVED
         SETIME 1,,PREC
SPIN     CLI   COUNT+1,0
         BE    SPIN
         LA    7,77
         WAIT  DONE
         SHOW  7
         SHOW  COUNT,2
         EOJ
TICK     LH    7,COUNT
         LA    7,1(7)
         STH   7,COUNT
         CH    7,=H'9'
         BE    LAST
         SETIME 10
         EXIT  IT
LAST     OI    DONE+2,X'80'
         EXIT  IT
COUNT    DC    H'0'
DONE     TECB
SAVED    DS    9D)");
    EXPECT_THAT(outcome.said(), ElementsAre("0000004D", "0009"));
}

TEST_F(Timer, AnIntervalDoesNotOutliveItsStep) {
    const Outcome outcome =
        run(job(" SETIME 5,T\n EOJ\n ORG TEST+512\nT TECB") + job(" WAIT T\n EOJ\n ORG TEST+512\nT TECB"));
    EXPECT_THAT(outcome.err, HasSubstr("it waits for an event that nothing will post"));
}

TEST_F(Timer, TickingDoesNotMakeAWaitForTheOperatorEndless) {
    const Outcome outcome = run(job(" STXIT IT,TICK,S\n SETIME 60\n EXCP B\n WAIT B\n EOJ\nTICK SETIME 60\n "
                                    "EXIT IT\nB CCB SYSLOG,C\nC CCW 10,S,0,1\nS DS 9D"));
    EXPECT_THAT(outcome.err, HasSubstr("it waits for a reply at the console"));
}

TEST_F(Timer, WaitmGivesTheFirstEventThatIsPosted) {
    const Outcome outcome = go(" SETIME 1,B\n WAITM A,B\n S 1,=A(A)\n SHOW 1\n OI A+2,X'80'\n WAITM LIST\n S "
                               "1,=A(A)\n SHOW 1\n EOJ\n"
                               "A TECB\nB TECB\nLIST DC A(A,B),X'FF'");
    EXPECT_THAT(outcome.said(), ElementsAre("00000004", "00000000"));
}

} // namespace
} // namespace deckhand::test

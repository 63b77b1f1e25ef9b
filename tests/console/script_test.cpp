// A whole script on standard input, typed ahead of the system.
#include "tests/console/desk.hpp"

namespace deckhand::test {
namespace {

class Script : public Sandbox {
protected:
    Outcome play(std::string_view script, std::string_view deck) const {
        write("stdin", script);
        write("deck.jcl", deck);
        Lines arguments = run_arguments();
        arguments.front() = "console";
        return deckhand(arguments);
    }
};

TEST_F(Script, AnAddressedReplyWaitsForItsQuestion) {
    const Outcome outcome = play("BG LATE\n", job(" L 2,=F'30000000'\n BCT 2,*\n SETIME 5,T,PREC\n WAIT T\n" +
                                                  ask("?") + " SAY ANSWER,8\n EOJ\nT TECB"));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.out, ContainsRegex("BG  [?]\nBG  LATE\n00E.>LATE\n"));
}

TEST_F(Script, AnswersGoToStandardOutputAndReasonsToStandardError) {
    const Outcome outcome =
        play("\xEF\xBB\xBFWAIT\r\nMAP\r\n\r\n\x03\r\nSTART\tF9\r\nNO\x1B[2JSUCH", job_of(""));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.out,
                ContainsRegex("AR  MAP\nAR  AREA.*AR  1I60A.*AR  START F9\nAR  1S02D.*AR  1S01D"));
    EXPECT_THAT(outcome.err, HasSubstr("<console>:5: warning: START cannot take the operand F9"));
    EXPECT_THAT(outcome.out + outcome.err, Not(HasSubstr("\x1B")));
}

TEST_F(Script, WhatIsLeftUnfinishedAtItsEndIsCanceled) {
    const Outcome outcome = play("WAIT\nSTOP BG\nWAIT 0.01\nSTART F1\n", job(ask("?") + " EOJ"));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("its partition was stopped"),
                                   HasSubstr("F1 waits for a command, and nobody is at the console")));
}

TEST_F(Script, ALineForAnInactivePartitionHoldsNothingUp) {
    const Outcome outcome = play("F1 HELLO\nSHUTDOWN NOW\n", job("L SETIME 60,T\n WAIT T\n B L\nT TECB"));
    EXPECT_THAT(outcome.out, ContainsRegex("1U30D.*0S01I"));
}

} // namespace
} // namespace deckhand::test

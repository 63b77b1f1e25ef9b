// Questions and answers, with several partitions at work.
#include "tests/console/desk.hpp"

namespace deckhand::test {
namespace {

using Replies = Desk;
DESK_SUITE(Replies);

std::string parrot() {
    return job(ask("SPEAK") + " SAY ANSWER,16\n EOJ");
}

TEST_P(Replies, ReachThePartitionThatAsked) {
    sit(parrot());
    batch("F1", parrot());
    batch("F2", parrot());
    EXPECT_THAT(answer("f2 for Two"), HasSubstr("02E|>for Two\n"));
    EXPECT_THAT(answer("OLDEST"), HasSubstr("00E|>OLDEST\n"));
    EXPECT_THAT(answer("F1 MAP"), HasSubstr("01E|>MAP\n"));
    EXPECT_EQ(leave(), 0);
}

TEST_P(Replies, ACommandGetsPastAQuestionButALoneWordAnswersIt) {
    sit(parrot() + parrot() + parrot());
    EXPECT_THAT(answer("MAP\nF1 HELLO"),
                AllOf(HasSubstr("UPPER LIMIT"), HasSubstr("1U30D"), Not(HasSubstr("00E|>"))));
    EXPECT_THAT(answer("STOP"), HasSubstr("00E|>STOP\n"));
    EXPECT_THAT(answer("CANCEL BG"), HasSubstr("0S01I"));
    press_request_key();
    enter("CANCEL");
    await("0S01I");
}

TEST_P(Replies, AnOpenQuestionHoldsUpNobodyElse) {
    sit(parrot());
    EXPECT_THAT(batch("F2", named("OTHER", tell("HELLO") + " EOJ")),
                ContainsRegex("F2  HELLO.*F2  EOJ OTHER"));
    EXPECT_THAT(answer("SHOW CHANQ"), ContainsRegex("01F  SYSLOG +[0-9A-F]+  BG.*31 OF 32 FREE"));
}

TEST_P(Replies, JobControlAsksAboutABadStatement) {
    sit(job_of("// ASSGN SYS001,X'777'\n// NOSUCH\n// PAUSE MOUNT IT\n* END\n"));
    await("BG  1A54D");
    EXPECT_THAT(answer("// ASSGN SYS001,X'180'"), HasSubstr("BG  1S02D"));
    EXPECT_THAT(answer("IGNORE\nSHOW LUB BG"),
                AllOf(HasSubstr("BG  // PAUSE MOUNT IT"), ContainsRegex("SYS001 .*  180\n"),
                      Not(HasSubstr("* END"))));
    EXPECT_THAT(answer(""), HasSubstr("BG  * END"));
    EXPECT_EQ(leave(), 0);
}

TEST_P(Replies, AJobCanBeTypedToAnIdlePartition) {
    sit(catalog_job("HELLO", " SAY 'HI'\n EOJ"));
    EXPECT_THAT(answer("BG // JOB TYPED\n// EXEC HELLO\n/&"), ContainsRegex("00E.>HI.*BG  EOJ TYPED"));
    EXPECT_EQ(leave(), 0);
}

TEST_P(Replies, HaltIoTakesAQuestionBack) {
    sit(job(" EXCP B\n SETIME 1,T,PREC\n WAITM B,T\n HALTIO B\n WAIT B\n SAY 'GAVE UP'\n WAIT N\nB CCB "
            "SYSLOG,C\nC CCW 10,N,X'20',1\nT TECB\nN TECB"));
    await(">GAVE UP");
    EXPECT_THAT(answer("BG LATE"), HasSubstr("1U30D"));
}

TEST_P(Replies, WhenTheOperatorLeavesAPauseEndsAndAQuestionCancels) {
    sit(parrot());
    batch("F1", job_of("// PAUSE\n* WENT ON\n"));
    EXPECT_EQ(leave(), 1);
    EXPECT_THAT(dialogue->transcript(),
                AllOf(HasSubstr("F1  * WENT ON"),
                      HasSubstr("waits for a reply at the console, and nobody is there")));
}

} // namespace
} // namespace deckhand::test

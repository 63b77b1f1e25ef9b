#include "tests/decks/sandbox.hpp"

namespace deckhand::test {
namespace {

using AbnormalExit = Sandbox;

std::string guarded(std::string_view body, std::string_view routine) {
    return job(" STXIT AB,AB,S\n LA 7,7\n" + std::string(body) + "\nAB DS 0H\n" + std::string(routine) +
                   "\nS DS 9D",
               "// EXEC\n* GOES ON\n");
}

TEST_F(AbnormalExit, GetsTheCodeAndTheStateAndThenTheJobIsCanceledAnyway) {
    for (const std::string_view end : {" EOJ", " CANCEL", " SVC 99", " DUMP"}) {
        const Outcome outcome =
            run(guarded(" MVI 0,0", " SHOW 0\n SHOW 2(1),2\n SHOW 36(1),4\n" + std::string(end)));
        EXPECT_THAT(outcome.said(), ElementsAre("00000020", "0004", "00000007"));
        EXPECT_THAT(outcome.out, testing::AllOf(HasSubstr("LOCATION 006010 - CONDITION CODE 0 - PROTECTION"),
                                                Not(HasSubstr("GOES ON"))));
    }
}

TEST_F(AbnormalExit, IsNotForTheProgramsOwnWish) {
    EXPECT_THAT(run(guarded(" CANCEL", " SAY 'AB'\n EOJ") + guarded(" EOJ", " SAY 'AB'\n EOJ")).said(),
                IsEmpty());
}

TEST_F(AbnormalExit, ExitAbRecoversAndLeavesItSet) {
    const Outcome outcome =
        run(guarded(" FETCH NOSUCH", " SHOW 0\n EXIT AB\n BCT 7,*+6\n EOJ\n LA 7,1\n SVC 99"));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.said(), ElementsAre("00000022", "00000021"));
    EXPECT_THAT(outcome.out, HasSubstr("GOES ON"));
    EXPECT_THAT(run(job(" EXIT AB")).err, HasSubstr("EXIT was issued outside"));
}

TEST_F(AbnormalExit, CannotOutlastTheOperatorOrALimit) {
    EXPECT_THAT(run(guarded(" WAIT S", " EXIT AB\n SAY 'ESCAPED'\n EOJ")).out,
                testing::AllOf(HasSubstr("0S01I"), Not(HasSubstr(">ESCAPED"))));
    EXPECT_THAT(run(guarded(" DC H'0'", " EXIT AB\n DC H'0'"), {"--limit", "cpu=1"}).out,
                HasSubstr("JOB TEST     CANCELED"));
}

TEST_F(AbnormalExit, AFailureInTheLtaComesBackToTheProgramWithItsOwnKey) {
    const Outcome outcome =
        run(catalog_job("$$BBAD", " SR 7,7\n DC H'0'") +
            guarded(" LA 1,=CL8'$$BBAD'\n SVC 2", " SHOW 7\n EXIT AB\n STXIT AB\n MVI 0,0"));
    EXPECT_THAT(outcome.said(), ElementsAre("00000007"));
    EXPECT_THAT(outcome.out, HasSubstr("PROTECTION EXCEPTION"));
}

} // namespace
} // namespace deckhand::test

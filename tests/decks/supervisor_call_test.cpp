#include "tests/decks/sandbox.hpp"

namespace deckhand::test {
namespace {

using SupervisorCall = Sandbox;

TEST_F(SupervisorCall, GetimeGivesEachForm) {
    // 09.15.30 is 33,330 seconds after midnight.
    EXPECT_THAT(
        go(" GETIME STANDARD\n SHOW 1\n GETIME\n SHOW 1\n GETIME BINARY\n SHOW 1\n GETIME TU\n SHOW 1\n EOJ")
            .said(),
        ElementsAre("0091530C", "0091530C", "00008232", "00989298"));
}

TEST_F(SupervisorCall, TheClockCanStartWithinASecond) {
    write("deck.jcl", job(" GETIME TU\n SHOW 1\n EOJ"));
    Lines arguments = run_arguments();
    arguments.at(3) = "1975-02-03T00:00:01.25";
    // There are 300 timer units to a second.
    EXPECT_THAT(deckhand(arguments).said(), ElementsAre("00000177"));
}

TEST_F(SupervisorCall, MvcomPassesDataToTheNextStep) {
    const Outcome outcome =
        go(" COMRG\n SHOW 20(1),4\n MVCOM 20,4,WORD\n EOJ\nWORD DC X'01020380'", "// EXEC\n// EXEC\n");
    EXPECT_THAT(outcome.said(), ElementsAre("00000000", "01020380"));
}

TEST_F(SupervisorCall, Svc12And13ChangeTheLinkageByte) {
    EXPECT_THAT(go(" LA 1,=X'41'\n SVC 13\n LA 1,=X'DE'\n SVC 12\n COMRG\n SHOW 57(1),1\n EOJ").said(),
                ElementsAre("C0"));
}

TEST_F(SupervisorCall, LoadsAndFetchesOverlays) {
    const Outcome outcome = run("// JOB A\n// OPTION LINK\n PHASE MAIN,ROOT\n" + assembly(R"(
         LOAD  FIRST
         LR    15,1
         BALR  14,15
         L     0,=A(X'9000')
         LA    1,=CL8'MOVABLE'
         LOAD  (1),(0)
         SHOW  1
         SAY   0(1),4
         LA    5,7
         FETCH SECOND)") + R"( PHASE FIRST,*
// EXEC ASSEMBLY
ONE      CSECT
         USING *,15
         SAY   'FIRST'
         BR    14
         END
/*
 PHASE SECOND,ONE
// EXEC ASSEMBLY
TWO      CSECT
         DC    H'0'
BEGIN    BALR  12,0
         USING *,12
         SHOW  5
         EOJ
         END   BEGIN
/*
 PHASE MOVABLE,+0
// EXEC ASSEMBLY
         DC    C'DATA'
         END
/*
// EXEC LNKEDT
// EXEC
/&
)");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.said(), ElementsAre("FIRST", "00009000", "DATA", "00000007"));
}

TEST_F(SupervisorCall, FetchMayNameAnEntryPoint) {
    const std::string data = catalog_job("DATA", " DC H'0'", "+X'8000'");
    EXPECT_THAT(run(data + job(" FETCH DATA,BACK\nBACK SAY 'BACK'\n EOJ")).said(), ElementsAre("BACK"));
}

TEST_F(SupervisorCall, LoadCannotReachOutsideThePartition) {
    const Outcome outcome = run(catalog_job("DATA", "") + job(" LOAD DATA,512\n EOJ"));
    EXPECT_THAT(outcome.out, HasSubstr("0P77I"));
    EXPECT_THAT(outcome.err, HasSubstr("phase DATA needs 2 bytes at 000200"));
}

TEST_F(SupervisorCall, AProgramCheckExitSeesTheOldPswAndMayChangeRegisters) {
    const Outcome outcome = run(job(R"(
         STXIT PC,TRAP,SAVED
         SR    2,2
         SR    3,3
         DR    2,3
         SHOW  3
         STXIT PC
         DR    2,2
TRAP     SHOW  SAVED+2,6
         MVC   SAVED+8+4*3(4),=F'99'
         EXIT  PC
SAVED    DS    9D)"));
    EXPECT_THAT(outcome.said(), ElementsAre("000940006012", "00000063"));
    EXPECT_THAT(outcome.out, HasSubstr("FIXED-POINT DIVIDE EXCEPTION"));
}

TEST_F(SupervisorCall, AnExitCannotRaiseItsOwnKeyOrFailTwice) {
    EXPECT_THAT(
        run(job(" STXIT PC,TRAP,S\n DC H'0'\n STXIT PC\n MVI 0,0\n EOJ\nTRAP MVI S+1,0\n EXIT PC\nS DS 9D"))
            .out,
        HasSubstr("PROTECTION EXCEPTION"));
    EXPECT_THAT(run(job(" STXIT PC,TRAP,S\nTRAP DC H'0'\nS DS 9D")).out, HasSubstr("OPERATION EXCEPTION"));
}

TEST_F(SupervisorCall, ExitsDoNotOutliveTheirStep) {
    const Outcome outcome = run(job(" COMRG\n TM 23(1),X'80'\n BO *+1\n STXIT PC,TRAP,S\nTRAP EOJ\nS DS 9D",
                                    "// EXEC\n// UPSI 1\n// EXEC\n"));
    EXPECT_THAT(outcome.out, HasSubstr("SPECIFICATION EXCEPTION"));
}

TEST_F(SupervisorCall, ExcpPostsResidualCountStatusAndLastCcw) {
    const Outcome outcome = go(R"(
         EXCP  READER
         WAIT  READER
         SAY   A,8
         SHOW  READER,6
         SHOW  READER+13,3
         EXCP  READER
         WAIT  READER
         SHOW  READER+2,4
         EOJ
         LTORG
READER   CCB   SYSIPT,CHAIN
A        DC    CL100' '
         ORG   TEST+X'400'
CHAIN    CCW   2,A,X'80',3
         CCW   0,0,X'90',4
         CCW   0,A+3,X'20',90)",
                               "// EXEC\nABCDEFGHIJKL\n/*\n");
    EXPECT_THAT(outcome.said(), ElementsAre("ABCHIJKL", "001180000C00", "006418", "C0000D00"));
}

TEST_F(SupervisorCall, RequestsQueueInOrderAndAreFinishedAtEoj) {
    const Outcome outcome = go(" EXCP A\n EXCP B\n EOJ\nA CCB SYSLST,C\nB CCB SYSLST,C+8\nC CCW "
                               "9,T,X'20',2\n CCW 9,T+2,X'20',2\nT DC C'>1>2'");
    EXPECT_THAT(outcome.said(), ElementsAre("1", "2"));
}

TEST_F(SupervisorCall, AProgramMayTakeItsOwnErrorsAndSenseThem) {
    const Outcome outcome = go(R"(
         EXCP  OWN
         WAIT  OWN
         SHOW  OWN+4,1
         SHOW  SENSE,1
         EXCP  ACCEPT
         WAIT  ACCEPT
         SHOW  ACCEPT+2,1
         EOJ
OWN      CCB   SYSPCH,BAD,X'0100',SENSE
ACCEPT   CCB   SYSPCH,BAD,X'1000'
BAD      CCW   X'0C',SENSE,X'20',1
SENSE    DC    X'00')");
    // The unit check is X'02', whether or not the device adds channel end and device end.
    EXPECT_THAT(outcome.said(), ElementsAre(testing::AnyOf("02", "0E"), "80", "B0"));
}

} // namespace
} // namespace deckhand::test

// Registers, ECB bits and priorities are as in the listing of DOS/360's own supervisor.
#include "tests/decks/sandbox.hpp"

#include <fmt/core.h>

namespace deckhand::test {
namespace {

using Subtasks = Sandbox;
using testing::ContainsRegex;

/// The main task, and subtasks ONE and TWO with their save areas and ECBs.
std::string tasks(std::string_view main, std::string_view one, std::string_view two = " DETACH") {
    return fmt::format(
        "{}\nONE DS 0H\n{}\nTWO DS 0H\n{}\nE1 TECB\nE2 TECB\nGO TECB\nGO2 TECB\nR1 RCB\nR2 RCB\n"
        "S1 DC 0D'0',CL8'ONE',15D'0'\nS2 DC CL8'TWO',15D'0'\nAB1 DS 9D\nAB2 DS 9D",
        main, one, two);
}

const std::string attach_one = " ATTACH ONE,SAVE=S1,ECB=E1\n";
const std::string attach_both = attach_one + " ATTACH TWO,SAVE=S2,ECB=E2\n";

TEST_F(Subtasks, RunAheadOfTheMainTaskInTheOrderAttached) {
    const Outcome outcome =
        go(tasks(" LA 7,7\n" + attach_both +
                     " S 0,=A(S2)\n LR 7,0\n SAY 'MAIN'\n POST GO\n WAIT E2\n SHOW 7\n SHOW E1,4\n EOJ",
                 " LR 8,1\n WAIT GO\n SAY 'ONE'\n SHOW 7\n SHOW 8\n POST GO2\n DETACH",
                 " WAIT GO2\n SAY 'TWO'\n EOJ"));
    EXPECT_THAT(outcome.said(),
                ElementsAre("MAIN", "ONE", "00000007", "00005F88", "TWO", "00000080", "00008000"));
}

TEST_F(Subtasks, PostWithSaveWakesOnlyThatTask) {
    const Outcome outcome =
        go(tasks(attach_both + " POST GO,SAVE=S2\n WAIT E2\n SAY 'MAIN'\n POST GO\n WAIT E1\n EOJ",
                 " WAIT GO\n SAY 'ONE'\n DETACH", " WAIT GO\n SAY 'TWO'\n DETACH"));
    EXPECT_THAT(outcome.said(), ElementsAre("TWO", "MAIN", "ONE"));
}

TEST_F(Subtasks, TheTenthFindsNoPibUntilOneIsDetached) {
    const Outcome outcome = go(R"(
         LA    2,AREAS
         SR    3,3
MORE     ATTACH IDLE,SAVE=(2)
         LTR   4,1
         BM    FULL
         LR    2,0
         LA    3,1(3)
         B     MORE
FULL     SHOW  3
         LA    2,AREAS
NEXT     DETACH SAVE=(2)
         LA    2,128(2)
         BCT   3,NEXT
         WAIT  (4)
         EOJ
IDLE     WAIT  NEVER
NEVER    TECB
AREAS    DS    160D)");
    EXPECT_THAT(outcome.said(), ElementsAre("00000009"));
}

TEST_F(Subtasks, EnqKeepsOthersOutUntilDeq) {
    const Outcome outcome =
        go(tasks(" ENQ R1\n" + attach_both + " SHOW R1,5\n DEQ R1\n WAIT E2\n WAIT E1\n SHOW R1,1\n EOJ",
                 " ENQ R1\n SAY 'ONE IN'\n SAY 'ONE OUT'\n DEQ R1\n DETACH",
                 " ENQ R1\n SAY 'TWO IN'\n DEQ R1\n DETACH"));
    EXPECT_THAT(outcome.said(), ElementsAre("FF00000080", "ONE IN", "ONE OUT", "TWO IN", "00"));
}

TEST_F(Subtasks, ADeadlockIsRefusedAndNamed) {
    const Outcome outcome =
        run(job(tasks(" ENQ R1\n" + attach_one + " ENQ R2\n EOJ", " ENQ R2\n ENQ R1\n DETACH")));
    EXPECT_THAT(outcome.out, ContainsRegex("0S12I SUB ONE      CANCELED DUE TO MAINTASK TERMINATION.*SVC "
                                           "CODE 2A\n0S04I DEADLOCK OF BG, BG/ONE\n"));
    EXPECT_THAT(outcome.err,
                ContainsRegex("deadlock: BG waits for the resource at [0-9A-F]+, which BG/ONE holds; "
                              "BG/ONE waits for the resource at [0-9A-F]+, which BG holds"));
}

TEST_F(Subtasks, OneThatFailsIsCanceledAloneAndItsEcbSaysSo) {
    const Outcome outcome = run(job(
        tasks(" STXIT AB,AB,AB1\n ATTACH ONE,SAVE=S1,ECB=E1,ABSAVE=AB2\n WAIT E1\n SHOW E1,4\n ENQ R1\n EOJ\n"
              "AB SHOW 0\n DEQ R1\n DEQ R2\n DETACH",
              " ENQ R1\n DC H'0'")));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.said(), ElementsAre("00000020", "0000C000"));
    EXPECT_THAT(outcome.out, ContainsRegex("OPERATION EXCEPTION\n0S00I SUB ONE      CANCELED\n"));
    EXPECT_THAT(outcome.err, HasSubstr("warning: subtask BG/ONE canceled: operation exception"));
}

TEST_F(Subtasks, EveryWayOfEndingHasItsMessage) {
    const std::string idle = " WAIT GO";
    for (const auto& [source, messages] : std::vector<std::pair<std::string, std::string>>{
             {tasks(attach_one + " EOJ", idle), "0S12I SUB ONE .*EOJ TEST"},
             {tasks(attach_one + " CANCEL", idle), "0S12I SUB ONE .*0S02I JOB TEST .*GR 0-7"},
             {tasks(attach_one + " DUMP", idle), "0S12I SUB ONE .*GR 0-7.*GOES ON"},
             {tasks(attach_one + " WAIT E1\n EOJ", " CANCEL"), "0S02I SUB ONE .*GOES ON"},
             {tasks(attach_both + idle, idle, " CANCEL ALL"),
              "0S14I SUB ONE      CANCELED DUE TO CANCEL ALL MACRO.*0S14I JOB TEST"},
             {tasks(" ENQ R1\n" + attach_one + " DETACH SAVE=S1\n DEQ R1", " ENQ R1"),
              "0S13I JOB TEST     CANCELED DUE TO UNKNOWN ENQ REQUESTOR"},
             {tasks(attach_one + " WAIT E1\n EOJ", " FETCH $JOBCTLA"), "GOES ON"},
             {tasks(attach_one + idle, idle), "0S12I.*0S01I JOB TEST"}}) {
        SCOPED_TRACE(source);
        EXPECT_THAT(run(job(source, "// OPTION DUMP\n// EXEC\n* GOES ON\n")).out, ContainsRegex(messages));
    }
}

TEST_F(Subtasks, MisuseIsExplained) {
    for (const auto& [source, reason] : std::vector<std::pair<std::string, std::string>>{
             {tasks(" ATTACH ONE,SAVE=S1+4", " DETACH"), "not on a doubleword"},
             {tasks(" ATTACH ONE,SAVE=512", " DETACH"), "save area at 000200 is not in the partition"},
             {tasks(" ATTACH ONE,SAVE=S1,ECB=512", " DETACH"), "the ECB at 000200"},
             {tasks(attach_one + attach_one, " WAIT GO"), "belongs to a subtask that is still attached"},
             {tasks(attach_one + " EOJ", " ATTACH TWO,SAVE=S2"), "only a main task's program may ATTACH"},
             {tasks(attach_one + " EOJ", " STXIT OC,TWO,AB1"), "only a main task may have"},
             {tasks(" DETACH", ""), "DETACH in a main task needs"},
             {tasks(" ENQ R1\n ENQ R1", ""), "deadlock: BG waits"},
             {tasks(" ATTACH ONE,SAVE=S1\n EOJ", " ENQ R1"), "a subtask needs an ECB"},
             {tasks(attach_one + " ENQ R1", " ENQ R1\n DETACH"), "held by a subtask that has ended"},
             {tasks(attach_one + " DEQ R1", " ENQ R1\n WAIT GO"), "which the task does not hold"},
             {tasks(" POST 512", ""), "the ECB at 000200"}})
        EXPECT_THAT(run(job(source)).err, HasSubstr(reason));
}

TEST_F(Subtasks, ATrackIsHeldUntilEveryHoldIsFreed) {
    const std::string blocks = "\nB CCB SYS001,C\nB2 CCB SYS002,C\nC CCW 7,T,0,6\nT DC X'000000050002'";
    const Outcome outcome = go(tasks(" HOLD B\n WAIT B\n HOLD B\n WAIT B\n" + attach_one +
                                         " FREE B\n SAY 'ONCE'\n FREE B\n WAIT E1\n HOLD B\n EOJ",
                                     " HOLD B2\n SAY 'MINE'\n DETACH") +
                               blocks);
    EXPECT_THAT(outcome.said(), ElementsAre("ONCE", "MINE"));
    EXPECT_THAT(run(job(" FREE B" + blocks)).err,
                HasSubstr("FREE names a track that the task does not hold"));
    EXPECT_THAT(run(job("L HOLD B\n WAIT B\n B L" + blocks)).err, HasSubstr("only 16 times over"));
    EXPECT_THAT(run(job(" SR 2,2\nL STC 2,T+3\n HOLD B\n WAIT B\n LA 2,1(2)\n B L" + blocks)).err,
                HasSubstr("deadlock: BG waits for a free entry in the track hold table"));
}

TEST_F(Subtasks, SeizingTheSystemKeepsOthersOffUntilItIsReleased) {
    const std::string seize = catalog_job("$$BSEIZE", " SEIZE\n SVC 11");
    const std::string toggle = " LA 1,=C'$$BSEIZE'\n SVC 2\n";
    const Outcome outcome =
        run(seize + job(tasks(attach_one + toggle + " POST GO\n SAY 'MAIN'\n" + toggle + " WAIT E1\n EOJ",
                              " WAIT GO\n SAY 'ONE'\n DETACH")));
    EXPECT_THAT(outcome.said(), ElementsAre("MAIN", "ONE"));
}

TEST_F(Subtasks, TasksThatShareAFullTrackHoldTableAreADeadlockToo) {
    const auto hold = [](int track) { return fmt::format(" MVI T+5,{}\n HOLD B\n WAIT B\n", track); };
    write("two.toml", "[supervisor]\ntrack_holds = 2");
    const Outcome outcome =
        run(job(tasks(hold(1) + attach_one + " WAIT GO\n" + hold(3), hold(2) + " POST GO\n" + hold(4)) +
                "\nB CCB SYS001,C\nC CCW 7,T,0,6\nT DC 6X'00'"),
            {"--config", "two.toml"});
    EXPECT_THAT(outcome.out, HasSubstr("0S04I DEADLOCK OF BG, BG/ONE\n"));
}

TEST_F(Subtasks, ALimitThatOneMeetsCancelsTheJob) {
    const Outcome outcome = run(
        job(tasks(" STXIT AB,AB,AB1\n ATTACH ONE,SAVE=S1,ABSAVE=AB2\n STXIT AB\n EOJ\nAB B *", " WAIT GO")),
        {"--limit", "cpu=1"});
    EXPECT_THAT(outcome.out, HasSubstr("JOB TEST     CANCELED DUE TO CPU TIME LIMIT"));
}

} // namespace
} // namespace deckhand::test

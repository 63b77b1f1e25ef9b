// The commands that DOS does not have.
#include "tests/console/desk.hpp"

#include <fmt/core.h>

#include <csignal>

namespace deckhand::test {
namespace {

using OwnCommands = Desk;
DESK_SUITE(OwnCommands);

std::string puncher(std::string_view name) {
    return named(name, fmt::format(" EXCP B\n WAIT B\n{} EOJ\nB CCB SYSPCH,C\nC CCW 1,T,X'20',3\nT DC C'{}'",
                                   ask("?"), name));
}

TEST_P(OwnCommands, HelpAndTheManualListEveryCommand) {
    sit();
    const std::string manual = file_contents(DECKHAND_SOURCE_DIR "/docs/console.md");
    std::size_t commands = 0;
    for (const std::string& line : lines_of(answer("HELP"))) {
        const std::size_t at = line.find("AR    ");
        if (at == std::string::npos)
            continue;
        const std::string name = line.substr(at + 6, line.find(' ', at + 6) - at - 6);
        if (name.empty() || name == "The")
            continue;
        ++commands;
        EXPECT_THAT(manual, HasSubstr("`" + name));
    }
    EXPECT_EQ(commands, 44);
    EXPECT_THAT(answer("help alloc"), HasSubstr("AR  ALLOC F1=nK[,F2=nK]\n"));
}

TEST_P(OwnCommands, LoadTakesDecksAndBareProgramsWithAnyFileName) {
    write("My Decks/é 1.jcl", job_of("* LOADED\n"));
    write("bare.asm", "BARE START 0\n BALR 12,0\n USING *,12\n SAY 'BARE'\n EOJ\n END\n");
    sit();
    EXPECT_THAT(answer("load 00c My Decks/é 1.jcl"), ContainsRegex("00C HAS 3 CARDS.*BG  . LOADED"));
    EXPECT_THAT(answer("LOAD F1,bare.asm\nBATCH F1"),
                AllOf(HasSubstr("01E|>BARE\n"), Not(HasSubstr("01E|//"))));
    answer("LOAD F2 bare.asm");
    EXPECT_EQ(leave(), 1);
    EXPECT_THAT(dialogue->transcript(), HasSubstr("the cards from here on were never read"));
}

TEST_P(OwnCommands, APunchWaitsForItsFileAndEachJobKeepsItsOwnCards) {
    sit(puncher("ONE"));
    await("0P08A   INTERV REQ SYSPCH=00D");
    answer("MOUNT 00D {job}.bg\nMOUNT 01D all");
    batch("F1", puncher("TWO"));
    answer("F1 X\nUNMOUNT 01D");
    EXPECT_EQ(read("all"), "TWO\n");
    answer("BG X");
    EXPECT_EQ(read("1-ONE.bg"), "ONE\n");
    EXPECT_FALSE(exists("2-TWO.bg"));
}

TEST_P(OwnCommands, ShowGivesTheTablesAsTheyLieInStorage) {
    sit(named("SHOWN", ask("?") + " EOJ", "// ASSGN SYS001,X'180'\n// ASSGN SYS001,X'181',ALT\n// EXEC\n"));
    EXPECT_THAT(answer("SHOW PIB"), ContainsRegex("BG +10 +[0-9A-F]{6}  8200C2C7[0-9A-F]{24}  SVC 7 BOUND"));
    EXPECT_THAT(answer("SHOW LUB BG"), ContainsRegex("BG    SYSLST  [0-9A-F]{6}  02FF  00E\n"));
    EXPECT_THAT(answer("SHOW PUB"),
                ContainsRegex("02  00E  1403 +[0-9A-F]{6}  000EFF00400000FC  BG SCREEN\n"));
    EXPECT_THAT(answer("SHOW JIBS"),
                ContainsRegex("FF8401  BG SYS001 STD 192\n.*44FF  BG SYS001 ALT 181\n.*62 OF 64 FREE"));
    EXPECT_THAT(answer("SHOW JIT"), ContainsRegex("F2 HAS NO JOB"));
    EXPECT_THAT(answer("SHOW JIT,BG"),
                ContainsRegex("BG JOB 1 SHOWN, STARTED.*AT // EXEC\n.*OF 60, INSTRUCTIONS [0-9]+, SVCS 3,"));
}

TEST_P(OwnCommands, TraceShowsCallsAndLoadsUntilItIsTurnedOff) {
    sit(job(ask("?") + " EOJ") + job(ask("?") + " EOJ"));
    EXPECT_THAT(answer("TRACE ON\nGO"),
                ContainsRegex("TR  BG SVC 14 EOJ.*TR  BG load ..BEOJ4 at.*TR  BG free the LTA"));
    EXPECT_THAT(answer("TRACE OFF\nGO"), AllOf(HasSubstr("EOJ TEST"), Not(HasSubstr("TR  "))));
}

TEST_P(OwnCommands, ShutdownLetsTheRunningJobEndAndStartsNoMore) {
    sit(named("SLOW", " STXIT OC,END,S\n" + tell("ASLEEP") + " B *\nEND EOJ\nS DS 9D") +
            named("NEVER", " EOJ"),
        {"--attach", "00E=paper"});
    await("BG  ASLEEP");
    enter("SHUTDOWN");
    await("WAITING FOR SLOW IN BG");
    enter("INTERRUPT");
    await("the cards from here on were never read");
    EXPECT_EQ(leave(), 1);
    EXPECT_THAT(read("paper"),
                AllOf(HasSubstr("EOJ SLOW"), Not(HasSubstr("CANCELED")), Not(HasSubstr("NEVER"))));
}

TEST_P(OwnCommands, ShutdownNowAndSigtermCancelEveryJobInGoodOrder) {
    for (const bool by_signal : {false, true}) {
        sit(job(ask("?") + " EOJ"), {"--attach", "00E=paper"});
        write("loop.jcl", named("LOOP", tell("LOOPING") + " B *"));
        answer("LOAD F1 loop.jcl");
        enter("BATCH F1");
        await("F1  LOOPING");
        by_signal ? dialogue->process().send(SIGTERM) : enter("SHUTDOWN NOW");
        await("F1  EOJ LOOP");
        EXPECT_EQ(leave(), 1);
        EXPECT_THAT(read("paper"), ContainsRegex("0S01I.*EOJ TEST"));
    }
}

TEST_P(OwnCommands, QuitEndsAnIdleSystem) {
    sit();
    settle();
    enter("QUIT");
    EXPECT_EQ(dialogue->process().wait(), 0);
}

TEST_P(OwnCommands, AWreckedSystemStopsWithANumberAndADump) {
    sit(catalog_job("$$BWRECK", " L 2,20\n LH 2,64(2)\n XC 0(64,2),0(2)\n SVC 11") +
            job(" LA 1,=C'$$BWRECK'\n SVC 2\n EOJ"),
        {"--attach", "00E=paper"});
    await("SP  0Z05W SYSTEM FAILURE - THE PUB TABLE HAS BEEN OVERWRITTEN");
    EXPECT_EQ(leave(), 1);
    EXPECT_THAT(read("paper"), ContainsRegex("0Z05W.*\n 000000  00000000 .*5B5BC2E6 D9C5C3D2"));
}

} // namespace
} // namespace deckhand::test

#include "tests/decks/sandbox.hpp"

#include <csignal>
#include <thread>

namespace deckhand::test {
namespace {

using CommandLine = Sandbox;

std::string punching_job(const std::string& name, const std::string& card) {
    return "// JOB " + name + "\n// OPTION LINK\n" +
           assembly(" EXCP B\n EOJ\nB CCB SYSPCH,C\nC CCW 1,T,0,80\nT DC " + card + ",CL80' '") +
           "// EXEC LNKEDT\n// EXEC\n/&\n";
}

TEST_F(CommandLine, RunsDecksInOrderAndEndsAJobWithItsDeck) {
    write("a b.jcl", "// JOB A\n");
    write("stdin", "* ALONE\n// JOB B\n// BAD\n");
    write("c.jcl", "// UPSI 1\n");
    const Outcome outcome = deckhand({"run", "a b.jcl", "-", "c.jcl", "--engine", "interpret"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, testing::ContainsRegex("EOJ A.*ALONE.*<stdin>:3: error: .*EOJ B.*EOJ NO NAME"));
}

TEST_F(CommandLine, BadUsageExitsWith2BeforeAnythingRuns) {
    write("deck.jcl", "// JOB A\n/&\n");
    write("long.jcl", "// JOB A\n" + std::string(81, 'X'));
    write("bad.toml", "[system]\nstorge = \"1M\"\n");
    const std::vector<std::pair<Lines, std::string>> cases = {
        {{}, "Usage"},
        {{"run"}, "DECK is required"},
        {{"run", "deck.jcl", "--frobnicate"}, "--frobnicate"},
        {{"run", "deck.jcl", "missing.jcl"}, "missing.jcl: error: cannot read: No such file"},
        {{"run", "."}, "cannot read: Is a directory"},
        {{"run", "deck.jcl", "long.jcl"}, "long.jcl:2: error: the line has 81 columns"},
        {{"run", "deck.jcl", "--config", "bad.toml"}, "bad.toml:2: error: "},
        {{"sysgen", "check", "bad.toml"}, "bad.toml:2: error: "},
        {{"run", "deck.jcl", "--date", "1975-02-30"}, "there is no such date"},
        {{"run", "deck.jcl", "--date", "02/03/75"}, "write YYYY-MM-DD"},
        {{"run", "deck.jcl", "--date", "1975-02-03T09:15.5"}, "write YYYY-MM-DD"},
        {{"run", "deck.jcl", "--limit", "cpu=1,pages=2"}, "write cpu=SECONDS"},
        {{"run", "deck.jcl", "--engine", "steam"}, "--engine"},
        {{"run", "deck.jcl", "--encoding", "NONESUCH"}, "NONESUCH"},
        {{"run", "deck.jcl", "-I", "nowhere"}, "-I needs a folder"},
        {{"run", "deck.jcl", "--attach", "00F=x"}, "no device at that address"},
        {{"run", "deck.jcl", "--attach", "01F=x"}, "that is a console"},
        {{"run", "deck.jcl", "--attach", "180=x.aws,size=9"}, "size=nK"},
        {{"run", "deck.jcl", "--attach", "00D=x", "--punch", "y"}, "given two files"},
        {{"run", "deck.jcl", "--punch", "nowhere/x"}, "nowhere/x: error: cannot write"},
        {{"run", "deck.jcl", "--punch", "./deck.jcl"}, "would destroy"},
        {{"asm", "deck.jcl", "-o", "deck.jcl"}, "would destroy"},
    };
    for (const auto& [arguments, complaint] : cases) {
        SCOPED_TRACE(complaint);
        const Outcome outcome = deckhand(arguments);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_THAT(outcome.err, HasSubstr(complaint));
        EXPECT_EQ(outcome.out, "");
    }
    EXPECT_EQ(read("deck.jcl"), "// JOB A\n/&\n");
}

TEST_F(CommandLine, WhatCannotBeSeenIsNamed) {
    EXPECT_EQ(run("").err, "deck.jcl: warning: the deck has no cards\n");
    EXPECT_THAT(run("//\u00A0JOB A\n").err, HasSubstr("column 3 holds a no-break space"));
}

TEST_F(CommandLine, AFullDiskIsAnError) {
    const Outcome outcome = run(job(" EOJ"), {"--attach", "00E=/dev/full"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("/dev/full: error: cannot write: No space left"));
}

TEST_F(CommandLine, SysgenInitGivesAFileThatChecksAndChangesNothing) {
    write("machine.toml", deckhand({"sysgen", "init"}).out);
    const Outcome check = deckhand({"sysgen", "check", "machine.toml"});
    EXPECT_EQ(check.status, 0);
    EXPECT_THAT(check.out, HasSubstr("F2 510K, F1 510K"));
    const std::string deck = job(" DUMP", "// LISTIO ALL\n// EXEC\n");
    EXPECT_EQ(run(deck, {"--config", "machine.toml"}).out, run(deck).out);
}

TEST_F(CommandLine, ASysgenFileShapesTheMachine) {
    write(
        "small.toml",
        "[system]\nstorage = \"64K\"\ndate_format = \"DD/MM/YY\"\n[partitions]\nF1 = \"0K\"\nF2 = \"0K\"\n");
    const Outcome outcome =
        run(job(" COMRG\n SAY 0(1),8\n SHOW 32(1),4\n L 2,32(1)\n IC 2,1(2)"), {"--config", "small.toml"});
    EXPECT_THAT(outcome.said(), ElementsAre("03/02/75", "0000FFFF"));
    EXPECT_THAT(outcome.out, HasSubstr("ADDRESSING EXCEPTION"));
}

TEST_F(CommandLine, EachJobsPunchedDeckCanBeHadOnItsOwn) {
    const std::string deck =
        punching_job("FIRST", "C'ONE'") + "// JOB QUIET\n/&\n" + punching_job("../X", "X'00'");
    EXPECT_EQ(run(deck, {"--punch", "{job}.cards"}).status, 0);
    EXPECT_EQ(read("1-FIRST.cards"), "ONE\n");
    EXPECT_FALSE(exists("2-QUIET.cards"));
    EXPECT_EQ(read("3-X.cards"), std::string(1, '\0') + std::string(79, '\x40'));
}

TEST_F(CommandLine, PunchedCardsAreNotDroppedInSilence) {
    EXPECT_THAT(run(punching_job("A", "C'A'")).err,
                HasSubstr("job A punched 1 card, with no file to take them"));
    run(punching_job("A", "C'A'"), {"--punch", "raw,binary"});
    EXPECT_EQ(read("raw"), '\xC1' + std::string(79, '\x40'));
}

TEST_F(CommandLine, AnObjectDeckGoesFromAsmOrThePunchToTheLinker) {
    write("books/greeting.cpy", "TEXT DC C'>HELLO'\n");
    const std::string source = " BALR 12,0\n USING *,12\n EXCP B\n EOJ\nB CCB SYSLST,C\nC CCW "
                               "9,TEXT,X'20',6\n COPY GREETING\n END\n";
    write("hello.asm", source);
    EXPECT_EQ(deckhand({"asm", "hello.asm", "-o", "hello.obj", "-l", "hello.lst", "-I", "books"}).status, 0);
    EXPECT_THAT(read("hello.lst"), HasSubstr("NO STATEMENTS FLAGGED"));
    run("// OPTION DECK\n// EXEC ASSEMBLY\n" + source + "/*\n", {"--punch", "punched.obj", "-I", "books"});
    EXPECT_EQ(read("punched.obj"), read("hello.obj"));

    const Outcome outcome = run("// OPTION LINK\n// ASSGN SYSIPT,X'01C'\n INCLUDE\n// EXEC LNKEDT\n// EXEC\n",
                                {"--attach", "01C=hello.obj"});
    EXPECT_THAT(outcome.said(), ElementsAre("HELLO"));
}

TEST_F(CommandLine, AssemblyAndLinkErrorsExitWith1) {
    write("bad.asm", " LA 1,NOWHERE\n END\n");
    const Outcome alone = deckhand({"asm", "bad.asm"});
    EXPECT_EQ(alone.status, 1);
    EXPECT_THAT(alone.err, testing::StartsWith("bad.asm:1: error: "));

    const Outcome flagged = run(job(" SAY 'RUNS'\n EOJ\n LA 1,NOWHERE"));
    EXPECT_EQ(flagged.status, 1);
    EXPECT_THAT(flagged.err, HasSubstr("deck.jcl:9: error: "));
    EXPECT_THAT(flagged.said(), ElementsAre("RUNS"));

    const Outcome unresolved = run(job(" EOJ\n DC V(NOWHERE)"));
    EXPECT_EQ(unresolved.status, 1);
    EXPECT_THAT(unresolved.err, HasSubstr("deck.jcl:8: error: the external name NOWHERE is not defined"));
}

TEST_F(CommandLine, ControlCharactersNeverReachTheTerminal) {
    const Outcome outcome =
        run(job(" SAY ESC,3\n EXCP B\n EOJ\nB CCB SYSLOG,C\nC CCW 9,ESC,X'20',3\nESC DC X'27',C'[H'",
                "// EXEC\n\x1B[2J\n"));
    EXPECT_THAT(outcome.said(), ElementsAre(" [H"));
    EXPECT_THAT(outcome.out + outcome.err, Not(HasSubstr("\x1B")));
}

TEST_F(CommandLine, CtrlCEndsTheRunWithThePrintoutIntact) {
    write("deck.jcl",
          job(" SAY 'SO FAR'\n EXCP B\n B *\nB CCB SYSLOG,C\nC CCW 9,T,X'20',7\nT DC C'LOOPING'") +
              "// JOB LATER\n/&\n");
    Process process = start(run_arguments());
    while (read("stderr").find("LOOPING") == std::string::npos &&
           read("stderr").find("EOJ") == std::string::npos)
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    process.send(SIGINT);
    const Outcome outcome = finish(process);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out,
                testing::ContainsRegex(">SO FAR\n.*CANCELED DUE TO OPERATOR INTERVENTION.*EOJ TEST"));
    EXPECT_THAT(outcome.out, Not(HasSubstr("LATER")));
}

} // namespace
} // namespace deckhand::test

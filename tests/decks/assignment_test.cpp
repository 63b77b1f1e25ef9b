#include "tests/decks/sandbox.hpp"

namespace deckhand::test {
namespace {

using Assignment = Sandbox;

/// The rows of every LISTIO table.
Lines listed_units(const Outcome& outcome) {
    Lines rows = lines_of(outcome.out);
    std::erase_if(rows,
                  [](const std::string& row) { return !row.starts_with(" SYS") && !row.starts_with(">"); });
    return rows;
}

TEST_F(Assignment, ListioPrintsInTheColumnsOfARealPrintout) {
    const Outcome outcome = run("// JOB A\n// ASSGN SYS007,X'281'\n// LISTIO SYS007\n// LISTIO X'281'\n// "
                                "LISTIO X'282'\n// LISTIO DOWN\n/&\n");
    EXPECT_THAT(outcome.out, HasSubstr(R"(// LISTIO SYS007

              *** BACKGROUND ***

I/O UNIT   CMNT   CHNL   UNIT   MODE

 SYS007             2     81     C0
// LISTIO X'281'

CHNL   UNIT    OWNER  I/O UNIT   CMNT  MODE

  2     81      BG     SYS007           C0
)"));
    EXPECT_THAT(outcome.out, HasSubstr("  2     82             * UA *\n"));
    EXPECT_THAT(outcome.out, HasSubstr("*** DOWN ***\n\nCHNL   UNIT\n\n** NONE **\n"));
}

TEST_F(Assignment, TheListioCommandTypesOnTheConsole) {
    const Outcome outcome = run("LISTIO SYS\n");
    EXPECT_THAT(outcome.err, HasSubstr("BG   SYSRDR             0     0C\n"));
    EXPECT_EQ(outcome.out, "");
}

TEST_F(Assignment, TemporaryOnesEndWithTheJobAndPermanentOnesStay) {
    const Outcome outcome =
        run("// JOB A\nASSGN SYS010,X'180'\n// ASSGN SYS010,X'181',X'C8'\n// ASSGN SYS010,X'182',ALT\n"
            "// ASSGN SYS011,SYSLST,PERM\nASSGN SYS012,IGN,TEMP\n// LISTIO SYS010\n// LISTIO SYS012\n/&\n"
            "// JOB B\n// LISTIO SYS010\n// LISTIO SYS011\n// LISTIO SYS012\n/&\n");
    EXPECT_THAT(listed_units(outcome),
                ElementsAre(" SYS010             1     81     C8", " SYS010    ALT      1     82     C0",
                            " SYS010    STD      1     80     C0", " SYS012             ** IGN **",
                            " SYS010             1     80     C0", " SYS011             0     0E",
                            " SYS012             ** UA **"));
}

TEST_F(Assignment, ResetTakesOneUnitOrAClass) {
    const Outcome outcome =
        run("// JOB A\n// ASSGN SYS001,UA\n// ASSGN SYS002,UA\n// ASSGN SYSPCH,UA\n// RESET SYS001\n// "
            "LISTIO SYS001\n"
            "// RESET SYS\n// LISTIO SYSPCH\n// LISTIO SYS002\n// RESET PROG\n// LISTIO SYS002\n/&\n");
    EXPECT_THAT(listed_units(outcome),
                ElementsAre(" SYS001             1     92", " SYSPCH             0     0D",
                            " SYS002             ** UA **", " SYS002    STD      1     92",
                            " SYS002             1     92"));
}

TEST_F(Assignment, AProgramCanFollowTheLubToItsPubAndJib) {
    const Outcome outcome = go(R"(
         COMRG
         LH    2,72(1)             FICL
         SR    3,3
         IC    3,1(2)              BG'S FIRST PROGRAMMER UNIT
         LA    3,1(3)
         AR    3,3
         AH    3,76(1)             SYS001'S LUB
         SR    4,4
         IC    4,0(3)
         SLL   4,3
         AH    4,64(1)
         SHOW  0(4),2
         SHOW  4(4),1
         SR    5,5
         IC    5,1(3)
         SLL   5,2
         AH    5,68(1)             THE JIB
         SHOW  2(5),2
         SR    4,4
         IC    4,0(5)
         SLL   4,3
         AH    4,64(1)
         SHOW  0(4),2
         EOJ)",
                               "// ASSGN SYS001,X'00E'\n// EXEC\n");
    EXPECT_THAT(outcome.said(), ElementsAre("000E", "40", "84FF", "0192"));
}

TEST_F(Assignment, JibsRunOutAndAreFreedAtTheEndOfTheJob) {
    write("few.toml", "[system]\njibs = 2\n");
    const std::string two = "// ASSGN SYS001,UA\n// ASSGN SYS002,UA\n// ASSGN SYS002,IGN\n";
    const Outcome outcome = run("// JOB A\n" + two + "// ASSGN SYS003,UA\n/&\n// JOB B\n" + two + "/&\n",
                                {"--config", "few.toml"});
    EXPECT_THAT(outcome.out, HasSubstr("// ASSGN SYS003,UA\n1A32D  NO FREE JIBS\n"));
    EXPECT_THAT(outcome.err, Not(HasSubstr("job B canceled")));
}

TEST_F(Assignment, SyslstCanGoToAnotherPrinterOrNowhere) {
    const Outcome outcome =
        go(" SAY 'HELLO'\n EOJ", "// ASSGN SYSLST,X'01E'\n// EXEC\n// ASSGN SYSLST,IGN\n// EXEC\n",
           {"--attach", "01E=other.txt"});
    EXPECT_THAT(outcome.said(), IsEmpty());
    EXPECT_THAT(outcome.out, HasSubstr("EOJ TEST"));
    EXPECT_THAT(Outcome{.out = read("other.txt")}.said(), ElementsAre("HELLO"));
}

TEST_F(Assignment, StatementsCanComeFromAnotherReader) {
    write("more.jcl", "* FROM 01C\n/&\n");
    const Outcome outcome =
        run("// JOB A\n// ASSGN SYSIN,X'01C'\n// JOB B\n/&\n", {"--attach", "01C=more.jcl"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.out, testing::ContainsRegex("FROM 01C\nEOJ A.*JOB B"));
}

TEST_F(Assignment, CardsLeftInTheReaderAreAnError) {
    const Outcome outcome = run("ASSGN SYSRDR,X'01C'\n// JOB A\n/&\n");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("deck.jcl:2: error: the cards from here on were never read"));
}

} // namespace
} // namespace deckhand::test

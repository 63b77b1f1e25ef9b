// Installing from a tape of jobs, choosing among them, and applying fixes.
#include "tests/compilers/tables.hpp"
#include "tests/support/dialogue.hpp"

namespace deckhand::test {
namespace {

using testing::ContainsRegex;

/// The deck as blocks of so many cards, each after this prefix.
Lines card_blocks(std::string_view deck, std::size_t per_block, std::string_view prefix = "") {
    Lines blocks;
    for (std::size_t count = 0; const std::string& card : lines_of(deck))
        (count++ % per_block == 0 ? blocks.emplace_back() : blocks.back()) +=
            fmt::format("{}{:80}", prefix, card);
    return blocks;
}

Lines tape_of(const std::vector<Lines>& files) {
    Lines blocks;
    for (const Lines& file : files) {
        blocks.insert(blocks.end(), file.begin(), file.end());
        blocks.emplace_back("TM");
    }
    return blocks;
}

/// The names of the jobs that have ended, in turn.
Lines jobs_run(const Outcome& outcome) {
    Lines names;
    for (const std::string& line : lines_of(outcome.err))
        if (line.starts_with("BG  EOJ "))
            names.push_back(line.substr(line.rfind(' ') + 1));
    return names;
}

constexpr std::string_view four_jobs = "// JOB A COBOL MODULES\n/&\n// JOB B COBOL LINK\n// EXEC MAINT\n "
                                       "CATALS Z.JOBS\n BKEND\n// JOB DATA\n BKEND\n"
                                       "/*\n/&\n// JOB C FORTRAN\n/&\n// JOB D PL/I\n/&\n";

using JobTape = Sandbox;

TEST_F(JobTape, RunsEveryFileUpToTwoTapeMarks) {
    const Lines blocks = tape_of({card_blocks(four_jobs, 3),
                                  card_blocks("// JOB E\n/&", 1, "V"),
                                  {},
                                  card_blocks("// JOB BEYOND\n/&", 1)});
    for (const char* image : {"jobs.aws", "jobs.het"}) {
        write_tape(path_of(image), blocks);
        const std::string before = read(image);
        const Outcome outcome = deckhand({"run", image});
        EXPECT_EQ(outcome.status, 0);
        EXPECT_THAT(jobs_run(outcome), ElementsAre("A", "B", "C", "D", "E"));
        EXPECT_TRUE(read(image) == before);
    }
}

TEST_F(JobTape, PassesOverLabels) {
    write("jobs.txt", four_jobs);
    for (const char* file : {"FIRST", "SECOND"})
        ASSERT_EQ(deckhand({"volume", "put", "jobs.aws", file, "jobs.txt", "--block-size", "800"}).status, 0);
    EXPECT_THAT(jobs_run(deckhand({"run", "jobs.aws"})), ElementsAre("A", "B", "C", "D", "A", "B", "C", "D"));
}

TEST_F(JobTape, AFaultNamesItsCardOrItsBlock) {
    write_tape(path_of("jobs.aws"), tape_of({card_blocks("// JOB A\n* NOTE\n// EXEC NONE\n/&", 2)}));
    EXPECT_TRUE(fails_with(deckhand({"run", "jobs.aws"}), {"jobs.aws:3: error:"}));

    write_tape(path_of("data.aws"), tape_of({card_blocks(four_jobs, 4), {std::string(100, 'X')}}));
    const Outcome data = deckhand({"run", "data.aws"});
    EXPECT_EQ(data.status, 2);
    EXPECT_THAT(data.err, HasSubstr("block 1 of file 2 has 100 bytes, which cannot be cards"));
    EXPECT_THAT(jobs_run(data), IsEmpty());

    write("cut.aws", read("jobs.aws").substr(0, 200));
    EXPECT_EQ(deckhand({"run", "cut.aws"}).status, 2);
}

TEST_F(JobTape, JobsAreChosenByNumberOrByText) {
    write_tape(path_of("jobs.aws"), tape_of({card_blocks(four_jobs, 5)}));
    const std::vector<std::pair<Lines, Lines>> cases = {
        {{"--only", "cobol"}, {"A", "B"}},
        {{"--only", "2-3"}, {"B", "C"}},
        {{"--only", "PL/I,1"}, {"A", "D"}},
        {{"--skip", "2", "--skip", "FORTRAN"}, {"A", "D"}},
        {{"--only", "COBOL", "--skip", "LINK"}, {"A"}},
    };
    for (auto [words, names] : cases) {
        words.insert(words.begin(), {"run", "jobs.aws"});
        EXPECT_EQ(jobs_run(deckhand(words)), names);
    }
    const Outcome none = deckhand({"run", "jobs.aws", "--only", "1,DATA"});
    EXPECT_EQ(none.status, 2);
    EXPECT_THAT(none.err, HasSubstr("no job has that number, or that text"));
    EXPECT_EQ(deckhand({"run", "jobs.aws", "--list-jobs", "--skip", "1-2"}).out,
              "   3  // JOB C FORTRAN\n   4  // JOB D PL/I\n");
}

TEST_F(JobTape, ReplacesABuiltInPhaseOnlyIfItsJobIsPicked) {
    write_tape(path_of("jobs.aws"), tape_of({card_blocks(catalog_job("SORT", " SVC 14"), 10)}));
    write("sort.jcl", job_of(step("SORT", " NONSENSE")));
    const Lines sorting = {"run", "--system", "sys", "sort.jcl"};

    const Outcome whole = deckhand({"run", "--system", "sys", "jobs.aws"});
    EXPECT_EQ(whole.status, 0);
    EXPECT_THAT(whole.err,
                HasSubstr("warning: this link is not catalogued, since it would replace the built-in SORT"));
    EXPECT_THAT(deckhand(sorting).err, HasSubstr("7005I"));

    EXPECT_EQ(deckhand({"run", "--system", "sys", "jobs.aws", "--only", "CATALOG"}).status, 0);
    EXPECT_THAT(deckhand(sorting).err, Not(HasSubstr("7005I")));
}

TEST_F(JobTape, ATerminalShowsHowManyJobsAreDone) {
    write_tape(path_of("jobs.aws"), tape_of({card_blocks(std::string(four_jobs) + job(" B *"), 5)}));
    Dialogue terminal(Line::terminal, {DECKHAND_BINARY, "run", "jobs.aws"}, path_of(""));
    EXPECT_THAT(terminal.await("4/5 jobs done"), HasSubstr("EOJ D"));
    terminal.type("\x03");
    EXPECT_NE(terminal.finish(), 0);
}

using Distribution = Sandbox;

TEST_F(Distribution, AMissingCompilerIsNamedWithItsPage) {
    for (const char* phase : {"FCOBOL", "COBOL", "FFORTRAN", "PL/I"})
        EXPECT_TRUE(fails_with(run(job_of(step(phase, "SOURCE"))),
                               {"compiler, which does not come with Deckhand", "docs/compilers.md"}));
    EXPECT_TRUE(std::filesystem::exists(DECKHAND_SOURCE_DIR "/docs/compilers.md"));
}

TEST_F(Distribution, AnEditedMacroGivesWayToABuiltInOneAndIsOtherwiseRefused) {
    std::string cards;
    for (const char* name : {"EOJ", "MINE"})
        for (const std::string& card : lines_of(book(fmt::format("E.{}", name), "\x01\x02"
                                                                                "EDITED")))
            cards += raw_card(card);
    write("books", cards);
    const std::string catalogue = job_of("// ASSGN SYSIPT,X'01C'\n// EXEC MAINT\n");
    const Lines reader = {"--attach", "01C=books,binary"};
    EXPECT_EQ(run(catalogue + job(" EOJ"), reader).status, 0);
    EXPECT_TRUE(
        fails_with(run(catalogue + job(" MINE"), reader), {"E.MINE is a macro that DOS/VS has edited"}));
}

TEST_F(Distribution, IjkzlPunchesTheTabTableOfPliForMaint) {
    write("tabs.asm", " IJKZL (25,49,FF)\n END\n");
    ASSERT_EQ(deckhand({"asm", "tabs.asm", "-o", "tabs.obj"}).status, 0);
    const Outcome outcome =
        run(job_of("// ASSGN SYSIPT,X'01C'\n// EXEC MAINT\n") + job(" L 3,=V(IJKTLTB)\n SHOW 0(3),3\n EOJ"),
            {"--attach", "01C=tabs.obj,binary"});
    EXPECT_THAT(outcome.said(), ElementsAre("1830FF")) << outcome.err;
}

class Pdzap : public Sandbox {
protected:
    Pdzap() {
        // OLD is at offset 8.
        const Outcome outcome =
            run(catalog_job("PATIENT", " B *+10\n DC H'0'\nTEXT DC C'OLD '\n SAY TEXT,3\n EOJ"), system_);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
    }

    Outcome zap(std::string_view cards) const { return run(job_of(step("PDZAP", cards)), system_); }
    Lines text() const { return run(job_of("// EXEC PATIENT\n"), system_).said(); }

    const Lines system_ = {"--system", "sys"};
};

TEST_F(Pdzap, ChangesAPhaseByOffsetOrByAddress) {
    const Outcome outcome = zap("NAME=ME\nSCIL=PATIENT\n+8\nVER=D6D3,C4\nREP=D5C5E6\nEND");
    EXPECT_THAT(outcome.out, ContainsRegex("WAS D6D3C4\n.*PHASE PATIENT CHANGED"));
    EXPECT_THAT(text(), ElementsAre("NEW"));
    EXPECT_EQ(zap("SCIL=PATIENT\nADDR=6009\nREP=D6").status, 0);
    EXPECT_THAT(text(), ElementsAre("NOW"));
}

TEST_F(Pdzap, TakesStatementsFromTheOperatorWhenNoCardsFollow) {
    Lines options = system_;
    for (const char* reply : {"SCIL=PATIENT", "+8", "REP=D5C5E6", "END"})
        options.insert(options.end(), {"--reply", reply});
    EXPECT_THAT(run(job_of("// EXEC PDZAP\n// EXEC PATIENT\n"), options).said(), ElementsAre("NEW"));
}

TEST_F(Pdzap, OneBadStatementLeavesEveryPhaseAsItWas) {
    const std::vector<std::pair<std::string, std::string>> cases = {
        {"VER=D6D3C4", "PATIENT has D5C5E6 at +8"},
        {"REP=D5C", "expected pairs of hexadecimal digits"},
        {"+FFFF", "expected a hexadecimal number from 0 to"},
        {"SCIL=NOBODY", "phase NOBODY is not catalogued"},
        {"SCIL=SORT", "a built-in phase has no System/370 code"},
        {"PCIL=PATIENT", "the job has no private core image library"},
        {"ZAP", "this is not a PDZAP statement"},
    };
    for (const auto& [card, cause] : cases)
        EXPECT_TRUE(fails_with(zap("SCIL=PATIENT\n+8\nREP=D5C5E6\n" + card), {"deck.jcl:6: error:", cause}));
    EXPECT_THAT(text(), ElementsAre("OLD"));
}

} // namespace
} // namespace deckhand::test

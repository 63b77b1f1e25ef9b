// SYSLNK and the source libraries, as a compiler's channel programs find them.
#include "tests/compilers/tables.hpp"

namespace deckhand::test {
namespace {

/// Catalogues COMPILER, which copies the cards of a reader to SYSLNK, one to a block.
std::string catalog_compiler(std::string_view ending, int count = 1) {
    return catalog_job(
        "COMPILER",
        fmt::format(
            " OPEN IN,LINK\nNEXT GET IN\n MVC AREA(2),=AL1({},128)\n PUT LINK\n B NEXT\nDONE DS 0H\n{}"
            " EOJ\n{}{}{}",
            count, ending, record_area, continued("IN DTFCD DEVADDR=SYS007,IOAREA1=AREA+2,EOFADDR=DONE"),
            CompilerTable{"LINK", "SYSLNK", false, 82, "IJSYSLN", 24}.long_form()));
}

class Syslnk : public Sandbox {
protected:
    /// The object deck is longer than a track of SYSLNK.
    Outcome compile_and_go(const std::string& compiler, Lines options = {}) const {
        write("object.asm", " PRINT NOGEN\nGO CSECT\n USING *,15\n CLI LAST,C'Z'\n BNE *+6\n SVC 14\n SVC 6\n"
                            " DC 4000C'A'\nLAST DC C'Z'\n END GO\n");
        EXPECT_EQ(deckhand({"asm", "object.asm", "-o", "object.obj"}).status, 0);
        options.insert(options.end(), {"--attach", "01C=object.obj"});
        return run(compiler +
                       job_of("// OPTION LINK\n PHASE MADE,S\n// ASSGN SYS007,X'01C'\n// EXEC COMPILER\n"
                              " ENTRY GO\n// EXEC LNKEDT\n// EXEC\n"),
                   options);
    }
};

TEST_F(Syslnk, ACompilersBlocksAreLinkedInTheirPlaceWithOrWithoutClose) {
    for (const char* ending : {" CLOSE LINK\n", ""}) {
        const Outcome outcome = compile_and_go(catalog_compiler(ending));
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_THAT(outcome.out, testing::ContainsRegex("MADE +006000 +006000 +006FAC .* CSECT +GO"));
    }
}

TEST_F(Syslnk, ThePackOnItsDriveIsNotTouched) {
    ASSERT_EQ(deckhand({"volume", "init", "pack.2311", "MINE"}).status, 0);
    const std::string before = read("pack.2311");
    const std::string deck = catalog_compiler(" CLOSE LINK\n") + "ASSGN SYSLNK,X'130'\n";
    EXPECT_EQ(compile_and_go(deck, {"--attach", "130=pack.2311"}).status, 0);
    EXPECT_TRUE(read("pack.2311") == before);
}

TEST_F(Syslnk, ABlockMustHoldTheCardsThatItCounts) {
    EXPECT_TRUE(fails_with(compile_and_go(catalog_compiler(" CLOSE LINK\n", 2)),
                           {"a block of 82 bytes on SYSLNK cannot hold the 2 cards"}));
}

TEST_F(Syslnk, ACompilerThatTurnsOffLinkPreventsIt) {
    const Outcome outcome = compile_and_go(catalog_compiler(" CLOSE LINK\n LA 1,=X'7F'\n SVC 12\n"));
    EXPECT_TRUE(fails_with(outcome, {"warning: COMPILER has turned off OPTION LINK"}));
    EXPECT_THAT(outcome.out, Not(HasSubstr("CSECT     GO")));
}

TEST_F(Syslnk, AMemberThatComesTwiceIsLinkedOnceWithNoWarning) {
    const Outcome outcome =
        run("// JOB PUNCH\n// OPTION DECK,NOLIST\n// EXEC ASSEMBLY\nSUB CSECT\n BR 14\n END\n/*\n/&\n",
            {"--punch", "sub.obj"});
    ASSERT_EQ(outcome.status, 0);
    write("sub.obj", raw_card(" CATALR SUB") + read("sub.obj"));
    const Outcome linked = run(job_of("// ASSGN SYSIPT,X'01C'\n// EXEC MAINT\n") +
                                   job_of("// OPTION LINK\n INCLUDE SUB\n INCLUDE SUB\n// EXEC LNKEDT\n"),
                               {"--attach", "01C=sub.obj,binary"});
    EXPECT_EQ(linked.status, 0);
    EXPECT_THAT(linked.err, Not(HasSubstr("warning")));
    EXPECT_THAT(linked.out, HasSubstr("CSECT     SUB"));
}

using StandIn = Sandbox;

/// Shows the directory's first entry and what follows it, and then the start of that entry's book. The first
/// record of the directory is at PLACE.
std::string browse(std::string_view unit) {
    return fmt::format(
        " BAL 9,FETCH\n SAY AREA+80,9\n SHOW AREA+92,2\n SAY AREA+96,1\n MVC PLACE+1(1),AREA+89\n"
        " MVC PLACE+3(2),AREA+90\n BAL 9,FETCH\n SHOW AREA,5\nDONE EOJ\nFETCH EXCP B\n WAIT B\n BR 9\n"
        "B CCB {},W\nW CCW 7,PLACE-2,X'40',6\n CCW X'31',PLACE,X'40',5\n CCW 8,*-8,0,1\n CCW 6,AREA,0,160\n"
        " DC H'0'\nPLACE DC XL5'0'\nAREA DS CL160\n",
        unit);
}

const std::string system_library_reader =
    " LA 2,TABLE\n" + call_phase("$$BOPNLB", "0") +
    " SHOW TABLE+9,1\n MVC PLACE+1(1),TABLE+4\n MVC PLACE+3(2),TABLE+6\n" + browse("SYSRES") +
    "TABLE DC XL10'0'\n";

// A group is a byte that counts its characters and the blanks after them, and then the characters.
TEST_F(StandIn, SysresShowsTheSystemsSourceLibrary) {
    const Outcome outcome =
        run(job_of(step("MAINT", book("C.PAYREC", "AB  C"))) + job(system_library_reader));
    EXPECT_THAT(outcome.said(), ElementsAre("40", "CPAYREC", "0001", "*", "22C1C21FC3")) << outcome.err;
}

TEST_F(StandIn, ACopyBookOfAFolderIsInSublibraryC) {
    write("books/payrec.cpy", "AB  C\n");
    EXPECT_THAT(go(system_library_reader, "// EXEC\n", {"-I", "books"}).said(),
                ElementsAre("40", "CPAYREC", "0001", "*", "22C1C21FC3"));
}

TEST_F(StandIn, OpeningSysslbShowsThePrivateLibrary) {
    const std::string program = " OPEN F\n MVC PLACE,F+60\n" + browse("SYSSLB") +
                                CompilerTable{"F", "SYSSLB", true, 160, "IJSYSSL"}.long_form();
    const Outcome outcome =
        run(job(program, "// ASSGN SYSSLB,X'191'\n" + step("MAINT", book("C.MINE", "AB  C")) + "// EXEC\n"));
    EXPECT_THAT(outcome.said(), ElementsAre("CMINE", "0001", "*", "22C1C21FC3")) << outcome.err;
}

} // namespace
} // namespace deckhand::test

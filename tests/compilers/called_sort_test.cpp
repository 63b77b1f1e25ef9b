// SORT as COBOL's SORT verb uses it: loaded, called with a parameter list, and with exits.
#include "tests/compilers/tables.hpp"

namespace deckhand::test {
namespace {

using CalledSort = Sandbox;

/// E15 gives three records of four bytes, and E35 says those that it is shown. Then the return code is shown.
struct SortCaller {
    std::string mods = "PH1=(,,E15),PH3=(,,E35)";
    std::string input = "INPFIL EXIT";
    std::string output = "OUTFIL EXIT";
    std::string e15 = " LM 2,3,0(1)\n MVI 3(3),8\n L 4,NEXT\n CLI 0(4),0\n BER 14\n ST 4,0(1)\n LA 4,4(4)\n"
                      " ST 4,NEXT\n MVI 3(3),12\n BR 14\n";
    std::string e31 = " BR 14\n";

    std::string source() const {
        return fmt::format(
            " LOAD SORT,ABOVE\n LR 15,1\n LA 1,LIST\n LA 13,SAVE\n LA 7,77\n BALR 14,15\n SHOW CODE,2\n SHOW "
            "7\n"
            " EOJ\nLIST DC A(S1,S2,S3,S4,S5,S6,PH1,0,PH3,CODE)\nCODE DC H'-1'\nSAVE DS 9D\n"
            "S1 DC C'SORT FIELDS=(1,4,CH,A) '\nS2 DC C'RECORD TYPE=F,LENGTH=4 '\nS3 DC C'{} '\nS4 DC C'{} '\n"
            "S5 DC C'OPTION PRINT=CRITICAL '\nS6 DC C'MODS {} '\nNEXT DC A(FRUIT)\n"
            "FRUIT DC C'PEARDATEKIWI',X'00'\nPH1 B 0(14)\n B E15\nPH3 B E31\n B 0(14)\n B E35\n"
            "E15 SR 7,7\n{}E31 DS 0H\n{}"
            "E35 LM 2,4,0(1)\n MVI 3(4),8\n LTR 2,2\n BZR 14\n SAY 0(2),4\n MVI 3(4),4\n BR 14\n "
            "LTORG\nABOVE DS 0D",
            input, output, mods, e15, e31);
    }
};

TEST_F(CalledSort, ExitsGiveAndTakeTheRecordsAndTheCallerGetsItsRegistersBack) {
    EXPECT_THAT(go(SortCaller().source()).said(), ElementsAre("DATE", "KIWI", "PEAR", "0000", "0000004D"));
}

TEST_F(CalledSort, AnExitMayDeleteAndAlterTheRecordsOfAFile) {
    write("in.txt", "PLUM\nLIME\nFIG\n");
    const SortCaller caller{.mods = "PH1=(,,E15)",
                            .input = "INPFIL BLKSIZE=4",
                            .output = "OUTFIL BLKSIZE=4",
                            .e15 =
                                " LM 2,3,0(1)\n MVI 3(3),8\n LTR 2,2\n BZR 14\n MVI 3(3),4\n CLI 0(2),C'L'\n"
                                " BER 14\n MVI 3(2),C'S'\n MVI 3(3),0\n BR 14\n"};
    go(caller.source(), "// EXEC\n", {"--file", "SORTIN1=in.txt", "--file", "SORTOUT=out.txt"});
    EXPECT_EQ(read("out.txt"), "FIGS\nPLUS\n");
}

TEST_F(CalledSort, AFaultReturnsSixteenToTheCaller) {
    const std::vector<std::pair<SortCaller, std::string>> cases = {
        {{.mods = "PH1=(,,E15)"}, "EXIT needs E35 in MODS"},
        {{.mods = "PH1=(,,E15,E17),PH3=(,,E35)"}, "and not E17"},
        {{.e15 = " L 3,4(1)\n MVI 3(3),16\n BR 14\n"}, "7902A"},
        {{.e15 = " L 3,4(1)\n MVI 3(3),12\n BR 14\n"}, "exit E15 has given no record in the partition"},
    };
    for (const auto& [caller, cause] : cases) {
        const Outcome outcome = run(job(caller.source()));
        EXPECT_TRUE(fails_with(outcome, {cause}));
        EXPECT_THAT(outcome.said(), ElementsAre("0010", "0000004D"));
    }
}

TEST_F(CalledSort, ALaterJobRestartsFromACheckpointThatAnExitTook) {
    const SortCaller caller{.mods = "PH1=(,,E15),PH3=(,,E31,E35)",
                            .e31 = " LR 9,14\n CHKPT SYS010,AGAIN\nAGAIN BR 9\n"};
    const std::string reel = "// ASSGN SYS010,X'280'\n";
    const Outcome outcome = run(job(caller.source(), with(reel)) + job_of(reel + "// RSTRT SYS010,1\n"));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.said(), ElementsAre("DATE", "KIWI", "PEAR", "0000", "0000004D", "DATE", "KIWI",
                                            "PEAR", "0000", "0000004D"));
}

TEST_F(CalledSort, ARestartCanFetchWhatAnEarlierJobLinked) {
    const std::string reel = "// ASSGN SYS010,X'280'\n";
    const Outcome outcome = run(
        job_of("// OPTION LINK,NOLIST\n PHASE FIRST,S\n" +
               assembly(" CHKPT SYS010,AGAIN\nAGAIN FETCH SECOND") +
               " PHASE SECOND,*\n// EXEC ASSEMBLY\n BALR 12,0\n USING *,12\n SAY 'SECOND'\n EOJ\n END\n/*\n"
               "// EXEC LNKEDT\n" +
               with(reel)) +
        job_of(reel + "// RSTRT SYS010,1\n"));
    EXPECT_THAT(outcome.said(), ElementsAre("SECOND", "SECOND")) << outcome.err;
}

} // namespace
} // namespace deckhand::test

// The phases and the fields of DTFs that compiled COBOL programs count on.
#include "tests/compilers/tables.hpp"

namespace deckhand::test {
namespace {

using Cobol = Sandbox;

constexpr std::string_view cobol_reel = "// ASSGN SYS010,X'280'\n";

/// Overwrites the CCB of table F as COBOL D does, and has the table finished. The area is AREA.
std::string finish_table(int block_size, std::string_view device, std::string_view use) {
    return fmt::format(" MVC F(16),ABOUT\n{} B FINISHED\nPOINTER DC A(F)\n"
                       "ABOUT DC A(0,AREA),H'{},0',X'{}00{}',AL1(10)\nFINISHED DS 0H\n",
                       call_phase("$$BCBUSR", "POINTER"), block_size, device, use);
}

/// Table F, which is assembled with an area and a unit that it must not use, after the word for its USE
/// routine.
std::string skeleton(std::string_view macro, std::string_view routine = "0") {
    return fmt::format("AREA DS CL80\nWORK DC CL20'RECORD'\n LTORG\n CNOP 4,8\n DC A({})\n{} DC 280X'00'\n",
                       routine, continued(fmt::format("F {},DEVADDR=SYS020,IOAREA1=TEST,WORKA=YES", macro)));
}

TEST_F(Cobol, ACardFilesTableIsFinished) {
    EXPECT_THAT(go(finish_table(80, "12", "10") +
                       " OPEN F\n GET F,AREA\n SAY AREA,4\n GET F,AREA\nDONE EOJ\n" +
                       skeleton("DTFCD EOFADDR=DONE"),
                   "// ASSGN SYS010,X'00C'\n// EXEC\nCARD\n/*\n")
                    .said(),
                ElementsAre("CARD"));
}

TEST_F(Cobol, ATapesTableIsFinishedForOutputAndThenForReadingBackward) {
    const std::string table = skeleton("DTFMT RECFORM=FIXBLK,RECSIZE=20,BLKSIZE=20,EOFADDR=DONE");
    const Outcome outcome = go(finish_table(40, "0A", "08") +
                                   " OPEN F\n PUT F,WORK\n PUT F,WORK\n MVI WORK,C'X'\n PUT F,WORK\n"
                                   " CLOSE F\n MVI ABOUT+14,X'1A'\n MVC F(16),ABOUT\n" +
                                   call_phase("$$BCBUSR", "POINTER") +
                                   " OPEN F\nGETS GET F,WORK\n SAY WORK,6\n B GETS\nDONE EOJ\n" + table,
                               with(cobol_reel), {"--attach", "280=reel.aws"});
    EXPECT_THAT(blocks_of(path_of("reel.aws")),
                testing::IsSupersetOf({"RECORD              RECORD", "XECORD"}));
    EXPECT_THAT(outcome.said(), ElementsAre("XECORD", "RECORD", "RECORD"));
}

TEST_F(Cobol, ADisksTableIsFinishedWithTheErrorRoutineAheadOfIt) {
    const std::string labels = "// ASSGN SYS010,X'191'\n// DLBL OUT,'DATA',0\n// EXTENT SYS010,,1,0,20,2\n"
                               "// DLBL F,'DATA'\n// EXTENT SYS010\n";
    const auto reading = [&](int block_size) {
        return go(writer(on_disk, 3) + finish_table(block_size, "02", "10") +
                      " OPEN F\nGETS GET F,WORK\n SAY WORK,4\n B GETS\nUSE SAY 'USE'\nDONE EOJ\n" +
                      skeleton("DTFSD DEVICE=2314,RECFORM=FIXBLK,RECSIZE=20,BLKSIZE=20,EOFADDR=DONE", "USE"),
                  with(labels))
            .said();
    };
    EXPECT_THAT(reading(60), ElementsAre("0001", "0002", "0003"));
    EXPECT_THAT(reading(40), ElementsAre("USE"));
}

/// Asks for table F to be built, and opens it. The request's first byte is zero for a load.
std::string build_and_open(std::string_view phase, int first_byte) {
    return fmt::format(" MVI REQUEST,{}\n{} OPEN F\n", first_byte, call_phase(phase, "REQUEST"));
}

/// Room for table F, with its description. Its record is RECORD, of which the first four bytes are the key.
std::string described(std::string_view module, const std::vector<std::pair<int, std::string>>& description) {
    return fmt::format(
               "REQUEST DC A(F),V({})\nKEY DC C'KEY2'\nADDRESS DC X'0000000001000000'\n LTORG\n DS 0D\n"
               "F DC 604X'00'\nAREA DS CL99\nWORK DS CL4\nRECORD DS CL10\n",
               module) +
           fields("F", description);
}

TEST_F(Cobol, AnIndexedTableIsBuiltForALoadAndThenForRetrieval) {
    const std::string addresses = " MVC F+12(8),=A(AREA,WORK)\n MVC F+32(4),=A(KEY)\n";
    const std::string table = described("IJHUARZZ", {{4, "DC H'10,1,1,4'"}, {20, "DC X'8004',CL7'F',X'01'"}});
    EXPECT_THAT(
        go(addresses + build_and_open("$$BCBLOP", 0) +
               " SHOW F+36,2\n SETFL F\n L 9,F+188\n MVC WORK,=C'KEY1'\n MVC 0(10,9),=CL10'KEY1 ONE'\n"
               " WRITE F,NEWKEY\n MVC WORK,KEY\n MVC 0(10,9),=CL10'KEY2 TWO'\n WRITE F,NEWKEY\n ENDFL F\n"
               " CLOSE F\n XC RECORD,RECORD\n" +
               addresses + build_and_open("$$BCBLOP", 10) +
               " READ F,KEY\n WAITF F\n L 9,F+240\n SAY 0(9),10\n SETL F,BOF\n L 3,F+204\n GET F,(3)\n"
               " SAY 0(9),10\n EOJ\n" +
               table,
           with("// ASSGN SYS010,X'191'\n// DLBL F,'DATA',0,ISC\n// EXTENT SYS010,,4,1,20,2\n"
                "// EXTENT SYS010,,1,2,40,20\n"))
            .said(),
        ElementsAre("000F", "KEY2 TWO", "KEY1 ONE"));
}

TEST_F(Cobol, ADirectTableIsBuiltOnceWithRoomForTheFieldsOfTheLibrary) {
    const std::string table =
        described("IJIFAIZZ", {{2, "DC X'F0F0',A(AREA,KEY,ADDRESS)"}, {20, "DC H'10',CL7'F',X'0104F0'"}});
    EXPECT_THAT(
        go(build_and_open("$$BCBODA", 0) +
               " SHOW F+243,1\n L 8,F+136\n L 9,F+112\n MVC 0(4,8),KEY\n MVC 0(10,9),=CL10'KEY2 TWO'\n"
               " WRITE F,AFTER\n WAITF F\n CLOSE F\n XC 0(10,9),0(9)\n" +
               build_and_open("$$BCBODA", 0) +
               " SHOW F+243,1\n READ F,KEY\n WAITF F\n SAY 0(9),10\n SHOW F+248,5\n MVI KEY,C'X'\n"
               " READ F,KEY\n WAITF F\n SHOW F+254,2\n EOJ\n" +
               table,
           with("// ASSGN SYS010,X'191'\n// DLBL F,'DATA',0,DA\n// EXTENT SYS010,,1,0,20,20\n"))
            .said(),
        ElementsAre("0F", "00", "KEY2 TWO", "0001000001", "0028"));
}

TEST_F(Cobol, AnErrorOfTheRunTimeLibraryIsPrintedAndTyped) {
    const Outcome outcome =
        run(job(" L 0,=A(X'01000000'+OUT-8)\n LA 1,=CL8'$$BCOBER'\n SVC 2\n CANCEL\n" + writer(on_tape, 1)));
    EXPECT_TRUE(fails_with(outcome, {"C113I OUT", "cannot go on with OUT: wrong length record"}));
    EXPECT_THAT(outcome.out, testing::ContainsRegex("C113I OUT [0-9A-F]{6} WRONG LENGTH RECORD"));
}

TEST_F(Cobol, AfterSeveralReelsTheUnitGoesBackToTheFirstDrive) {
    ASSERT_EQ(deckhand({"volume", "init", "1.aws", "FIRST"}).status, 0);
    ASSERT_EQ(deckhand({"volume", "init", "2.aws", "SECOND"}).status, 0);
    const std::string say_serial = " EXCP B\n WAIT B\n SAY LABEL+4,6\n";
    EXPECT_THAT(go(writer(on_labelled_tape, 1, " FEOV OUT\n") + say_serial + call_phase("$$BFCMUL", "OUT") +
                       say_serial +
                       " EOJ\nB CCB SYS010,W\nW CCW 7,0,X'60',1\n CCW 2,LABEL,0,80\nLABEL DS CL80",
                   with(std::string(tape_labels) + "// ASSGN SYS010,X'281',ALT\n"),
                   {"--attach", "280=1.aws", "--attach", "281=2.aws"})
                    .said(),
                ElementsAre("SECOND", "FIRST"));
}

TEST_F(Cobol, CloseUnitGoesOnToTheNextPack) {
    go(writer(on_disk, 2, call_phase("$$BOSDEV", "=A(OUT)") + " MVC R(4),=C'LATE'\n PUT OUT,R\n") + " EOJ",
       with("// ASSGN SYS010,X'191'\n// ASSGN SYS011,X'195'\n// DLBL OUT,'DATA',0\n"
            "// EXTENT SYS010,,1,0,20,2\n// EXTENT SYS011,,1,1,20,2\n"),
       {"--attach", "191=1.2314", "--attach", "195=2.2314"});
    EXPECT_EQ(deckhand({"volume", "get", "1.2314", "DATA", "-"}).out, "0001\n0002\n");
    EXPECT_EQ(deckhand({"volume", "get", "2.2314", "DATA", "-"}).out, "LATE\n");
}

TEST_F(Cobol, TheRoomLeftInAVariableBlockIsKeptInTheTable) {
    EXPECT_THAT(
        go(" OPEN F\n SHOW F+68,4\n MVC 0(4,5),=H'30,0'\n PUT F\n SHOW F+68,4\n EOJ\nAREA DS CL100\n" +
               continued("F DTFMT DEVADDR=SYS010,TYPEFLE=OUTPUT,RECFORM=VARBLK,BLKSIZE=100,IOAREA1=AREA,"
                         "IOREG=(5),VARBLD=(6)"),
           with(cobol_reel))
            .said(),
        ElementsAre("00000060", "00000042"));
}

TEST_F(Cobol, InIbmsTableASpannedRecordHasFourBytesAheadOfItsData) {
    const auto table = [](std::string_view name, std::string_view use) {
        return continued(
                   fmt::format("{} DTFMT DEVADDR=SYS010,{},RECFORM=VARBLK,BLKSIZE=20,IOAREA1=AREA,WORKA=YES",
                               name, use)) +
               fields(name, {{16, "DC X'04'"}, {52, "ST 5,0"}});
    };
    EXPECT_THAT(go(" OPEN OUT\n LA 5,30\n PUT OUT,OLD\n CLOSE OUT\n OPEN IN\n SR 5,5\n GET IN,NEW\n SHOW 5\n"
                   " SHOW NEW,4\n SAY NEW+4,27\nDONE EOJ\nOLD DC F'0',C'ABCDEFGHIJKLMNOPQRSTUVWXYZ'\n"
                   "NEW DC CL40' '\nAREA DS CL20\n" +
                       table("OUT", "TYPEFLE=OUTPUT") + table("IN", "EOFADDR=DONE"),
                   with(cobol_reel))
                    .said(),
                ElementsAre("0000001E", "001E0000", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"));
}

TEST_F(Cobol, ALabelRoutineMayHaveNoLabelToGive) {
    go(writer("DTFMT DEVADDR=SYS010,FILABL=STD,LABADDR=NONE,", 1) + " EOJ\nNONE LA 0,4\n LBRET 1",
       with(tape_labels), {"--attach", "280=reel.aws"});
    const Lines blocks = blocks_of(path_of("reel.aws"));
    EXPECT_THAT(blocks, testing::Contains("0001"));
    EXPECT_THAT(blocks, testing::Each(Not(testing::StartsWith("U"))));
}

} // namespace
} // namespace deckhand::test

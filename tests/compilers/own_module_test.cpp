// What OPEN and the access methods do for compiled code, and for logic modules that are not ours.
#include "tests/compilers/tables.hpp"

namespace deckhand::test {
namespace {

using OwnModule = Sandbox;

constexpr std::string_view two_extents =
    "// DLBL W,'WORK',0\n// EXTENT SYS001,,1,0,20,2\n// EXTENT SYS001,,1,1,60,3\n";
const std::string disk_work_file = continued("W DTFSD TYPEFLE=WORK,DEVICE=2314,BLKSIZE=80,EOFADDR=TEST");

std::string tape_work_file(std::string_view format) {
    return continued(
        fmt::format("W DTFMT TYPEFLE=WORK,DEVADDR=SYS010,RECFORM={},BLKSIZE=80,EOFADDR=TEST", format));
}

constexpr std::string_view reel = "// ASSGN SYS010,X'280'\n";
const Lines attached_reel = {"--attach", "280=reel.aws"};

TEST_F(OwnModule, AListOfFilesOutOfLineEndsAtAWordWithATopByte) {
    go(call_phase("$$BOPEN", "LIST") + " PUT OUT\n" + call_phase("$$BCLOSE", "LIST") +
           " EOJ\nLIST DC A(OUT),X'FF000000'\nAREA DC CL20'RECORD'\n" +
           continued("OUT DTFMT DEVADDR=SYS010,TYPEFLE=OUTPUT,IOAREA1=AREA,BLKSIZE=20,TPMARK=NO"),
       with(reel), attached_reel);
    EXPECT_THAT(blocks_of(path_of("reel.aws")), testing::IsSupersetOf({"RECORD", "TM"}));
}

TEST_F(OwnModule, AListInLineMayEndShortOfItsSvc) {
    EXPECT_THAT(go(" CNOP 0,4\n LA 1,=CL8'$$BOPEN'\n BAL 0,*+16\n DC A(W),X'FF000000',A(0)\n SVC 2\n"
                   " SHOW W+46,4\n EOJ\n" +
                       disk_work_file,
                   with(two_extents))
                    .said(),
                ElementsAre("00010000"));
}

TEST_F(OwnModule, ALabelRoutineIsEnteredOnlyIfTheTableSaysThatItHasOne) {
    for (const auto& [dtf, labels, flag] :
         {std::tuple("DTFMT DEVADDR=SYS010,FILABL=STD,", tape_labels, "OUT+32,X'FB'"),
          std::tuple("DTFSD DEVICE=2314,", disk_labels, "OUT+21,X'FE'")})
        EXPECT_THAT(go(fmt::format(" NI {}\n{} EOJ\nLABELS SAY 'ENTERED'\n CANCEL", flag,
                                   writer(std::string(dtf) + "LABADDR=LABELS,", 1)),
                       with(labels))
                        .said(),
                    IsEmpty());
}

TEST_F(OwnModule, OpenKeepsWithinATapeTableThatIsCutShort) {
    EXPECT_THAT(
        go(" MVI OUT+31,X'34'\n MVC OUT+90(6),=C'BEYOND'\n OPEN OUT\n CLOSE OUT\n SAY OUT+90,6\n EOJ\n"
           "OUT DTFPH TYPEFLE=OUTPUT,DEVADDR=SYS010",
           with(tape_labels))
            .said(),
        ElementsAre("BEYOND"));
}

// A track of a 2314 holds 7,294 bytes.
TEST_F(OwnModule, AWorkFileGetsItsTrackBalanceItsStartAndItsFirstRecord) {
    EXPECT_THAT(
        go(own_module("W") + " OPEN W\n SHOW W+30,2\n SHOW W+42,4\n SHOW W+144,5\n EOJ\n" + disk_work_file,
           with(two_extents))
            .said(),
        ElementsAre("1C7E", "00010000", "0001000001"));
}

TEST_F(OwnModule, OpenGivesAWorkFileItsNextExtentOrTheOneThatItPointsAt) {
    constexpr std::string_view show_limits = " SHOW W+46,4\n SHOW W+50,4\n";
    const std::string program = fmt::format(
        "{0} OPEN W\n OPEN W\n{1} MVC W+56(5),=X'0001000103'\n OI W+21,X'10'\n OPEN W\n{1} SHOW W+56,5\n"
        " OPEN W\n OPEN W\n EOJ\n{2}",
        own_module("W"), show_limits, disk_work_file);
    const Outcome outcome = run(job(program, with(two_extents)));
    EXPECT_THAT(outcome.said(), ElementsAre("00030000", "00030002", "00010000", "00010001", "0001000103"));
    EXPECT_TRUE(fails_with(outcome, {"NO MORE AVAILABLE EXTENTS"}));
}

TEST_F(OwnModule, ADataFileGetsTheLimitsByWhichItsModuleCarries) {
    EXPECT_THAT(go(own_module("W") +
                       " XC W+68(4),W+68\n OPEN W\n SHOW W+68,4\n SHOW W+76,5\n EOJ\nAREA DS CL28\n" +
                       continued("W DTFSD TYPEFLE=OUTPUT,DEVICE=2314,BLKSIZE=28,IOAREA1=AREA"),
                   with(two_extents))
                    .said(),
                ElementsAre("00FF0013", "0001000000"));
}

TEST_F(OwnModule, AWorkTapeStartsWithATapeMark) {
    go(own_module("W") + " OPEN W\n EOJ\n" + tape_work_file("FIXUNB"), with(reel), attached_reel);
    EXPECT_THAT(blocks_of(path_of("reel.aws")), ElementsAre("TM"));
}

TEST_F(OwnModule, CompiledCodeKeepsAWorkRecordsAddressAndLengthOutOfLine) {
    go(" CNTRL W,REW\n OPEN W\n LA 1,W\n LA 0,LIST\n L 15,16(1)\n BAL 14,32(,15)\n CHECK W\n EOJ\n"
       "LIST DC A(AREA),H'20'\nAREA DC 80C'X'\n" +
           tape_work_file("UNDEF"),
       with(reel), attached_reel);
    EXPECT_THAT(blocks_of(path_of("reel.aws")), ElementsAre("TM", std::string(20, 'X')));
}

TEST_F(OwnModule, AMacroWritesARecordThatOnlyLooksLikeSuchAList) {
    go(" OPEN W\n WRITE W,SQ,LIST\n CHECK W\n EOJ\nLIST DC A(AREA),H'20',74C'L'\nAREA DC 80C'X'\n" +
           tape_work_file("UNDEF"),
       with(reel), attached_reel);
    EXPECT_THAT(blocks_of(path_of("reel.aws")), ElementsAre(testing::EndsWith(std::string(74, 'L'))));
}

TEST_F(OwnModule, CntrlMovesATapeWhoseFileIsNotYetOpen) {
    write_tape(path_of("reel.aws"), {"FIRST", "TM", "SECOND", "TM"});
    EXPECT_THAT(go(" CNTRL IN,FSF\n OPEN IN\n GET IN\n SAY AREA,6\nDONE EOJ\nAREA DS CL6\n" +
                       continued("IN DTFMT DEVADDR=SYS010,IOAREA1=AREA,BLKSIZE=6,REWIND=NORWD,EOFADDR=DONE"),
                   with(reel), attached_reel)
                    .said(),
                ElementsAre("SECOND"));
}

TEST_F(OwnModule, WorkFilesMayShareADiskButNotATape) {
    const std::string program =
        " CNOP 0,4\n LA 1,=CL8'$$BOPENC'\n BAL 0,*+8\n DC X'01010102'\n SVC 2\n SAY 'SOUND'\n EOJ";
    EXPECT_THAT(go(program).said(), ElementsAre("SOUND"));
    EXPECT_TRUE(fails_with(run(job(program, with("// ASSGN SYS001,X'280'\n// ASSGN SYS002,X'280'\n"))),
                           {"4885I SYS001 AND SYS002 ARE ASSIGNED TO THE SAME PHYSICAL UNIT"}));
}

} // namespace
} // namespace deckhand::test

// DTFCP and the IJJCP modules.
#include "tests/compilers/tables.hpp"

namespace deckhand::test {
namespace {

using CompilerFile = Sandbox;

constexpr std::string_view one_extent =
    "// ASSGN SYS007,X'191'\n// DLBL IJSYS07,'DATA',0\n// EXTENT SYS007,,1,0,20,2\n";
constexpr std::string_view one_tape = "// ASSGN SYS007,X'280'\n";

/// Code that writes records 0001 onward through table OUT.
std::string put_numbers(int records) {
    return fmt::format(" OPEN OUT\n LA 3,{}\nPUTS AP N,=P'1'\n UNPK AREA(4),N\n OI AREA+3,X'F0'\n PUT OUT\n"
                       " BCT 3,PUTS\n CLOSE OUT\n B *+8\nN DC PL4'0'\n",
                       records);
}

/// Code that says the first four bytes of each record of table IN.
constexpr std::string_view say_records =
    " OPEN IN\nGETS GET IN\n SAY AREA,4\n B GETS\nDONE SAY 'END'\n CLOSE IN\n";

std::string round_trip(int records, int length = 80) {
    return fmt::format("{}{} EOJ\n{}{}{}", put_numbers(records), say_records, record_area,
                       CompilerTable{"OUT", "SYS007", false, length}.long_form(),
                       CompilerTable{"IN", "SYS007", true, length}.long_form());
}

TEST_F(CompilerFile, OpenMakesTheTableOverForItsDevice) {
    struct Case {
        std::string drive;
        bool input;
        /// The device and the preparation; the offsets of the first CCW, and from it of the data's.
        Lines shown;
    };
    for (const auto& [drive, input, shown] : std::vector<Case>{
             {"00C", true, {"02F1", "00000070", "0000"}},
             {"00D", false, {"04F0", "00000078", "0000"}},
             {"00E", false, {"08F0", "00000078", "0000"}},
             {"280", false, {"10F1", "00000078", "0000"}},
             {"191", false, {"20F3", "00000058", "0020"}},
         })
        EXPECT_EQ(go(fmt::format(" OPEN F\n SHOW F+42,2\n L 3,F+8\n LA 3,0(3)\n S 3,=A(F)\n SHOW 3\n"
                                 " SHOW F+74,2\nDONE EOJ\n{}{}",
                                 record_area, CompilerTable{"F", "SYS007", input}.long_form()),
                     with(fmt::format("{}// ASSGN SYS007,X'{}'\n", one_extent, drive)))
                      .said(),
                  shown)
            << drive;
}

// The records to a track are from IBM's capacity tables.
TEST_F(CompilerFile, OpenGivesTheExtentAndTheCapacityOfATrack) {
    const std::string program =
        fmt::format(" OPEN F\n SHOW F+54,4\n SHOW F+60,5\n SHOW F+68,5\n SHOW F+76,5\n EOJ\n{}{}",
                    record_area, CompilerTable{"F", "SYS007"}.long_form());
    EXPECT_THAT(go(program, with(one_extent)).said(),
                ElementsAre("00010001", "0001000000", "00FF001328", "0001000000"));
    EXPECT_THAT(go(program, with(fmt::format("{}// ASSGN SYS007,X'130'\n", one_extent))).said(),
                ElementsAre("00020001", "0002000000", "00FF000919", "0002000000"));
}

TEST_F(CompilerFile, ReadsCardsUpToTheirDelimiterInEitherForm) {
    for (const char* unit : {"SYSIPT", "SYS007"}) {
        const CompilerTable table{"IN", unit, true};
        for (const std::string& form : {table.long_form(), table.short_form()})
            EXPECT_THAT(go(fmt::format("{} EOJ\n{}{}", say_records, record_area, form),
                           "// ASSGN SYS007,X'00C'\n// EXEC\nONE\nTWO\n/*\n")
                            .said(),
                        ElementsAre("ONE", "TWO", "END"));
    }
}

TEST_F(CompilerFile, SpacesThePaperBeforeItPrints) {
    std::string puts;
    for (const char* line : {" A", "0B", "-C", "2D", "?E", "1F"})
        puts += fmt::format(" MVC AREA(2),=C'{}'\n PUT OUT\n", line);
    const CompilerTable table{"OUT", "SYSLST", false, 121};
    for (const std::string& form : {table.long_form(), table.short_form()})
        EXPECT_THAT(go(fmt::format(" OPEN OUT\n{} EOJ\n{}{}", puts, record_area, form)).last_step(),
                    HasSubstr("A\n\nB\n\n\nC\n\nD\n\nE\n\fF"));
}

TEST_F(CompilerFile, PunchesAllButTheControlCharacter) {
    go(fmt::format(" OPEN OUT\n MVC AREA(5),=C'VCARD'\n PUT OUT\n CLOSE OUT\n EOJ\n{}{}", record_area,
                   CompilerTable{"OUT", "SYSPCH", false, 81}.long_form()),
       "// EXEC\n", {"--punch", "cards"});
    EXPECT_EQ(read("cards"), "CARD\n");
}

TEST_F(CompilerFile, ADiskFileFillsItsFirstExtentAndNoMore) {
    EXPECT_EQ(go(round_trip(45), with(one_extent)).said(), numbers(1, 45));
    EXPECT_EQ(go(round_trip(80), with(one_extent)).said(), numbers(1, 80));
    EXPECT_TRUE(fails_with(run(job(round_trip(81), with(one_extent))),
                           {"4887I SYS FILE EXTENT EXCEEDED SYS007", "IJSYS07 has filled its extent"}));
}

TEST_F(CompilerFile, AModuleOfItsOwnReportsAFullExtentByAPhase) {
    EXPECT_TRUE(fails_with(run(job(fmt::format(" OPEN F\n LA 3,F\n{} EOJ\n{}{}", call_phase("$$BERRTN", "0"),
                                               record_area, CompilerTable{"F", "SYS007"}.long_form()),
                                   with(one_extent))),
                           {"4887I"}));
}

TEST_F(CompilerFile, ATapeHasLabelsOnlyIfTheJobHasATlbl) {
    EXPECT_EQ(go(round_trip(2, 18), with(one_tape), {"--attach", "280=plain.aws"}).said(), numbers(1, 2));
    EXPECT_THAT(blocks_of(path_of("plain.aws")), ElementsAre("0001", "0002", "TM"));

    EXPECT_EQ(go(round_trip(2, 18), with(fmt::format("{}// TLBL IJSYS07,'DATA'\n", one_tape)),
                 {"--attach", "280=labelled.aws"})
                  .said(),
              numbers(1, 2));
    using testing::StartsWith;
    const Lines blocks = blocks_of(path_of("labelled.aws"));
    ASSERT_THAT(blocks, ElementsAre(StartsWith("VOL1"), StartsWith("HDR1DATA"), "TM", "0001", "0002", "TM",
                                    StartsWith("EOF1DATA"), "TM", "TM"));
    EXPECT_EQ(blocks[6].substr(54, 6), "000002");
}

TEST_F(CompilerFile, PutCarriesOutWhateverCommandATapesCcwHolds) {
    go(fmt::format(" OPEN OUT\n MVC AREA(3),=C'OLD'\n PUT OUT\n MVI OUT+120,X'27'\n PUT OUT\n MVI OUT+120,1\n"
                   " MVC AREA(3),=C'NEW'\n PUT OUT\n CLOSE OUT\n EOJ\n{}{}",
                   record_area, CompilerTable{"OUT", "SYS007"}.long_form()),
       with(one_tape), {"--attach", "280=reel.aws"});
    EXPECT_THAT(blocks_of(path_of("reel.aws")), ElementsAre("NEW", "TM"));
}

TEST_F(CompilerFile, AHostFileStandsInForATapeThatOnlyGoesForward) {
    EXPECT_EQ(go(round_trip(3), "// EXEC\n", {"--file", "IJSYS07=data.txt"}).said(), numbers(1, 3));
    EXPECT_EQ(read("data.txt"), "0001\n0002\n0003\n");
    EXPECT_TRUE(fails_with(run(job(fmt::format(" OPEN OUT\n MVI OUT+120,X'27'\n PUT OUT\n EOJ\n{}{}",
                                               record_area, CompilerTable{"OUT", "SYS007"}.long_form())),
                               {"--file", "SYS007=data.txt"}),
                           {"is a host file, which cannot be backspaced"}));
}

TEST_F(CompilerFile, WorkFilesLeaveAloneAHostFileThatHasTheirUnit) {
    write("data.txt", "KEPT\n");
    const Outcome outcome =
        run(job(fmt::format(" MVI OUT+41,X'20'\n{} OPEN IJSYS02\n EOJ\n{}{}{}", put_numbers(1), record_area,
                            CompilerTable{"OUT", "SYS001", false, 80, "IJSYS01"}.long_form(),
                            continued("IJSYS02 DTFSD TYPEFLE=WORK,BLKSIZE=80,DEVADDR=SYS002"))),
            {"--file", "SYS001=data.txt", "--file", "SYS002=data.txt"});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(read("data.txt"), "KEPT\n");
}

TEST_F(CompilerFile, ASystemUnitOnTapeIsAReaderEvenToAChannelProgram) {
    write_tape(path_of("cards.aws"), {fmt::format("{:80}{:80}", "ONE", "TWO"), "TM"});
    EXPECT_THAT(go(fmt::format(" OPEN IN\n SHOW IN+42,1\n LA 3,2\nNEXT EXCP IN\n WAIT IN\n SAY AREA,4\n"
                               " BCT 3,NEXT\nDONE EOJ\n{}{}",
                               record_area, CompilerTable{"IN", "SYSIPT", true}.long_form()),
                   with("// ASSGN SYSIPT,X'280'\n"), {"--attach", "280=cards.aws"})
                    .said(),
                ElementsAre("02", "ONE", "TWO"));
}

TEST_F(CompilerFile, ACircumflexInSourceIsANotSignButInDataIsItself) {
    const auto reading = [&](std::string_view files) {
        return go(fmt::format(" OPEN {}\n GET IN\n SAY AREA,12\nDONE EOJ\n{}{}{}", files, record_area,
                              CompilerTable{"IN", "SYSIPT", true}.long_form(),
                              continued("IJSYS01 DTFSD TYPEFLE=WORK,BLKSIZE=80,DEVADDR=SYS001,EOFADDR=DONE")),
                  "// EXEC\nA^='^'^B\"^\"\n/*\n")
            .said();
    };
    EXPECT_THAT(reading("IN,IJSYS01"), ElementsAre("A¬='^'¬B\"^\""));
    EXPECT_THAT(reading("IN"), ElementsAre("A^='^'^B\"^\""));
}

TEST_F(CompilerFile, AModuleHasTheNamesOfTheLesserOnesAndIbmsLength) {
    const std::string source = assembly(
        " L 3,=V(IJJCPD3)\n S 3,=V(IJJCPD0)\n SHOW 3\n L 3,=V(IJJCP1)\n S 3,=V(IJJCPD1N)\n SHOW 3\n EOJ");
    const Outcome outcome = run(job_of("// OPTION LINK,NOLIST\n PHASE P,S,NOAUTO\n" + source +
                                       " INCLUDE IJJCPD0\n INCLUDE IJJCP0\n// EXEC LNKEDT\n// EXEC\n"));
    EXPECT_THAT(outcome.said(), ElementsAre("00000000", "000003C8")) << outcome.err;
}

} // namespace
} // namespace deckhand::test

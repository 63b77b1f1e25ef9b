// Single program initiation.
#include "tests/console/desk.hpp"

#include <fmt/core.h>

namespace deckhand::test {
namespace {

using Initiator = Desk;
DESK_SUITE(Initiator);

/// Shows its base and its last byte, and copies a card from SYS004.
std::string copier(std::string_view origin) {
    return catalog_job("COPIER",
                       " LA 12,0(12)\n SHOW 12\n SHOW 2\n EXCP IN\n WAIT IN\n SAY CARD,8\n EOJ\n"
                       "IN CCB SYS004,READ\nREAD CCW 2,CARD,0,80\nCARD DS CL80",
                       origin);
}

std::string continued(std::string_view first, std::string_view second) {
    return fmt::format("{:71}C\n{:15}{}", first, "", second);
}

TEST_P(Initiator, RunsACataloguedProgramAndUnassignsUnlessHeld) {
    write("cards", "FIRST\nSECOND\n");
    sit(copier("S"), {"--attach", "01C=cards"});
    EXPECT_THAT(answer("START F2\nHOLD F2\nASSGN SYS004,X'01C'\nLISTIO F2\nSHOW LTA"),
                AllOf(HasSubstr("*** FOREGROUND 2 ***"), HasSubstr("F2   SYS004             0     1C\n"),
                      HasSubstr("LTA OWNER F2 IN $$BATTNA")));
    EXPECT_THAT(answer("EXEC COPIER"),
                ContainsRegex(">0030107A.*>003807FF.*>FIRST.*F2  0S10I PROGRAM COPIER   COMPLETED"));
    EXPECT_THAT(answer("BG ASSGN SYS004,X'01C'"), HasSubstr("1A13D"));
    EXPECT_THAT(answer("START F2\nRELSE F2\nEXEC COPIER"), HasSubstr(">SECOND"));
    EXPECT_THAT(answer("SHOW LUB F2"), AllOf(HasSubstr("SYSLOG"), HasSubstr("SYSRES"),
                                             Not(HasSubstr("SYS004")), Not(HasSubstr("SYSLST"))));
    EXPECT_EQ(leave(), 0);
}

TEST_P(Initiator, PutsASelfRelocatingProgramAfterItsLabelArea) {
    // F1 starts at X'380800'. Its save area takes X'78' bytes, and one extent's label 84 + 20.
    sit(catalog_job("MOVER", " LA 15,0(15)\n C 15,=A(X'380800'+X'78'+104)\n BNE *+6\n EOJ\n CANCEL", "+0"));
    EXPECT_THAT(answer("START F1\nLBLTYP NSD(1)\nEXEC MOVER"), HasSubstr("0S10I"));
    EXPECT_THAT(answer("START F1\nEXEC MOVER"), HasSubstr("0S02I"));
}

TEST_P(Initiator, RefusesAsTheManualSays) {
    sit_at("[system]\njibs = 1\nprogrammer_units = 10");
    answer("BATCH F2\nDVCDN 183\nSTART F1\nASSGN SYS001,X'180',X'C8'\nASSGN SYS001,X'181',ALT");
    for (const auto& [command, message] : std::vector<std::pair<std::string, std::string>>{
             {"ASSGN SYS002,X'182',ALT", "1A02D  INVALID I/O ASSIGNMENT"},
             {"ASSGN SYS002,X'02E'", "1A13D  CONFLICTING"},
             {"ASSGN SYSLST,X'182'", "1A23D  INVALID DEVICE TYPE"},
             {"ASSGN SYS001,X'182',ALT", "1A31D  NO FREE JIBS"},
             {"ASSGN SYS010,X'182'", "1A42D  INVALID LOGICAL UNIT"},
             {"ASSGN SYS002,X'3FF'", "1A53D"},
             {"UNA F2", "1A62D  UNIT CURRENTLY UNASSIGNABLE"},
             {"ASSGN SYS002,X'183'", "1A73D  INVALID DEVICE STATUS"},
             {"ASSGN SYS002,X'182',X'11'", "1S04D"},
             {"UNA F1,F1", "1S03D"},
             {"HOLD BG", "1S02D"},
             {"RELSE", "1S02D"},
             {"READ X'00E'", "1A22D"},
             {"READ X'00C'", "1A12D"},
             {"", "1C20D  READ COMMAND NOT GIVEN"},
             {"EXEC NOSUCH", "1C30A  PROGRAM NOT FOUND"},
             {"EXEC", "1S02D"},
             {"LBLTYP DISK", "1S02D"},
             {"START F2", "1P12D"},
             {"UCS SYSLST,TRAIN", "1A22D"},
             {"TPLAB 'X'", "1S11D  STATEMENT OUT OF SEQUENCE"},
             {"EXTENT SYS001", "1S11D"},
             {"XTENT 1", "1S11D"},
             {"VOL SYS099,F", "1A42D"},
             {"TLBL TOOLONGNAME", "1S02D"},
             {"TLBL T,,75/400", "1S04D"},
             {"DLBL D,NOQUOTES", "1S03D"},
             {"DLBL D,,,VSAM", "1S05D"}})
        EXPECT_THAT(answer(command), HasSubstr("F1  " + message)) << command;
    EXPECT_THAT(answer("LISTIO X'180'"), ContainsRegex("F1 +SYS001 +C8"));
    EXPECT_THAT(answer("UNA F1\nSHOW LUB F1\nSHOW JIB"),
                AllOf(Not(HasSubstr("SYS001")), HasSubstr("1 OF 1 FREE")));
    EXPECT_THAT(answer("CANCEL\nSHOW"), ContainsRegex("F1  0S01I.*F1 +is inactive"));
}

TEST_P(Initiator, TakesLabelsInTheirOrder) {
    sit();
    answer("START F1");
    EXPECT_THAT(answer("VOL SYS004,OLDTAPE\nEXEC X\nTLBL T"), ContainsRegex("1S11D.*1S11D"));
    std::string shown = answer(
        "TPLAB 'PAY.TAPE         REEL0100010002000301 75001 76032'\n"
        "TLBL NEWTAPE,'NEW.TAPE',30,REEL02,1,2,3,4\n"
        "DLBL NEWDISK,'NEW.DISK',99/365,DA,DSF\nEXTENT SYS005,WORK01,1,0,20,40\nEXTENT ,,1,1,100,5\nVOL "
        "SYS006,OLDDISK\n" +
        continued(fmt::format("DLAB '{:44}1WORK02',", "OLD.DISK"), "0001,75001,75365,'DOS/360 VER 3',ISC") +
        "\nXTENT 1,0,000010000,000012009,'WORK02',SYS006");
    EXPECT_THAT(shown, Not(ContainsRegex("1[SL][01].D")));
    shown = answer("SHOW LABELS");
    for (const std::string_view line :
         {"F1    OLDTAPE  TAPE  REEL01  76/032   PAY.TAPE\n",
          "F1    NEWTAPE  TAPE  REEL02  30       NEW.TAPE\n",
          "F1    NEWDISK  DA    WORK01  99/365   NEW.DISK\n",
          "EXTENT 1 TYPE 1 ON SYS005 WORK01 TRACKS 100+5\n",
          "F1    OLDDISK  ISC   WORK02  75/365   OLD.DISK\n", "ON SYS006 WORK02 FROM 10.0 TO 12.9\n"})
        EXPECT_THAT(shown, HasSubstr(std::string(line)));
    EXPECT_THAT(answer("XTENT 1,1,000013000,000012000,'WORK02',SYS006"),
                HasSubstr("1L05D  INVALID LABEL SYNTAX"));
    EXPECT_THAT(answer("DLBL D\nEXTENT SYS001,WORK01,8,0,20,40,20"), HasSubstr("1L08D"));
}

TEST_P(Initiator, ReadsCommandsFromCardsAndIgnoreGoesBackToThem) {
    std::string labels;
    for (int file = 0; file < 256; ++file)
        labels += fmt::format("// TLBL T{}\n", file);
    write("commands", "* COMMENT\nASSGN SYS004,X'01C'\n" + labels + "// EXEC COPIER\nDATA\n");
    sit(copier("S"), {"--attach", "01C=commands"});
    EXPECT_THAT(
        answer("START F1\nREAD X'01C'"),
        AllOf(ContainsRegex("F1  1L12D  LABEL AREA EXHAUSTED.*commands:258:"), Not(HasSubstr(">DATA"))));
    EXPECT_THAT(answer("IGNORE"), ContainsRegex("01E.>DATA.*0S10I"));
    EXPECT_EQ(leave(), 0);
}

TEST_P(Initiator, UcsLoadsATrainThatThenDecidesWhatPrints) {
    const std::string train = "// JOB TRAIN\n// OPTION CATAL,NOLIST\n PHASE TRAIN,+0\n// EXEC ASSEMBLY\n DC "
                              "80C'ABC',CL80'AbC-D A'\n END\n/*\n// EXEC LNKEDT\n/&\n";
    sit_at("[devices]\n00C = '2501'\n00E = '1403'\n01E = '1403U'\n01F = '1052'\n190 = '2314'", train);
    EXPECT_THAT(answer("START F1\nUCS SYSLST,TRAIN"), HasSubstr("01E|A C   A\n"));
    EXPECT_THAT(answer("UCS SYSLST,TRAIN,FOLD,BLOCK"), HasSubstr("01E|ABC   A\n"));
    EXPECT_THAT(answer("UCS SYSLST,TRAIN,NULMSG"), Not(HasSubstr("01E|")));
    EXPECT_THAT(answer("UCS SYSLST,NOSUCH\nUCS SYSLST,TRAIN,FOLD,FOLD"), ContainsRegex("1C30A.*1S05D"));
}

TEST_P(Initiator, AFailingProgramGoesThroughTheTerminatorToo) {
    sit(catalog_job("FIXED", " EOJ", "+24576"));
    EXPECT_THAT(
        answer("TRACE F1\nSTART F1\nEXEC FIXED\nSHOW"),
        AllOf(ContainsRegex(
                  "F1  0P77I JOB FIXED    CANCELED DUE TO INVALID ADDRESS.*load ..BTERM.*F1 +is inactive"),
              Not(HasSubstr("0S10I"))));
    EXPECT_EQ(leave(), 1);
}

} // namespace
} // namespace deckhand::test

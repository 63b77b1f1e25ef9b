#include "tests/decks/sandbox.hpp"

#include <fmt/core.h>

namespace deckhand::test {
namespace {

using Transient = Sandbox;

std::string call(std::string_view name) {
    return fmt::format(" LA 1,=CL8'{}'\n SVC 2\n", name);
}

TEST_F(Transient, ChainsWithKeyZeroAndLeavesTheProgramsRegisters) {
    const std::string first =
        catalog_job("$$BONE", " LR 2,0\n MVI 0(2),C'1'\n L 3,20\n MVI 12(3),X'77'\n" + call("$$BTWO"));
    const std::string second = catalog_job("$$BTWO", " MVC 1(8,2),0(15)\n MVC 9(2,2),110(3)\n SVC 11");
    const Outcome outcome =
        run(first + second +
            job(" LA 2,5\n LA 0,A\n" + call("$$BONE") +
                " SAY A,9\n SHOW A+9,2\n SHOW 2\n COMRG\n SHOW 12(1),1\n SHOW 110(1),2\n EOJ\nA DS CL11"));
    EXPECT_THAT(outcome.said(), ElementsAre("1$$BTWO", "0010", "00000005", "77", "0000"));
}

TEST_F(Transient, VisitsTheProgramAndComesBack) {
    const std::string phase = catalog_job("$$BVISIT", " LR 14,0\n LA 5,1\n SVC 8\n STC 5,0(1)\n SVC 11");
    const Outcome outcome =
        run(phase + job(" LA 0,ROUTINE\n" + call("$$BVISIT") +
                        " SHOW A,1\n EOJ\nROUTINE SAY 'VISITED'\n LA 5,2\n LA 1,A\n LBRET 2\nA DS X"));
    EXPECT_THAT(outcome.said(), ElementsAre("VISITED", "01"));
}

TEST_F(Transient, AFailureInTheLtaIsNamedAndFreesIt) {
    for (const auto& [source, message] : std::vector<std::pair<std::string, std::string>>{
             {" DC H'0'", "0S11I JOB TEST     CANCELED DUE TO PROGRAM CHECK"},
             {" SVC 99", "0S09I JOB TEST     CANCELED DUE TO ILLEGAL SVC"},
             {call("$$BNONE"), "0S06I JOB TEST     CANCELED DUE TO PHASE NOT FOUND"}}) {
        const Outcome outcome =
            run(catalog_job("$$BBAD", source) + job(call("$$BBAD")) + job(" SAY 'NEXT'\n EOJ"));
        EXPECT_THAT(outcome.out,
                    HasSubstr(fmt::format("0S08I LOG. TRANS. AREA CANCELED\n{}\n0S07I", message)));
        EXPECT_THAT(outcome.said(), ElementsAre("NEXT"));
    }
}

TEST_F(Transient, MayAskForALoadAddressAndHaveAddressesValidated) {
    const std::string phases =
        catalog_job("PART", " EOJ", "S+256") +
        catalog_job("$$BFIND", " LR 2,0\n LA 1,=CL8'PART'\n SVC 23\n LA 0,3(2)\n LA 1,=CL8'NOSUCH'\n SVC 23\n"
                               " LR 1,2\n SVC 26\n L 2,=A(X'301000')\n LTR 5,5\n BZ *+6\n SVC 26\n SVC 11");
    const Outcome outcome = run(phases + job(" LA 0,A\n" + call("$$BFIND") + " SHOW A,6\n LA 5,1\n LA 0,A\n" +
                                             call("$$BFIND") + " EOJ\nA DC 6X'EE'"));
    EXPECT_THAT(outcome.said(), ElementsAre("006100EEEEEE"));
    EXPECT_THAT(outcome.err, HasSubstr("301000 is not in the partition"));
}

TEST_F(Transient, MayPostACancelCodeOfItsOwn) {
    const Outcome outcome =
        run(catalog_job("$$BPOST", " L 2,20\n LH 2,90(2)\n MVI 17(2),X'3F'\n" + call("$$BEOJ")) +
            job(call("$$BPOST")));
    EXPECT_THAT(outcome.out, HasSubstr("0P78I JOB TEST     CANCELED DUE TO UNRECOGNIZED CANCEL CODE"));
}

TEST_F(Transient, TheManualListsEveryBuiltInOne) {
    const std::string manual = file_contents(DECKHAND_SOURCE_DIR "/docs/supervisor.md");
    const std::string directory = run(job_of(step("DSERV", " DSPLY TD"))).out;
    std::size_t phases = 0;
    for (std::size_t at = directory.find("$$"); at != std::string::npos;
         at = directory.find("$$", at + 1), ++phases)
        EXPECT_THAT(manual,
                    HasSubstr('`' + directory.substr(at, directory.find_first_of(" \n", at) - at) + '`'));
    EXPECT_GT(phases, 40);
}

TEST_F(Transient, MustFitTheLta) {
    EXPECT_EQ(run(catalog_job("$$BFITS", " SVC 11\n DC 1190X'00'") + job(call("$$BFITS") + " EOJ")).status,
              0);
    const Outcome outcome =
        run(catalog_job("$$BBIG", " SVC 11\n DC 1191X'00'") + job(call("$$BBIG") + " EOJ"));
    EXPECT_THAT(outcome.err, HasSubstr("$$BBIG has 1201 bytes, and the LTA holds 1200"));
}

TEST_F(Transient, ACataloguedPhaseOverridesOurs) {
    const Outcome outcome =
        run(catalog_job("$$BPDUMP", " SVC 11") + job(" PDUMP TEST,TEST+8\n SAY 'QUIET'\n EOJ"));
    EXPECT_EQ(outcome.last_step(), ">QUIET\n");
}

TEST_F(Transient, ABrokenTerminatorDoesNotStopTheStream) {
    const Outcome outcome = run(catalog_job("$$BEOJ", " DC H'0'") + "// JOB LAST\n* REACHED\n/&\n");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, HasSubstr("* REACHED"));
}

TEST_F(Transient, WreckingTheSupervisorEndsTheRunInGoodOrder) {
    for (const std::string_view filler : {"00", "01", "40", "83", "FF"}) {
        SCOPED_TRACE(filler);
        const std::string wreck =
            fmt::format(" SR 2,2\n LR 3,15\n L 5,=X'{}000000'\n MVCL 2,4\n SVC 11", filler);
        const Outcome outcome =
            run(catalog_job("$$BWRECK", wreck) +
                job(" SAY 'BEFORE'\n" + call("$$BWRECK") + " SAY 'AFTER'\n EOJ") + job(" EOJ"));
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.said(), testing::Contains("BEFORE"));
        EXPECT_THAT(outcome.out, testing::ContainsRegex("0Z0.W SYSTEM FAILURE - .*\n 000000  "));
    }
}

} // namespace
} // namespace deckhand::test

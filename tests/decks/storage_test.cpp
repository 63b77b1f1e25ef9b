// GETVIS, FREEVIS, CDLOAD, and the relocating loader.
#include "tests/decks/sandbox.hpp"

namespace deckhand::test {
namespace {

using Getvis = Sandbox;

/// It finds its text through address constants of each kind.
const std::string routine = " L 2,A3\n LA 2,0(2)\n A 2,=A(T+T-U)\n S 2,=A(T)\n AH 2,=Y(U-T)\n SAY 0(2),5\n "
                            "BR 14\nT DC C'MOVED'\nU DS 0F\nA3 DC X'FF',AL3(T)";

TEST_F(Getvis, GivesClearedStorageAboveSizeAndTakesItBack) {
    const Outcome outcome = go(R"(
         GETVIS LENGTH=100,ADDRESS=FIRST
         SHOW  FIRST,4
         MVI   0(1),1
         GETVIS LENGTH=BIG,ADDRESS=(3),PAGE=YES
         SHOW  3
         GETVIS LENGTH=BIG
         SHOW  15
         FREEVIS LENGTH=100,ADDRESS=FIRST
         FREEVIS LENGTH=BIG,ADDRESS=(3)
         GETVIS LENGTH=12032
         SHOW  15
         SHOW  1
         L     2,FIRST
         SHOW  0(2),1
         GETVIS LENGTH=12033
         SHOW  15
         FREEVIS LENGTH=8,ADDRESS=(12)
         SHOW  15
         FREEVIS LENGTH=256,ADDRESS=FIRST
         SHOW  15
         EOJ
FIRST    DS    A
BIG      DC    F'8000')",
                               "// EXEC ,SIZE=3040K\n");
    EXPECT_THAT(outcome.said(), ElementsAre("00300E80", "002FE800", "0000000C", "00000000", "002FE000", "00",
                                            "00000008", "0000000C", "00000010"));
}

TEST_F(Getvis, WithoutSizeItLowersTheEndOfThePartitionForTheStep) {
    const Outcome outcome =
        go(" SHOW 2\n GETVIS LENGTH=4096\n COMRG\n SHOW 32(1),4\n EOJ", "// EXEC\n// EXEC\n");
    EXPECT_THAT(outcome.said(), ElementsAre("00300FFF", "002FFEFF", "00300FFF", "002FFEFF"));
}

TEST_F(Getvis, CdloadRelocatesAPhaseOnceEvenFromAnEarlierRun) {
    const Lines system = {"--system", "sys"};
    run(catalog_job("PART", routine), system);
    const Outcome outcome = go(" CDLOAD PART\n LR 3,0\n LR 4,12\n BALR 14,1\n LR 12,4\n CDLOAD PART\n SR "
                               "3,0\n SHOW 3\n CDLOAD NOSUCH,RETPNF=YES\n SHOW 15\n EOJ",
                               "// EXEC\n", system);
    EXPECT_THAT(outcome.said(), ElementsAre("MOVED", "00000000", "00000014"));
    EXPECT_THAT(run(job(" CDLOAD NOSUCH")).out, HasSubstr("0S05I PHASE NOSUCH   NOT FOUND"));
}

TEST_F(Getvis, CdloadRefusesAPhaseThatItCannotMove) {
    for (const std::string& deck : {catalog_job("PART", " DC Y(*)"), catalog_job("PART", routine, "+65536")})
        EXPECT_THAT(run(deck + job(" CDLOAD PART")).err, HasSubstr("CDLOAD cannot move phase PART"));
}

TEST_F(Getvis, AProgramLinkedForAnotherPartitionMovesWithItsOverlays) {
    const std::string deck = "// JOB A\n// OPTION LINK,NOLIST\n ACTION F1\n PHASE ROOT,S\n" +
                             assembly(" LOAD PART\n L 15,=V(SUB)\n BALR 14,15\n EOJ") + " PHASE PART,*\n" +
                             step("ASSEMBLY", "SUB CSECT\n USING *,15\n" + routine + "\n END") +
                             "// EXEC LNKEDT\n// EXEC\n/&\n";
    EXPECT_THAT(run(deck).said(), ElementsAre("MOVED"));
    EXPECT_THAT(run(std::string(deck).insert(deck.find("F1\n"), "NOREL,")).out, HasSubstr("0P77I"));
    write("fixed.toml", "[supervisor]\nrelocating_loader = false");
    EXPECT_THAT(run(deck, {"--config", "fixed.toml"}).out, HasSubstr("0P77I"));
}

} // namespace
} // namespace deckhand::test

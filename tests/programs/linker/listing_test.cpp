// The columns and page breaks are those of DOS/360 release 26.2 printouts.
#include "tests/programs/linker/fixture.hpp"

namespace deckhand::linker {
namespace {

constexpr const char* map_heading =
    "\f01/02/70   PHASE  XFR-AD  LOCORE  HICORE  DSK-AD   ESD TYPE  LABEL     LOADED  REL-FR";

TEST_F(Linker, PrintsTheInputAndTheMap) {
    library["TAXES"] = deck_of({Module("TAXES", 0xC0).label("RATE", 4).declare(EsdType::wx, "AUDIT")});
    Module main("PAYDAY", 0x1140, 0x1000);
    main.label("AGAIN", 0x1020).constant(0x1000, "TAXES").constant(0x1004, "RATE").constant(0x1008, "LOST");
    main.declare(EsdType::cm, "", 4).entry(0x1010).section("LOCAL", 6, 0x2140);
    run({" ACTION CLEAR", " PHASE PAY,ROOT    MAIN PART", main, " PHASE $$BPAY,+0", Module("", 0x20, 0xCB0)});
    EXPECT_EQ(lines(),
              (std::vector<std::string>{
                  "\fJOB  PAYDAY    01/02/70   DISK LINKAGE EDITOR DIAGNOSTIC OF INPUT",
                  "",
                  "ACTION TAKEN  MAP CLEAR",
                  "LIST   PHASE PAY,ROOT    MAIN PART",
                  "LIST   AUTOLINK   TAXES",
                  "LIST   PHASE $$BPAY,+0",
                  "LIST   ENTRY",
                  map_heading,
                  "",
                  "COMMON                                             COM                 006000  000004",
                  "",
                  "ROOT    PAY       006018  006008  00720F  01 00 1  CSECT     PAYDAY    006008  005008",
                  "                                                   *  ENTRY  AGAIN     006028",
                  "",
                  "                                                   CSECT     TAXES     007150  007150",
                  "                                                      ENTRY  RATE      007154",
                  "",
                  "                                                   CSECT     LOCAL     007148  005008",
                  "",
                  "        $$BPAY    000000  000000  00001F  01 00 4  CSECT               000000 -000CB0",
                  "",
                  "* UNREFERENCED SYMBOLS                             EXTRN     LOST",
                  "                                                   WXTRN     AUDIT",
                  "",
                  "001 UNRESOLVED ADDRESS CONSTANTS"}));
}

TEST_F(Linker, TurnsThePageAfterFiftyFiveLines) {
    Module module("A", 8);
    for (int n = 0; n < 53; ++n)
        module.label("E" + std::to_string(n), 0);
    run({module});
    const auto printed = lines();
    ASSERT_EQ(printed.size(), 4U + 55 + 3);
    EXPECT_EQ(printed[4], map_heading);
    EXPECT_EQ(printed[4 + 55], map_heading);
    EXPECT_THAT(printed.back(), HasSubstr("ENTRY  E52"));
}

TEST_F(Linker, NomapPrintsOnlyErrors) {
    run({" ACTION NOMAP", Module("A", 8)});
    EXPECT_THAT(lines(), IsEmpty());
    run({" ACTION NOMAP", " INCLUDE GONE", Module("A", 8)});
    EXPECT_THAT(lines(), ElementsAre(StartsWith("\fJOB"), "", "ACTION TAKEN  NOMAP",
                                     StartsWith("2131I  MODULE GONE"), StartsWith("2199I")));
}

} // namespace
} // namespace deckhand::linker

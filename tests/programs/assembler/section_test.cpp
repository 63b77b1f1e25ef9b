#include "tests/programs/assembler/fixture.hpp"

#include <fmt/format.h>

namespace deckhand::assembler {
namespace {

Assembled assemble_cleanly(std::string_view source, const Options& options = {}) {
    Assembled result = assemble_text(source, {}, options);
    EXPECT_THAT(result.messages(), IsEmpty());
    return result;
}

/// Columns count from 1.
std::string columns_in_hex(const formats::Card& card, std::size_t first, std::size_t last) {
    return fmt::format("{:02X}", fmt::join(ByteView(card.image).first(last).subspan(first - 1), ""));
}

TEST(Sections, FollowOneAnotherOnDoublewordsAndCanBeResumed) {
    const Assembled result = assemble_cleanly(
        "A START X'1001'| DC X'01'|B CSECT| DC X'02'|A CSECT| DC 8X'03'| CSECT| DC A(B)| END");
    EXPECT_THAT(result.symbols(), ElementsAre("SD A 1 1008 9", "SD B 2 1018 1", "PC 3 1020 4"));
    EXPECT_EQ(result.code(), "010303030303030303..............02..............00001018");
}

TEST(Sections, DummyAndCommonOnesHaveNoText) {
    const Assembled result =
        assemble_cleanly("D DSECT| DC F'1',A(A)| COM| DS F|C DC F'2'|A CSECT| DC A(C)| END");
    EXPECT_THAT(result.symbols(), ElementsAre("CM  1 8", "SD A 2 0 4"));
    EXPECT_EQ(result.code(), "00000004");
    EXPECT_THAT(result.relocations(), ElementsAre("2 1 0C 0"));
}

TEST(Sections, OrgOverlaysAndReturnsToTheHighestLocation) {
    expect_code({
        {"T DC 4X'00'| ORG T+2| DC X'AA'| ORG| DC X'BB'", "0000AA00 BB"},
        {" DC X'01'| ORG *+2| DC X'02'| ORG *-3| ORG ,  REMARK| DC X'03'", "01....02 03"},
    });
}

TEST(Sections, ExternalSymbolsAreListedInOrderOfMention) {
    const Assembled result =
        assemble_cleanly("A CSECT| ENTRY B| EXTRN E| WXTRN W| DC V(S),V(S),A(E+4)|B DC VL3(W)| END B");
    EXPECT_THAT(result.symbols(), ElementsAre("SD A 1 0 F", "LD B 1 C", "ER E 2", "WX W 3", "ER S 4"));
    EXPECT_EQ(result.code(), "000000000000000000000004000000");
    EXPECT_THAT(result.relocations(), ElementsAre("1 2 0C 8", "1 3 18 C", "1 4 1C 0", "1 4 1C 4"));
}

TEST(Sections, ExternalDummiesAreReachedByOffset) {
    const Assembled result = assemble_cleanly("A CSECT|W DXD 3F| DC Q(W,D)| CXD|D DSECT| DS CL5| END");
    EXPECT_THAT(result.symbols(), ElementsAre("SD A 1 0 C", "XD W 2 C", "XD D 3 5"));
    EXPECT_THAT(result.relocations(), ElementsAre("1 0 3C 8", "1 2 2C 0", "1 3 2C 4"));
}

TEST(Relocations, EachRelocatableTermHasOne) {
    const Assembled result = assemble_cleanly("A CSECT| DS F|X DC A(X+X)|Y DC AL1(Y-A)| END");
    EXPECT_EQ(result.code(), "0000000808");
    EXPECT_THAT(result.relocations(), ElementsAre("1 1 0C 4", "1 1 0C 4"));
}

TEST(Relocations, PairedTermsHaveNoneAndNegativeOnesSubtract) {
    const Assembled result = assemble_cleanly("A CSECT| DC A(*-A,B-A)|B CSECT| END");
    EXPECT_EQ(result.code(), "0000000000000008");
    EXPECT_THAT(result.relocations(), ElementsAre("1 1 0E 4", "1 2 0C 4"));
}

TEST(Relocations, CoverEveryCopyAndChannelCommandWords) {
    EXPECT_THAT(assemble_cleanly("A CSECT| DC 2AL3(A)| CCW 1,A,0,1| END").relocations(),
                ElementsAre("1 1 08 0", "1 1 08 3", "1 1 08 9"));
}

TEST(Relocations, AStatementInErrorHasNone) {
    const Assembled result = assemble_text("A CSECT| DC A(A+1,NOWHERE)| END");
    EXPECT_EQ(result.code(), "0000000000000000");
    EXPECT_THAT(result.relocations(), IsEmpty());
}

TEST(ObjectCards, HaveTheLayoutOfTheLogicManual) {
    const formats::Deck deck =
        assemble_cleanly("PAY TITLE 'T'|A START 256| BR 14|B DC V(S)| END B", {.one_symbol_per_card = false})
            .object;
    ASSERT_EQ(deck.size(), 4U);
    EXPECT_EQ(columns_in_hex(deck[0], 1, 32),
              "02C5E2C4404040404040002040400001C1404040404040400000010040000008");
    EXPECT_EQ(columns_in_hex(deck[1], 1, 24), "02E3E7E340000100404000084040000107FE000000000000");
    EXPECT_EQ(columns_in_hex(deck[2], 1, 24), "02D9D3C4404040404040000840404040000200011C000104");
    EXPECT_EQ(columns_in_hex(deck[3], 1, 16), "02C5D5C4400001044040404040400001");
    EXPECT_EQ(deck[3].text().substr(72), "PAY00004");
}

TEST(ObjectCards, HoldFiftySixBytesOfText) {
    const Assembled result = assemble_cleanly(" DC 120X'01'| END");
    ASSERT_EQ(result.module.text.size(), 3U);
    EXPECT_EQ(result.module.text[1].address, 56U);
    EXPECT_EQ(result.module.text[2].bytes.size(), 8U);
}

TEST(ObjectCards, EndNamesAnExternalEntryPoint) {
    EXPECT_EQ(assemble_cleanly(" EXTRN GO| BR 14| END GO").module.end.entry_name, "GO");
}

TEST(ObjectCards, AnExternalSymbolKeepsTheLineThatNamedIt) {
    const Assembled result = assemble_cleanly("A CSECT| BR 14| DC V(S)| END");
    EXPECT_EQ(result.module.symbols.at(1).origin.line, 3U);
}

TEST(ObjectCards, PunchAndReproKeepTheirPlaces) {
    const formats::Deck deck =
        assemble_cleanly(" PUNCH ' PHASE P,S'| REPRO| INCLUDE &m|A CSECT| BR 14| PUNCH 'IT''S'| END").object;
    ASSERT_EQ(deck.size(), 6U);
    EXPECT_EQ(deck[0].text(), " PHASE P,S");
    EXPECT_EQ(deck[1].text(), " INCLUDE &m");
    EXPECT_EQ(deck[2].text().substr(1, 3), "ESD");
    EXPECT_EQ(deck[4].text(), "IT'S");
}

} // namespace
} // namespace deckhand::assembler

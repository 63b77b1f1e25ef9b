#include "formats/deck.hpp"
#include "formats/diagnostic.hpp"
#include "formats/host_text.hpp"

#include <gmock/gmock.h>

namespace deckhand::formats {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

const Origin file = Origin::of_file("a.jcl");

std::vector<std::string> cards_of(std::string_view bytes, const std::string& encoding = "") {
    std::vector<std::string> texts;
    for (const Card& card : deck_from_text(decode(bytes, encoding, file), file))
        texts.push_back(card.text());
    return texts;
}

TEST(CodePage, AgreesWithIconvAndRoundTripsEveryCharacter) {
    for (unsigned code = 0; code < 256; ++code) {
        const std::string utf8 = decode(std::string(1, static_cast<char>(code)), "IBM037", file);
        const std::string guest = to_guest_text(utf8, file);
        EXPECT_EQ(guest, std::string(1, from_ebcdic(static_cast<Byte>(code)))) << code;
        EXPECT_THAT(to_ebcdic(guest), ElementsAre(code));
        EXPECT_EQ(printable(guest), is_graphic(guest[0]) ? utf8 : " ") << code;
    }
}

TEST(Deck, SplitsLinesBeforeTranslation) {
    // U+0085 is EBCDIC's own new-line character, X'15'.
    const Deck deck = deck_from_text("A\u0085B\n", file);
    ASSERT_EQ(deck.size(), 1U);
    EXPECT_THAT(Bytes(deck[0].image.begin(), deck[0].image.begin() + 4), ElementsAre(0xC1, 0x15, 0xC2, 0x40));
}

TEST(Deck, TakesEveryLineEndingAndKeepsBlankCards) {
    EXPECT_THAT(cards_of("A\r\n\r\nB\rC\nD"), ElementsAre("A", "", "B", "C", "D"));
    EXPECT_THAT(cards_of("A\r\n\x1A"), ElementsAre("A"));
}

TEST(Deck, ExpandsTabsAndDropsBlanksPastTheCard) {
    EXPECT_THAT(cards_of("AB\tC" + std::string(100, ' ')), ElementsAre("AB      C"));
}

TEST(Deck, FollowsAByteOrderMarkOrANamedEncoding) {
    using namespace std::string_view_literals;
    EXPECT_THAT(cards_of("\xEF\xBB\xBF//"), ElementsAre("//"));
    EXPECT_THAT(cards_of("\xFF\xFE/\0*\0\n\0"sv), ElementsAre("/*"));
    EXPECT_THAT(cards_of("\xAC", "latin1"), ElementsAre("\xAC"));
}

TEST(Deck, RefusesWhatNoCardCanHold) {
    const auto refusal = [](std::string_view text) { return ThrowsMessage<InputError>(HasSubstr(text)); };
    EXPECT_THAT([] { cards_of("\n" + std::string(81, 'X')); }, refusal("a.jcl:2: error: the line has 81"));
    EXPECT_THAT([] { cards_of("DC C\u2019"); }, refusal("a.jcl:1: error: column 5: U+2019"));
    EXPECT_THAT([] { cards_of("A\xAC"); }, refusal("a.jcl:1: error: column 2: byte 0xAC"));
    EXPECT_THAT([] { cards_of("\xC0\xAF"); }, refusal("is not UTF-8"));
    EXPECT_THAT([] { cards_of("A", "no-such"); }, refusal("unknown encoding"));
    EXPECT_THAT([] { deck_from_images(std::string(90, 'x'), file); },
                refusal("a.jcl:2: error: the last card"));
}

TEST(Diagnostic, KeepsControlCharactersOffTheTerminal) {
    const Diagnostic diagnostic{.origin = Origin::of_file("a\x1B.jcl").at_line(3),
                                .message = "bad\x1B[2J",
                                .card = "X\x9BY  ",
                                .hint = "fix"};
    EXPECT_EQ(render(diagnostic), "a?.jcl:3: error: bad [2J\n    | X Y\n    = fix\n");
}

} // namespace
} // namespace deckhand::formats

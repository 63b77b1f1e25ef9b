// Sections, names and address constants within one phase.
#include "tests/programs/linker/fixture.hpp"

namespace deckhand::linker {
namespace {

TEST_F(Linker, PutsEachSectionOnADoublewordAndRelocatesIt) {
    run({Module("MAIN", 9, 0x5000).constant(0x5000, "MAIN", 0x80005004).constant(0x5004, "INNER", 2),
         Module("SUB", 6).label("INNER", 4)});
    EXPECT_EQ(diagnostics(), "");
    EXPECT_TRUE(result.runnable && !result.errors);
    EXPECT_EQ(result.phases[0].name, "PHASE***");
    EXPECT_EQ(result.phases[0].text.size(), 0x16U);
    EXPECT_EQ(word(0), 0x80006004U);
    EXPECT_EQ(word(4), 0x6016U);
    EXPECT_THAT(result.phases[0].sections[0],
                testing::FieldsAre("MAIN", cpu::Address(0x6000), 9U, cpu::Address(0x5000), testing::_));
}

TEST_F(Linker, AddsAndSubtractsEveryTermOfAConstant) {
    Module main("MAIN", 16);
    main.constant(0, "MAIN", 8).term(0, "MAIN");         // A(X+X)
    main.constant(4, "SUB").term(4, "MAIN", 4, true);    // A(SUB-MAIN)
    main.text(8, {0x09, 0, 0, 0x0C}).term(9, "MAIN", 3); // The address in a CCW.
    run({main, Module("SUB", 8)});
    EXPECT_EQ(word(0), 0xC008U);
    EXPECT_EQ(word(4), 16U);
    EXPECT_EQ(word(8), 0x0900600CU);
}

TEST_F(Linker, WarnsOfAHalfwordConstantOnlyIfItsSumOverflows) {
    options.partition_start = cpu::Address(0x20000);
    run({Module("A", 8).term(0, "B", 2).term(0, "A", 2, true), Module("B", 8)});
    EXPECT_EQ(diagnostics(), "");
    run({Module("A", 8).term(2, "A", 2)});
    EXPECT_THAT(diagnostics(), HasSubstr("warning: the 2-byte constant at X'020002' is too short"));
}

TEST_F(Linker, LosesNoTextWhenEsdOrderDiffersFromAddressOrder) {
    run({Module("HIGH", 8, 8)
             .text(8, {1, 1, 1, 1})
             .section("LOW", 8, 0)
             .text(0, {2, 2, 2, 2})
             .constant(4, "HIGH", 8)});
    EXPECT_EQ(result.phases.at(0).text, (Bytes{1, 1, 1, 1, 0, 0, 0, 0, 2, 2, 2, 2, 0, 0, 0x60, 0}));
}

TEST_F(Linker, RelocatesEveryItemOfAnExactlyFullRldCard) {
    Module main("MAIN", 56);
    for (std::uint32_t at = 0; at < 52; at += 4)
        main.constant(at, "MAIN", at);
    Deck deck = deck_of({main.constant(52, "SUB")});
    // Some assemblers leave the continuation bit on in a full card's last item.
    for (const Byte flags : Bytes{0x0C, 0x0D}) {
        deck[deck.size() - 3].image[68] = flags;
        run({deck, Module("SUB", 8)});
        for (std::uint32_t at = 0; at < 52; at += 4)
            EXPECT_EQ(word(at), 0x6000 + at);
        EXPECT_EQ(word(52), 0x6038U);
    }
}

TEST_F(Linker, KeepsTheFirstOfTwoEntriesAndReportsTheSecond) {
    run({Module("A", 8).label("TWICE", 4), Module("B", 8).label("TWICE", 0),
         Module("C", 4).constant(0, "TWICE")});
    EXPECT_EQ(word(16), 0x6004U);
    EXPECT_TRUE(result.errors && result.runnable);
    EXPECT_THAT(diagnostics(), StartsWith("job:5: error: TWICE is defined twice"));
    EXPECT_THAT(lines(), Contains(StartsWith("2143I")));
}

TEST_F(Linker, LeavesOutASecondSectionOfTheSameName) {
    run({Module("A", 8).text(0, {0, 0, 0, 1}), Module("B", 8)
                                                   .constant(0, "A")
                                                   .section("A", 8, 8)
                                                   .text(8, {0, 0, 0, 2})
                                                   .section("C", 4, 16)
                                                   .constant(16, "A", 12)});
    EXPECT_THAT(sections(), ElementsAre("A", "B", "C"));
    EXPECT_EQ(word(0), 1U);
    EXPECT_EQ(word(16), 0x6004U);
    EXPECT_THAT(diagnostics(), HasSubstr("warning: section A is already linked"));
    EXPECT_FALSE(result.errors);
}

TEST_F(Linker, AcceptsALabelAheadOfItsSection) {
    Module module = Module("A", 8).label("EARLY", 4).constant(0, "EARLY");
    std::swap(module.object.symbols[0], module.object.symbols[1]);
    run({module});
    EXPECT_EQ(word(0), 0x6004U);
}

TEST_F(Linker, UnresolvedNameIsAnErrorButTheProgramMayRun) {
    run({" ACTION CANCEL", Module("A", 8).constant(0, "LOST", 4)});
    EXPECT_TRUE(result.errors && result.runnable);
    EXPECT_EQ(word(0), 4U);
    EXPECT_THAT(diagnostics(), StartsWith("job:3: error: the external name LOST is not defined"));
}

TEST_F(Linker, ExternalThatNoConstantNeedsIsOnlyAWarning) {
    run({Module("A", 8).declare(EsdType::er, "IDLE")});
    EXPECT_FALSE(result.errors);
    EXPECT_THAT(diagnostics(), HasSubstr("warning: the external name IDLE"));
}

TEST_F(Linker, WeakExternalIsResolvedIfPresentButNeverAutolinked) {
    library["OPTION"] = deck_of({Module("OPTION", 8)});
    const Module main = Module("A", 8).declare(EsdType::wx, "OPTION").constant(0, "OPTION");
    run({main});
    EXPECT_EQ(word(0), 0U);
    EXPECT_EQ(diagnostics(), "");
    run({main, " INCLUDE OPTION"});
    EXPECT_EQ(word(0), 0x6008U);
}

TEST_F(Linker, CommonFollowsTheLabelAreaAndTakesItsLongestLength) {
    options.label_area = 104;
    run({Module("A", 8)
             .declare(EsdType::cm, "", 4)
             .declare(EsdType::cm, "POOL", 8)
             .constant(0, "")
             .constant(4, "POOL", 2),
         Module("B", 8).declare(EsdType::cm, "", 20)});
    EXPECT_EQ(word(0), 0x6068U);
    EXPECT_EQ(word(4), 0x6082U);
    EXPECT_EQ(origin(), 0x6088U);
}

TEST_F(Linker, SectionInitializesTheCommonOfItsName) {
    run({Module("A", 8).declare(EsdType::cm, "POOL", 8).constant(0, "POOL"), Module("POOL", 8)});
    EXPECT_EQ(origin(), 0x6000U);
    EXPECT_EQ(word(0), 0x6008U);
}

TEST_F(Linker, LaysExternalDummySectionsEndToEnd) {
    using formats::RldType;
    Module first("A", 16);
    first.declare(EsdType::xd, "FLAG", 1).declare(EsdType::xd, "WORK", 4).text(0, Bytes(16));
    first.object.relocations = {
        {2, 1, RldType::q, 4, false, 0}, {3, 1, RldType::q, 4, false, 4}, {0, 1, RldType::cxd, 4, false, 8}};
    Module second("B", 8);
    second.declare(EsdType::xd, "WORK", 10).declare(EsdType::xd, "A", 2).text(0, Bytes(8));
    second.object.symbols[1].alignment = 7;
    second.object.relocations = {{3, 1, RldType::q, 4, false, 0}};
    run({first, second});
    EXPECT_EQ(diagnostics(), "");
    EXPECT_THAT((std::array{word(0), word(4), word(16), word(8)}), ElementsAre(0, 8, 18, 20));
}

TEST_F(Linker, TakesAMissingLengthFromTheEndCard) {
    Module first = Module("A", 0).text(0, {1, 2});
    first.object.end.length = 0x12;
    run({first, Module("B", 4).constant(0, "B")});
    EXPECT_EQ(word(0x18), 0x6018U);
}

TEST_F(Linker, SuchALengthNeedNotCountPaddingToADoubleword) {
    const auto padded_to = [](std::size_t end) {
        Module module = Module("A", 0).text(0, Bytes(end, 1));
        module.object.end.length = 0x12;
        return module;
    };
    run({padded_to(0x18), Module("B", 4).constant(0, "B")});
    EXPECT_EQ(word(0x18), 0x6018U);
    run({padded_to(0x19)});
    EXPECT_THAT(diagnostics(), HasSubstr("reaches past the end of section A"));
}

TEST_F(Linker, PatchesTextBeforeRelocatingIt) {
    Deck deck = deck_of({Module("A", 8, 0x100).constant(0x104, "A", 0x100)});
    deck.insert(deck.end() - 1, patch("000102 00147F0,0000,0106").cards[0]);
    run({deck});
    EXPECT_EQ(result.phases.at(0).text, (Bytes{0, 0, 0x47, 0xF0, 0, 0, 0x60, 0x06}));
    EXPECT_THAT(lines(), Contains("LIST   REP  000102 00147F0,0000,0106"));
}

TEST_F(Linker, EntryPointIsTheFirstEndOperandElseTheOrigin) {
    run({Module("A", 8), Module("B", 8, 0x100).entry(0x102), Module("C", 8).entry(0)});
    EXPECT_EQ(entry(), 0x600AU);
    run({Module("A", 8)});
    EXPECT_EQ(entry(), 0x6000U);

    Module by_name("A", 8);
    by_name.object.end.entry_name = "GO";
    run({by_name, Module("B", 8).label("GO", 6)});
    EXPECT_EQ(entry(), 0x600EU);
}

TEST_F(Linker, EntryStatementOverridesTheEndCardOfTheFirstPhaseOnly) {
    run({" PHASE P,S", Module("A", 8).label("GO", 6).entry(2), " PHASE Q,*", Module("B", 8).entry(4),
         " ENTRY GO", " ENTRY"});
    EXPECT_EQ(entry(0), 0x6006U);
    EXPECT_EQ(entry(1), 0x600CU);
    EXPECT_EQ(diagnostics(), "");
}

TEST_F(Linker, UndefinedEntryPointIsReportedAndPassedOver) {
    run({Module("A", 8).entry(2), " ENTRY NOWHERE"});
    EXPECT_EQ(entry(), 0x6002U);
    EXPECT_THAT(diagnostics(), StartsWith("job:3: error: the entry point NOWHERE"));
    EXPECT_EQ(lines().back(), "INVALID TRANSFER LABEL ON END OR ENTRY STATEMENT IGNORED");
}

} // namespace
} // namespace deckhand::linker

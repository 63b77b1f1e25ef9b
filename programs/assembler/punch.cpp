#include "programs/assembler/passes.hpp"

#include <algorithm>
#include <tuple>

namespace deckhand::assembler {
namespace {

/// How many translators had a hand in the deck; then the name, level and date of each, this one first. Its
/// own date is left blank, so that one source always makes the same deck.
std::string identification(const Program& program) {
    return fmt::format("{}{:10}{:02}{:02}{:5}{}", program.earlier_translator.empty() ? 1 : 2, "DECKHAND",
                       DECKHAND_MAJOR, DECKHAND_MINOR, "", program.earlier_translator);
}

/// Each loose card follows the text that was assembled before it.
formats::Deck merge(formats::Deck module, std::vector<LooseCard> loose) {
    formats::Deck deck;
    auto next = loose.begin();
    std::size_t text_bytes = 0;
    for (formats::Card& card : module) {
        const formats::ObjectRecord record = formats::parse_object_card(card);
        const bool precedes_text = std::holds_alternative<formats::EsdRecord>(record) ||
                                   std::holds_alternative<formats::SymRecord>(record);
        for (; next != loose.end() &&
               (!next->text_before || (!precedes_text && *next->text_before <= text_bytes));
             ++next)
            deck.push_back(std::move(next->card));
        if (const auto* text = std::get_if<formats::Text>(&record))
            text_bytes += text->bytes.size();
        deck.push_back(std::move(card));
    }
    return deck;
}

} // namespace

formats::Deck punch_deck(Program& program) {
    program.module.end.identification = identification(program);
    std::vector<formats::RldItem>& relocations = program.module.relocations;
    std::stable_sort(relocations.begin(), relocations.end(), [](const auto& left, const auto& right) {
        return std::tie(left.section, left.target, left.address) <
               std::tie(right.section, right.target, right.address);
    });
    program.poll();
    formats::Deck deck =
        formats::punch(program.module, {.deck_id = std::string(program.deck_name),
                                        .one_symbol_per_card = program.options.one_symbol_per_card,
                                        .separate_runs = true});
    program.poll();
    if (program.loose_cards.empty())
        return deck;
    return merge(std::move(deck), std::move(program.loose_cards));
}

} // namespace deckhand::assembler

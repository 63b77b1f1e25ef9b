#include "programs/assembler/passes.hpp"

#include <algorithm>
#include <tuple>

namespace deckhand::assembler {
namespace {

/// A card from PUNCH or REPRO.
struct LooseCard {
    formats::Card card;
    std::optional<std::size_t> text_before; ///< In bytes; nothing if it precedes the first control section.
};

class Collector {
public:
    explicit Collector(Program& program) : program_(program) {}

    std::vector<LooseCard> run() {
        bool reproducing = false;
        for (Statement& statement : program_.statements) {
            program_.visit(statement);
            const Directive directive = statement.operation.directive;
            if (reproducing && directive == Directive::none && !statement.fields.cards.empty())
                add_card(statement.fields.cards.front().image);
            else if (directive == Directive::punch && !statement.string.empty())
                add_card(formats::Card::of_text(statement.string).image);
            else if (statement.location &&
                     program_.sections[statement.location->section].kind == SectionKind::control)
                add_text(statement);
            reproducing = directive == Directive::repro && statement.findings.empty();
        }
        return std::move(loose_);
    }

private:
    formats::Origin origin() const {
        const formats::Card* const card = program_.provenance().card;
        return card == nullptr ? formats::Origin() : card->origin;
    }

    void add_card(const formats::CardImage& image) { loose_.push_back({{image, origin()}, text_bytes_}); }

    void add_text(const Statement& statement) {
        text_bytes_ = text_bytes_.value_or(0);
        if (!statement.text || statement.padding + statement.size == 0)
            return;
        const ByteView bytes =
            ByteView(program_.text)
                .subspan(*statement.text - statement.padding, statement.padding + statement.size);
        const std::uint32_t address = program_.address_of(*statement.location) - statement.padding;
        const formats::EsdId section = program_.sections[statement.location->section].esd_id;
        std::vector<formats::Text>& runs = program_.module.text;
        if (runs.empty() || runs.back().section != section ||
            runs.back().address + runs.back().bytes.size() != address)
            runs.push_back({.section = section, .address = address, .origin = origin()});
        runs.back().bytes.insert(runs.back().bytes.end(), bytes.begin(), bytes.end());
        *text_bytes_ += bytes.size();
    }

    Program& program_;
    std::vector<LooseCard> loose_;
    std::optional<std::size_t> text_bytes_;
};

/// Each loose card follows the text that was assembled before it.
formats::Deck merge(formats::Deck module, std::vector<LooseCard> loose) {
    formats::Deck deck;
    auto next = loose.begin();
    std::size_t text_bytes = 0;
    for (formats::Card& card : module) {
        const formats::ObjectRecord record = formats::parse_object_card(card);
        const bool is_esd = std::holds_alternative<formats::EsdRecord>(record);
        for (; next != loose.end() && (!next->text_before || (!is_esd && *next->text_before <= text_bytes));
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
    std::vector<LooseCard> loose = Collector(program).run();
    std::vector<formats::RldItem>& relocations = program.module.relocations;
    std::stable_sort(relocations.begin(), relocations.end(), [](const auto& left, const auto& right) {
        return std::tie(left.section, left.target, left.address) <
               std::tie(right.section, right.target, right.address);
    });
    formats::Deck deck =
        formats::punch(program.module, {.deck_id = std::string(program.deck_name),
                                        .one_symbol_per_card = program.options.one_symbol_per_card});
    if (loose.empty())
        return deck;
    return merge(std::move(deck), std::move(loose));
}

} // namespace deckhand::assembler

#include "programs/assembler/reader.hpp"

#include "programs/assembler/scanner.hpp"

namespace deckhand::assembler {
namespace {

/// IBM's limit, for all but macro calls and prototypes.
constexpr std::size_t usual_continuations = 2;
constexpr std::size_t most_continuations = 255;

bool is_blank_field(ByteView field) {
    return std::all_of(field.begin(), field.end(), [](Byte code) { return code == formats::ebcdic_blank; });
}

} // namespace

std::span<const formats::Card> Reader::take_cards(std::size_t count) {
    const auto taken = cards_.first(count);
    cards_ = cards_.subspan(count);
    return taken;
}

void Reader::append_columns(const formats::Card& card, std::size_t first) {
    const ByteView columns = ByteView(card.image).subspan(first - 1, columns_.end - first + 1);
    const std::size_t start = text_.size();
    text_.resize(start + columns.size());
    std::transform(columns.begin(), columns.end(), &text_[start],
                   [](Byte code) { return formats::from_ebcdic(code); });
}

bool Reader::is_comment() const {
    return text_.starts_with('*') || is_internal_comment();
}

/// Returns how many cards the statement has.
std::size_t Reader::join_cards(std::vector<Fault>& faults) {
    text_.clear();
    append_columns(cards_.front(), columns_.begin);
    if (columns_.resume == 0 || columns_.end == formats::card_columns)
        return 1;

    std::size_t count = 1;
    for (; cards_[count - 1].image[columns_.end] != formats::ebcdic_blank; ++count) {
        // A stray mark must not swallow the statement after it.
        const ByteView margin =
            count == cards_.size()
                ? ByteView()
                : ByteView(cards_[count].image).first(columns_.resume - 1).subspan(columns_.begin - 1);
        if (margin.empty() || !is_blank_field(margin)) {
            if (!is_comment())
                faults.push_back(fault(Message::invalid_continuation,
                                       "column {} is marked, but no continuation card follows",
                                       columns_.end + 1));
            break;
        }
        if (count > most_continuations)
            throw Abandonment{fault(Message::limit_exceeded,
                                    "a statement has more than {} continuation cards", most_continuations)};
        append_columns(cards_[count], columns_.resume);
    }
    return count;
}

void Reader::check_order(const formats::Card& card, std::vector<Fault>& faults) {
    const ByteView field =
        ByteView(card.image).first(sequence_field_->last).subspan(sequence_field_->first - 1);
    if (!std::lexicographical_compare(last_sequence_.begin(), last_sequence_.end(), field.begin(),
                                      field.end()))
        faults.push_back(
            fault(Message::out_of_sequence, "card '{}' is out of sequence", formats::from_ebcdic(field)));
    last_sequence_ = field;
}

void Reader::skip_blanks() {
    at_ = std::min(text_.find_first_not_of(' ', at_), text_.size());
}

std::string_view Reader::take_word() {
    const std::size_t start = at_;
    for (; at_ < text_.size() && text_[at_] != ' '; ++at_)
        text_[at_] = capital(text_[at_]);
    const std::string_view word = program_->keep(std::string_view(text_).substr(start, at_ - start));
    skip_blanks();
    return word;
}

Fields Reader::read_head(std::vector<Fault>& faults) {
    Fields fields{.cards = take_cards(join_cards(faults))};
    if (sequence_field_)
        for (const formats::Card& card : fields.cards)
            check_order(card, faults);
    at_ = 0;
    if (!is_comment()) {
        text_.resize(formats::trim_right(text_).size());
        fields.name = take_word();
        fields.operation = take_word();
    }
    return fields;
}

/// Where, in the joined text, the card after the one being read begins.
std::size_t Reader::start_of_next_card() const {
    std::size_t start = columns_.end - columns_.begin + 1;
    while (start <= at_)
        start += columns_.end - columns_.resume + 1;
    return start;
}

/// IBM's assemblers say nothing when a forgotten comma turns the rest of a macro call into remarks.
void Reader::check_lost_keyword(std::vector<Fault>& faults) const {
    if (start_of_next_card() >= text_.size())
        return;
    Scanner card(std::string_view(text_).substr(start_of_next_card()));
    const std::string_view keyword = card.take_while(is_alphanumeric);
    if (Name::parse(keyword) && card.take('='))
        faults.push_back(
            fault(Message::invalid_continuation, "{}= and what follows are taken as remarks", keyword)
                .with_hint("operands go on to the next card only after a comma"));
}

void Reader::read_tail(Fields& fields, Syntax syntax, std::vector<Fault>& faults) {
    if (syntax != Syntax::macro && fields.cards.size() > 1 + usual_continuations)
        faults.push_back(
            fault(Message::too_many_continuations, "more than {} continuation cards", usual_continuations));

    operands_.clear();
    for (int depth = 0; syntax != Syntax::no_operands && at_ < text_.size();) {
        const char character = text_[at_];
        if (character == ' ' && (syntax != Syntax::conditional || depth <= 0)) {
            if (syntax != Syntax::macro || !operands_.ends_with(',') || start_of_next_card() >= text_.size())
                break;
            at_ = start_of_next_card();
            if (text_[at_] != ' ')
                continue;
            faults.push_back(fault(Message::invalid_continuation,
                                   "operands that do not resume in column {} are taken as remarks",
                                   columns_.resume));
            break;
        }
        depth += static_cast<int>(character == '(') - static_cast<int>(character == ')');
        const std::size_t next = std::min(step_over(text_, at_), text_.size());
        operands_ += capital(character);
        operands_.append(text_, at_ + 1, next - at_ - 1);
        at_ = next;
    }
    if (syntax == Syntax::macro)
        check_lost_keyword(faults);
    skip_blanks();
    fields.operands = program_->keep(operands_);
    fields.remarks = program_->keep(std::string_view(text_).substr(at_));
}

} // namespace deckhand::assembler

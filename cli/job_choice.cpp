#include "cli/job_choice.hpp"

#include "cli/option_values.hpp"
#include "formats/fields.hpp"
#include "formats/number.hpp"
#include "kernel/job_stream.hpp"
#include "statements/statement.hpp"

namespace deckhand::cli {
namespace {

/// Follows MAINT's input, where a JOB card or a `/&` inside a book or a procedure is only data.
class LibraryInput {
public:
    bool holds(const formats::Card& card) {
        const std::string columns = formats::statement_text(card);
        std::string_view text = columns;
        const std::string first = formats::to_upper(formats::take_word(text));
        if (!end_.empty()) {
            if (end_ == "BKEND" ? first == end_ : columns.starts_with(end_))
                end_.clear();
            return true;
        }
        if (first == "BKEND" && after_catals_)
            end_ = first;
        if (first == "CATALP" && columns.starts_with(' ')) {
            end_ = "/+";
            for (const std::string& operand : formats::split_operands(text))
                end_ = std::string(formats::after("EOP=", operand).value_or(end_));
        }
        after_catals_ = first == "CATALS";
        return false;
    }

private:
    /// How the card starts that ends the member. Empty outside one.
    std::string end_;
    bool after_catals_ = false;
};

} // namespace

JobChoice::JobChoice(const RunOptions& options) {
    const auto split = [](const std::string& option, const std::vector<std::string>& lists) {
        std::vector<Pattern> patterns;
        for (const std::string& list : lists)
            for (std::string_view rest = list; patterns.empty() || !rest.empty();)
                if (patterns.emplace_back(Pattern{option, std::string(formats::take_until(rest, ','))})
                        .text.empty())
                    refuse_option(option, list,
                                  "write a job's number, a range such as 3-7, or text of its JOB card");
        return patterns;
    };
    only_ = split("--only", options.only);
    skip_ = split("--skip", options.skip);
}

bool JobChoice::Pattern::matches(std::uint32_t number, const formats::Card& job_card) const {
    std::string_view rest = text;
    const auto first = formats::parse_number(formats::take_until(rest, '-'));
    const auto last = text.find('-') == text.npos ? first : formats::parse_number(rest);
    if (first && last)
        return number >= *first && number <= *last;
    const std::string columns = formats::to_upper(formats::statement_text(job_card));
    std::string_view operands = columns;
    formats::take_word(operands);
    formats::take_word(operands);
    return operands.find(formats::to_upper(text)) != operands.npos;
}

bool JobChoice::wants(const formats::Card& job_card) {
    ++jobs_;
    const auto any_matches = [&](std::vector<Pattern>& patterns) {
        bool found = false;
        for (Pattern& pattern : patterns)
            if (pattern.matches(jobs_, job_card))
                found = pattern.matched = true;
        return found;
    };
    const bool picked = any_matches(only_) || only_.empty();
    return !any_matches(skip_) && picked;
}

formats::Deck JobChoice::apply(formats::Deck deck) {
    formats::Deck kept;
    LibraryInput library;
    bool wanted = true;
    for (formats::Card& card : deck) {
        const bool data = library.holds(card);
        if (!data && card.image[0] == formats::to_ebcdic('/') && statements::Statement(card).starts_job()) {
            wanted = wants(card);
            if (wanted)
                chosen_.emplace_back(jobs_, card);
        }
        const bool ends_job = !data && kernel::is_delimiter(card, '&');
        if (wanted)
            kept.push_back(std::move(card));
        wanted = wanted || ends_job;
    }
    return kept;
}

void JobChoice::require_matches() const {
    for (const auto* patterns : {&only_, &skip_})
        for (const Pattern& pattern : *patterns)
            if (!pattern.matched)
                refuse_option(pattern.option, pattern.text,
                              "no job has that number, or that text on its JOB card",
                              "--list-jobs shows them all");
}

} // namespace deckhand::cli

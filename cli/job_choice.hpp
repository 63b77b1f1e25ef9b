// --only, --skip and --list-jobs: which of the jobs in the decks are run.
#pragma once

#include "cli/commands.hpp"
#include "formats/deck.hpp"

namespace deckhand::cli {

/// The jobs are numbered through all the decks that it is shown, in turn. Throws formats::InputError.
class JobChoice {
public:
    explicit JobChoice(const RunOptions& options);

    /// The deck without the jobs that are not wanted. Cards between jobs stay.
    formats::Deck apply(formats::Deck deck);
    /// Refuses a choice that has matched no job.
    void require_matches() const;

    /// The JOB card of each job so far that is to run, by its number.
    const std::vector<std::pair<std::uint32_t, formats::Card>>& chosen() const { return chosen_; }

private:
    /// A number, a range such as 3-7, or text that the JOB card has.
    struct Pattern {
        std::string option, text;
        bool matched = false;

        bool matches(std::uint32_t number, const formats::Card& job_card) const;
    };

    bool wants(const formats::Card& job_card);

    std::vector<Pattern> only_, skip_;
    std::uint32_t jobs_ = 0;
    std::vector<std::pair<std::uint32_t, formats::Card>> chosen_;
};

} // namespace deckhand::cli

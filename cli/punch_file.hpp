// A card punch's stacker, as one host file or one for each job.
#pragma once

#include "cli/input_files.hpp"
#include "cli/output_file.hpp"
#include "kernel/jit.hpp"

#include <map>

namespace deckhand::cli {

/// A file is text, a card to a line, unless `,binary` was asked for or a card holds something unprintable.
/// Then it is raw 80-byte cards, so that no hole is lost.
class PunchFile {
public:
    PunchFile(CardFile file, OutputFile::Mode mode);

    void add(const formats::CardImage& card, const kernel::Jit& jit) {
        cards_[whole_run_ ? 0 : jit.number].push_back(card);
    }
    void end_job(const kernel::Jit& jit);
    void finish();

    /// From a file that could not be written.
    void take_cards_of(PunchFile& other) { cards_.merge(other.cards_); }
    bool is_one_file() const { return whole_run_.has_value(); }

private:
    void empty_into(OutputFile& output, std::uint32_t job);

    CardFile file_;
    /// Not there when each job has its own.
    std::optional<OutputFile> whole_run_;
    /// By job number, or all under 0.
    std::map<std::uint32_t, std::vector<formats::CardImage>> cards_;
};

} // namespace deckhand::cli

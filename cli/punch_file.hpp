// A card punch's stacker, as one host file or one for each job.
#pragma once

#include "cli/input_files.hpp"
#include "cli/output_file.hpp"
#include "kernel/jit.hpp"

namespace deckhand::cli {

/// A file is text, a card to a line, unless `,binary` was asked for or a card holds something unprintable.
/// Then it is raw 80-byte cards, so that no hole is lost.
class PunchFile {
public:
    explicit PunchFile(CardFile file);

    void add(const formats::CardImage& card) { cards_.push_back(card); }
    void end_job(const kernel::Jit& jit);
    void finish();

private:
    void empty_into(OutputFile& output);

    CardFile file_;
    /// Not there when each job has its own.
    std::optional<OutputFile> whole_run_;
    std::vector<formats::CardImage> cards_;
};

} // namespace deckhand::cli

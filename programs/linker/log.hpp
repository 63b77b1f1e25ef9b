// What the linkage editor has to say about its input, in both voices: printout lines and diagnostics.
#pragma once

#include "formats/diagnostic.hpp"
#include "programs/linker/messages.hpp"

#include <string>
#include <vector>

namespace deckhand::linker {

/// Thrown once a fatal message is in the log.
struct Abandoned {};

class Log {
public:
    struct Line {
        std::string text;
        bool is_error = false;
    };

    void list(const formats::Card& card);
    void list_autolink(std::string_view name);

    /// Both throw Abandoned if the message is fatal, or one error too many.
    void report(const Message& message, const formats::Card& card, std::string cause);
    void report(const Message& message, const formats::Origin& origin, std::string cause);

    /// The gravest effect so far.
    Effect worst() const { return worst_; }
    const std::vector<Line>& lines() const { return lines_; }
    std::vector<formats::Diagnostic> take_diagnostics() { return std::move(diagnostics_); }

private:
    void record(const Message& message, formats::Diagnostic diagnostic);

    std::vector<Line> lines_;
    std::vector<formats::Diagnostic> diagnostics_;
    Effect worst_ = Effect::warning;
    std::size_t warnings_ = 0;
    std::size_t summaries_ = 0;
    std::size_t errors_ = 0;
};

} // namespace deckhand::linker

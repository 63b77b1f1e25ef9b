#include "programs/linker/log.hpp"

#include "formats/object_deck.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::linker {

void Log::list(const formats::Card& card) {
    // Column 1 is left out: a REP card has no graphic there.
    lines_.push_back({"LIST   " + formats::read_text(ByteView(card.image).subspan(1))});
}

void Log::list_autolink(std::string_view name) {
    lines_.push_back({fmt::format("LIST   AUTOLINK   {}", name)});
}

void Log::report(const Message& message, const formats::Card& card, std::string cause) {
    record(message, {.origin = card.origin,
                     .message = std::move(cause),
                     .card = formats::is_object_card(card) ? "" : card.text()});
}

void Log::report(const Message& message, const formats::Origin& origin, std::string cause) {
    record(message, {.origin = origin, .message = std::move(cause)});
}

void Log::record(const Message& message, formats::Diagnostic diagnostic) {
    worst_ = std::max(worst_, message.effect);
    diagnostic.hint = message.hint;
    if (message.effect >= Effect::error) {
        lines_.push_back({fmt::format("{:7}{}", message.id, formats::to_upper(diagnostic.message)), true});
        diagnostics_.push_back(std::move(diagnostic));
        if (message.effect == Effect::fatal)
            throw Abandoned{};
        if (++errors_ == limit::reports)
            report(message::too_many_errors, diagnostics_.back().origin,
                   fmt::format("the link is given up after {} errors", limit::reports));
        return;
    }

    const bool is_warning = message.effect == Effect::warning;
    std::size_t& count = is_warning ? warnings_ : summaries_;
    diagnostic.severity = is_warning ? formats::Severity::warning : formats::Severity::error;
    if (++count <= limit::reports)
        diagnostics_.push_back(std::move(diagnostic));
    else if (count == limit::reports + 1)
        diagnostics_.push_back({formats::Severity::note, diagnostic.origin,
                                is_warning ? "further warnings are not shown"
                                           : "further undefined names are shown in the map only"});
}

} // namespace deckhand::linker

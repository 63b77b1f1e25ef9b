// A seat at `deckhand console`.
#pragma once

#include "tests/decks/sandbox.hpp"
#include "tests/support/dialogue.hpp"

namespace deckhand::test {

using testing::AllOf;
using testing::ContainsRegex;

/// Each test runs once through a pipe and once through a pseudo-terminal.
class Desk : public Sandbox, public testing::WithParamInterface<Line> {
protected:
    /// Starts the console with the deck in BG's reader, and with SAY and SHOW in the macro library.
    void sit(std::string_view deck = "", const Lines& options = {});
    /// The same, on a machine that this sysgen file describes.
    void sit_at(std::string_view sysgen, std::string_view deck = "");

    void enter(std::string_view line) const { dialogue->type(std::string(line) + '\n'); }
    std::string await(std::string_view text) { return dialogue->await(text); }

    /// All that is shown until the system has come to rest.
    std::string settle();
    /// The same, after these lines.
    std::string answer(std::string_view lines);

    /// Loads a deck into F1's or F2's reader, and starts job control there.
    std::string batch(std::string_view partition, std::string_view deck);

    void press_request_key();

    /// Leaves the console, and gives the exit status.
    int leave();

    std::optional<Dialogue> dialogue;
};

#define DESK_SUITE(name)                                                                                     \
    INSTANTIATE_TEST_SUITE_P(, name, testing::Values(Line::pipe, Line::terminal), [](const auto& test) {     \
        return test.param == Line::pipe ? "Pipe" : "Terminal";                                               \
    })

/// Source that types a line on the console.
std::string tell(std::string_view text);

/// Source that types the question, and reads up to 16 characters into ANSWER. It may be used once.
std::string ask(std::string_view question);

/// job(), under another name.
std::string named(std::string_view name, std::string_view source, std::string_view go_step = "// EXEC\n");

} // namespace deckhand::test

// A program that is talked to while it runs, through a pseudo-terminal or a pair of pipes.
#pragma once

#include "tests/support/process.hpp"

namespace deckhand::test {

enum class Line { pipe, terminal };

class Dialogue {
public:
    static constexpr unsigned short terminal_columns = 100;

    /// Its standard error joins its output. Throws std::system_error.
    Dialogue(Line line, std::vector<std::string> command, const std::filesystem::path& folder);
    ~Dialogue();
    Dialogue(const Dialogue&) = delete;
    Dialogue& operator=(const Dialogue&) = delete;

    Process& process() { return *process_; }

    void type(std::string_view keys) const;

    /// All that comes next, up to the end of the text. Throws std::runtime_error, with the transcript, if the
    /// program ends or hangs first.
    std::string await(std::string_view text);

    /// Ends its input, reads all that is left, and gives its exit status.
    int finish();

    /// Without carriage returns before line feeds.
    const std::string& transcript() const { return transcript_; }

private:
    bool read_more();

    Line line_;
    int to_ = -1;
    int from_ = -1;
    std::optional<Process> process_;
    std::string transcript_;
    std::size_t consumed_ = 0;
};

} // namespace deckhand::test

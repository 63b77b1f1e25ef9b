// A script on standard input. It is read only as fast as it is used.
#include "cli/console/terminal.hpp"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <utility>

namespace deckhand::cli {
namespace {

class PipeTerminal final : public Terminal {
public:
    PipeTerminal(devices::EventLoop& loop, Listener listener) : loop_(loop), listener_(std::move(listener)) {}

    void write(std::FILE* stream, std::string_view text) override {
        std::fwrite(text.data(), 1, text.size(), stream);
        std::fflush(stream);
    }

    void want_more() override {
        if (!ended_ && !std::exchange(waiting_, true))
            loop_.when_input_is_ready([this] { read_some(); });
    }

private:
    /// Longer than any command, so a line that is cut here is still refused.
    static constexpr std::size_t longest_line = 8192;

    void read_some() {
        std::array<char, BUFSIZ> buffer{};
        const ssize_t count = read(STDIN_FILENO, buffer.data(), buffer.size());
        ended_ = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
        for (const char character :
             std::string_view(buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))))
            take(character);
        waiting_ = false;
        if (!ended_)
            return;
        if (!line_.empty())
            take('\n');
        listener_.end();
    }

    void take(char character) {
        constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
        const bool after_return = std::exchange(last_, character) == '\r';
        if (character == '\r' || (character == '\n' && !after_return))
            listener_.line(std::exchange(line_, {}));
        else if (character != '\n' && line_.size() < longest_line)
            line_ += character == '\t' ? ' ' : character;
        if (line_ == byte_order_mark)
            line_.clear();
    }

    devices::EventLoop& loop_;
    Listener listener_;
    std::string line_;
    char last_ = 0;
    bool waiting_ = false;
    bool ended_ = false;
};

} // namespace

std::unique_ptr<Terminal> make_pipe_terminal(devices::EventLoop& loop, Terminal::Listener listener) {
    return std::make_unique<PipeTerminal>(loop, std::move(listener));
}

} // namespace deckhand::cli

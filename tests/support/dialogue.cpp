#include "tests/support/dialogue.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <pty.h>
#include <unistd.h>

#include <array>
#include <system_error>
#include <utility>

namespace deckhand::test {
namespace {

void require_success(int result) {
    if (result < 0)
        throw std::system_error(errno, std::generic_category());
}

} // namespace

Dialogue::Dialogue(Line line, std::vector<std::string> command, const std::filesystem::path& folder)
    : line_(line) {
    // Ours, and the program's.
    std::array<int, 2> input{};
    std::array<int, 2> output{};
    if (line == Line::pipe) {
        require_success(pipe2(input.data(), O_CLOEXEC));
        require_success(pipe2(output.data(), O_CLOEXEC));
        std::swap(input[0], input[1]);
    } else {
        const winsize size{.ws_row = 24, .ws_col = terminal_columns};
        require_success(openpty(input.data(), &input[1], nullptr, nullptr, &size));
        for (std::size_t end = 0; end < input.size(); ++end) {
            require_success(fcntl(input[end], F_SETFD, FD_CLOEXEC));
            require_success(output[end] = fcntl(input[end], F_DUPFD_CLOEXEC, 0));
        }
        command.insert(command.begin(), {"env", "TERM=xterm"});
    }
    to_ = input[0];
    from_ = output[0];
    process_.emplace(std::move(command), Surroundings{.folder = folder,
                                                      .input = fmt::format("/dev/fd/{}", input[1]),
                                                      .output = fmt::format("/dev/fd/{}", output[1]),
                                                      .own_session = line == Line::terminal});
    close(input[1]);
    close(output[1]);
}

Dialogue::~Dialogue() {
    process_.reset();
    close(to_);
    close(from_);
}

void Dialogue::type(std::string_view keys) const {
    require_success(static_cast<int>(write(to_, keys.data(), keys.size())));
}

bool Dialogue::read_more() {
    // Only a hang takes this long, even under the sanitizers.
    constexpr int patience_milliseconds = 60'000;
    pollfd file{from_, POLLIN};
    if (poll(&file, 1, patience_milliseconds) != 1)
        throw std::runtime_error("the program hangs after:\n" + transcript_);
    std::array<char, 4096> buffer{};
    const ssize_t count = read(from_, buffer.data(), buffer.size());
    for (ssize_t at = 0; at < count; ++at) {
        const char character = buffer[static_cast<std::size_t>(at)];
        if (character == '\n' && transcript_.size() > consumed_ && transcript_.back() == '\r')
            transcript_.pop_back();
        transcript_ += character;
    }
    return count > 0;
}

std::string Dialogue::await(std::string_view text) {
    while (transcript_.find(text, consumed_) == std::string::npos)
        if (!read_more())
            throw std::runtime_error(fmt::format("the program ended without \"{}\":\n{}", text, transcript_));
    const std::size_t start = std::exchange(consumed_, transcript_.find(text, consumed_) + text.size());
    return transcript_.substr(start, consumed_ - start);
}

int Dialogue::finish() {
    constexpr std::string_view control_d = "\x04";
    if (line_ == Line::pipe)
        close(std::exchange(to_, -1));
    else if (process_->is_running())
        std::ignore = write(to_, control_d.data(), control_d.size());
    while (read_more())
        ;
    return process_->wait();
}

} // namespace deckhand::test

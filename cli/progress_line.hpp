// How many decks or jobs are done, on the terminal's last line.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace deckhand::cli {

/// It is shown only if standard error is a terminal. Any thread may call its functions.
class ProgressLine {
public:
    /// `what` is in the plural.
    ProgressLine(std::size_t total, std::string_view what);
    /// Erases it.
    ~ProgressLine();

    void count(bool failed);

    /// Erases it, and keeps it away for as long as the lock is held, so that the text can be written. If the
    /// text leaves a line unfinished, it stays away until that is finished.
    [[nodiscard]] std::unique_lock<std::mutex> make_way(std::string_view text);

private:
    void keep_drawing(const std::stop_token& stop);
    void erase();

    const std::size_t total_;
    const std::string what_;
    std::atomic<std::size_t> done_ = 0;
    std::atomic<std::size_t> failed_ = 0;

    std::mutex mutex_;
    std::string shown_;
    bool line_is_free_ = true;
    std::jthread painter_;
};

} // namespace deckhand::cli

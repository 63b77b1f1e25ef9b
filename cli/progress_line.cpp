#include "cli/progress_line.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

namespace deckhand::cli {
namespace {

constexpr std::chrono::milliseconds drawing_interval(100);
constexpr const char* clear_line = "\r\x1B[K";

} // namespace

ProgressLine::ProgressLine(std::size_t total, std::string_view what) : total_(total), what_(what) {
    if (isatty(STDERR_FILENO) != 0)
        painter_ = std::jthread([this](const std::stop_token& stop) { keep_drawing(stop); });
}

ProgressLine::~ProgressLine() {
    painter_ = {};
    erase();
}

void ProgressLine::count(bool failed) {
    failed_ += failed ? 1 : 0;
    ++done_;
}

std::unique_lock<std::mutex> ProgressLine::make_way(std::string_view text) {
    if (!painter_.joinable())
        return {};
    std::unique_lock lock(mutex_);
    erase();
    // A form feed leaves the cursor in its column.
    if (const std::size_t last = text.find_last_not_of('\f'); last != text.npos)
        line_is_free_ = text[last] == '\n';
    return lock;
}

void ProgressLine::keep_drawing(const std::stop_token& stop) {
    std::condition_variable_any alarm;
    std::unique_lock lock(mutex_);
    do {
        std::string line = fmt::format("{}/{} {} done", std::min(done_.load(), total_), total_, what_);
        if (const std::size_t failed = failed_; failed != 0)
            line += fmt::format(", {} failed", failed);
        if (line_is_free_ && line != shown_) {
            std::fputs((shown_.empty() ? line : clear_line + line).c_str(), stderr);
            shown_ = std::move(line);
        }
    } while (!alarm.wait_for(lock, stop, drawing_interval, [&] { return stop.stop_requested(); }));
}

void ProgressLine::erase() {
    if (!shown_.empty())
        std::fputs(clear_line, stderr);
    shown_.clear();
}

} // namespace deckhand::cli

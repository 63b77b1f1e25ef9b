// A system's one Asio loop, behind a header that is cheap to include.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace deckhand::devices {

class EventLoop {
public:
    using Event = std::function<void()>;

    EventLoop();
    ~EventLoop();

    /// The one function that another thread may call.
    void post(Event event);

    /// Handles the events that are due, and says whether there were any.
    bool poll();

    /// Sleeps until there is an event, and handles it; or until the time is up.
    void sleep(std::optional<std::chrono::nanoseconds> longest);

    /// There is one alarm, and setting it again replaces it.
    void set_alarm(std::chrono::nanoseconds delay, Event event);

    /// The event comes once, when a read of standard input will not block.
    void when_input_is_ready(Event event);

    /// From now on these signals are events.
    void catch_signals(const std::vector<int>& signals, std::function<void(int)> event);

private:
    struct Context;
    std::unique_ptr<Context> context_;
};

} // namespace deckhand::devices

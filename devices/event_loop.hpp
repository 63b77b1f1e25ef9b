// A system's one Asio loop, behind a header that is cheap to include.
#pragma once

#include <functional>
#include <memory>

namespace deckhand::devices {

class EventLoop {
public:
    EventLoop();
    ~EventLoop();

    void post(std::function<void()> event);

    /// Handles the events that are due, and says whether there were any.
    bool poll();

private:
    struct Context;
    std::unique_ptr<Context> context_;
};

} // namespace deckhand::devices

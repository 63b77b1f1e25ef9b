#include "devices/event_loop.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

namespace deckhand::devices {

struct EventLoop::Context {
    static constexpr int one_thread = 1;
    boost::asio::io_context io{one_thread};
};

EventLoop::EventLoop() : context_(std::make_unique<Context>()) {}

EventLoop::~EventLoop() = default;

void EventLoop::post(std::function<void()> event) {
    boost::asio::post(context_->io, std::move(event));
}

bool EventLoop::poll() {
    context_->io.restart();
    return context_->io.poll() != 0;
}

} // namespace deckhand::devices

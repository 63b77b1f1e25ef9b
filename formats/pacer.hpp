// For a long loop in a program that knows no supervisor: lets the rest of the system have a turn now and
// then.
#pragma once

#include <functional>

namespace deckhand::formats {

class Pacer {
public:
    /// `poll` may be empty, and must outlive the pacer. Its exceptions pass through.
    explicit Pacer(const std::function<void()>& poll) : poll_(poll) {}

    void step() {
        constexpr unsigned steps_between_polls = 2048;
        if (++steps_ % steps_between_polls == 0 && poll_)
            poll_();
    }

private:
    const std::function<void()>& poll_;
    unsigned steps_ = 0;
};

} // namespace deckhand::formats

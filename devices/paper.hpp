// Fanfold paper as a stream of text.
#pragma once

#include "devices/device.hpp"

#include <string>
#include <vector>

namespace deckhand::devices {

/// A line is passed on when the paper moves. Text printed over it is merged in; what would hide a character,
/// such as an underline, comes out on a line of its own below.
class Paper {
public:
    explicit Paper(TextSink sink) : sink_(std::move(sink)) {}

    void strike(ByteView text);
    void feed(std::size_t lines);
    void new_page();

    /// Passes on the current line, if anything is on it.
    void finish_line();

private:
    TextSink sink_;
    std::vector<std::string> layers_;
};

} // namespace deckhand::devices

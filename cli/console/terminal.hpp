// Where the operator's lines come from, and the system's go: a terminal, or a pipe or file.
#pragma once

#include "devices/event_loop.hpp"

#include <cstdio>
#include <string>

namespace deckhand::cli {

constexpr char control_c = '\x03';

/// All text is the host's.
class Terminal {
public:
    /// These are called on the event loop.
    struct Listener {
        std::function<void(std::string)> line;
        std::function<void()> request_key;
        std::function<void()> end;
    };

    virtual ~Terminal() = default;

    /// Whole lines, to standard output or error.
    virtual void write(std::FILE* stream, std::string_view text) = 0;

    /// The listener has used all the lines that it has been given.
    virtual void want_more() {}

    /// A person is typing, and can see what has been typed.
    virtual bool is_interactive() const { return false; }
    virtual void set_prompt(const std::string& /*prompt*/) {}
    /// After the window has changed size, or the process has been suspended.
    virtual void recover() {}
};

std::unique_ptr<Terminal> make_pipe_terminal(devices::EventLoop& loop, Terminal::Listener listener);

/// The words that could replace the last of a line. It is called on another thread.
using Completer = std::function<std::vector<std::string>(std::string_view before, std::string_view word)>;

std::unique_ptr<Terminal> make_line_editor(devices::EventLoop& loop, Terminal::Listener listener,
                                           Completer completer);

} // namespace deckhand::cli

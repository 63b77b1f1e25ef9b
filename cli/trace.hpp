// `-v`.
#pragma once

#include <functional>
#include <string_view>

namespace deckhand::cli {

/// Logs lines of guest text on standard error, each with the host's time.
std::function<void(std::string_view)> make_tracer();

} // namespace deckhand::cli

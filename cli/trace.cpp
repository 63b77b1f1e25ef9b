#include "cli/trace.hpp"

#include "formats/host_text.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

namespace deckhand::cli {

std::function<void(std::string_view)> make_tracer() {
    const auto logger =
        std::make_shared<spdlog::logger>("trace", std::make_shared<spdlog::sinks::stderr_sink_st>());
    logger->set_pattern("[%T.%f] %v");
    return [logger](std::string_view line) { logger->info(formats::printable(line)); };
}

} // namespace deckhand::cli

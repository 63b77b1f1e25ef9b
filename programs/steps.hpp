// Each system program as a job step: the part that knows the supervisor, around a core that does not.
#pragma once

#include "kernel/system_io.hpp"

namespace deckhand::programs {

kernel::Routine<kernel::NextPhase> run_assembler(kernel::Task& task);
kernel::Routine<kernel::NextPhase> run_linkage_editor(kernel::Task& task);

/// Like IBM's programs, spaces before each line and not after.
template <class Line>
kernel::Routine<> print_listing(kernel::Task& task, const std::vector<Line>& listing) {
    co_await kernel::print(task, "");
    for (const Line& line : listing) {
        if (line.new_page)
            co_await kernel::new_page(task);
        co_await kernel::print(task, line.text,
                               &line == &listing.back() ? kernel::Spacing::none : kernel::Spacing::one_line);
    }
}

} // namespace deckhand::programs

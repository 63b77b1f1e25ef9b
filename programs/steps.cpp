#include "programs/steps.hpp"

namespace deckhand::programs {

kernel::Routine<> print_listing(kernel::Task& task, const formats::Listing& listing) {
    co_await kernel::print(task, "");
    for (const formats::ListingLine& line : listing) {
        if (line.new_page)
            co_await kernel::new_page(task);
        co_await kernel::print(task, line.text,
                               &line == &listing.back() ? kernel::Spacing::none : kernel::Spacing::one_line);
    }
}

} // namespace deckhand::programs

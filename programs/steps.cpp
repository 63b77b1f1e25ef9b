#include "programs/steps.hpp"

#include "formats/fields.hpp"
#include "kernel/library_search.hpp"

namespace deckhand::programs {

bool meets_job_control(kernel::Task& task, const formats::Card* last_read) {
    const formats::Card* next = kernel::peek_card(task, sysgen::sysipt);
    if (!next || next->image[0] != formats::to_ebcdic('/') || !next->text().starts_with("// "))
        return false;
    if (last_read && formats::operation_of(*last_read) == "REPRO")
        return false;
    task.report({formats::Severity::warning, next->origin,
                 "there is no /* between the program's input and this statement", next->text()});
    return true;
}

void note_empty_library(kernel::Task& task, kernel::LibraryKind kind) {
    if (auto report = kernel::report_of_empty_library(task, kind))
        task.report({.severity = formats::Severity::note, .message = std::move(*report)});
}

kernel::Routine<> print_listing(kernel::Task& task, formats::Listing listing) {
    co_await kernel::print(task, "");
    for (; !listing.empty(); listing.pop_front()) {
        if (listing.front().new_page)
            co_await kernel::new_page(task);
        co_await kernel::print(task, listing.front().text,
                               listing.size() == 1 ? kernel::Spacing::none : kernel::Spacing::one_line);
    }
}

} // namespace deckhand::programs

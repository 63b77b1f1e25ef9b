#include "programs/assembler_library.hpp"

#include "programs/maclib/maclib.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::programs {
namespace {

/// DOS/VS keeps macros in sublibrary E in its assembler's own code, which is not text.
bool is_edited(const formats::Deck& book) {
    return !book.empty() &&
           std::ranges::any_of(book.front().image, [](Byte code) { return code < formats::ebcdic_blank; });
}

} // namespace

BookFinder assembler_library(BookFinder folders, const kernel::Libraries& libraries,
                             std::vector<kernel::Library> order) {
    return [folders = std::move(folders), &libraries,
            order = std::move(order)](std::string_view name) -> std::optional<formats::Deck> {
        if (auto book = folders ? folders(name) : std::nullopt)
            return book;
        for (const kernel::Library& library : order)
            for (const char sublibrary : {'A', 'E'}) {
                auto book = libraries.find(library, fmt::format("{}.{}", sublibrary, name));
                if (book && (sublibrary != 'E' || !is_edited(book->cards)))
                    return std::move(book->cards);
                if (book && !maclib::find(name))
                    throw formats::InputError(
                        {.message = fmt::format(
                             "{} is a macro that DOS/VS has edited, and only source can be read", book->name),
                         .hint = "catalog its source in sublibrary A"});
            }
        return std::nullopt;
    };
}

} // namespace deckhand::programs

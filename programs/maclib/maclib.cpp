#include "programs/maclib/maclib.hpp"

#include <algorithm>

namespace deckhand::maclib {
namespace {

struct Book {
    std::string_view name;
    std::string_view text;
};

constexpr auto books = std::to_array<Book>({
#include "books.inc"
});

} // namespace

std::optional<formats::Deck> find(std::string_view name) {
    const auto* const book = std::ranges::find(books, name, &Book::name);
    if (book == books.end())
        return std::nullopt;
    return formats::deck_from_text(book->text, {});
}

Library search_after(Library users) {
    return [users = std::move(users)](std::string_view name) {
        std::optional<formats::Deck> book = users ? users(name) : std::nullopt;
        return book ? std::move(book) : find(name);
    };
}

} // namespace deckhand::maclib

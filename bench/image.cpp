#include "bench/image.hpp"

#include "formats/object_deck.hpp"
#include "programs/assembler/assembler.hpp"
#include "tests/support/process.hpp"

#include <algorithm>
#include <stdexcept>

namespace deckhand::bench {

void assemble_into(std::span<Byte> storage, const std::filesystem::path& source) {
    const formats::Deck cards =
        formats::deck_from_text(test::file_contents(source), formats::Origin::of_file(source));
    if (cards.empty())
        throw std::runtime_error(source.string() + " is missing or empty");
    const assembler::Assembly assembly = assembler::assemble(cards, {.list = false});
    if (!assembly.diagnostics.empty())
        throw formats::InputError(assembly.diagnostics.front());

    for (const formats::Card& card : assembly.object) {
        const formats::ObjectRecord record = formats::parse_object_card(card);
        if (const auto* const text = std::get_if<formats::Text>(&record)) {
            if (text->address + text->bytes.size() > storage.size())
                throw std::runtime_error(source.string() + " does not fit in storage");
            std::ranges::copy(text->bytes, &storage[text->address]);
        }
    }
}

} // namespace deckhand::bench

// The linkage editor's control statements, parsed.
#pragma once

#include "formats/card.hpp"
#include "programs/linker/messages.hpp"

#include <string>
#include <variant>
#include <vector>

namespace deckhand::linker {

struct PhaseOrigin {
    enum class Base {
        start,      ///< S: the first byte after the label area and common.
        root,       ///< ROOT: the same place, for a phase that stays in storage.
        previous,   ///< *: the end of the phase before.
        zero,       ///< +n: an absolute address.
        foreground, ///< F+n: past the save area and label area of a partition that starts at n.
        symbol,
    };

    Base base = Base::start;
    std::string symbol;
    std::string qualifier; ///< The phase in symbol(phase).
    std::int32_t offset = 0;
};

struct PhaseStatement {
    std::string name;
    PhaseOrigin origin;
    bool autolink = true;
    bool page_boundary = false;
    bool shared = false; ///< SVA.
};

struct IncludeStatement {
    std::string module; ///< If empty, the next object module of the same input.
    std::vector<std::string> sections;
};

struct EntryStatement {
    std::string symbol; ///< May be empty.
};

struct ActionStatement {
    std::vector<std::string> options;
};

/// The librarian's CATALR, which a module often carries at its head. It is listed and has no effect.
struct CatalogStatement {};

struct BadStatement {
    Message message;
    std::string cause;
};

using Statement = std::variant<PhaseStatement, IncludeStatement, EntryStatement, ActionStatement,
                               CatalogStatement, BadStatement>;

/// Whether the card has nothing ahead of its sequence field.
bool is_blank_card(const formats::Card& card);

Statement parse_statement(const formats::Card& card);

} // namespace deckhand::linker

// The program under assembly: what each pass leaves for the next.
#pragma once

#include "formats/object_deck.hpp"
#include "programs/assembler/assembler.hpp"
#include "programs/assembler/fault.hpp"
#include "programs/assembler/operations.hpp"

#include <algorithm>
#include <deque>
#include <list>
#include <memory_resource>

namespace deckhand::assembler {

inline constexpr std::uint32_t address_space = 1U << 24;
inline constexpr std::uint32_t doubleword = 8;

template <class Number>
constexpr Number round_up(Number value, std::uint32_t boundary) {
    return (value + boundary - 1) / boundary * boundary;
}

/// An index into Program::sections.
using SectionId = std::uint32_t;

enum class SectionKind : std::uint8_t { control, dummy, common, external_dummy, external, weak_external };

/// Anything that an address can be relative to. That includes external symbols.
struct Section {
    SectionKind kind = SectionKind::control;
    Name name;
    const formats::Card* card = nullptr; ///< Where it is declared.
    std::uint32_t origin = 0;            ///< Final once every section has its length.
    std::uint32_t counter = 0;           ///< The location counter, from the origin.
    std::uint32_t length = 0;
    std::uint32_t alignment = doubleword;
    formats::EsdId esd_id = 0; ///< A dummy section has none, unless a Q-type constant names it.
};

struct Location {
    SectionId section = 0;
    std::uint32_t offset = 0;
};

struct Relocation {
    SectionId section = 0;
    bool negative = false;

    bool operator==(const Relocation&) const = default;
};

/// The value of an expression: a number, plus or minus the origins of some sections.
struct Value {
    std::int32_t offset = 0;
    std::uint32_t length = 1;            ///< The length attribute.
    std::vector<Relocation> relocations; ///< Those that are left when opposite pairs have canceled.

    static Value at(Location location, std::uint32_t length) {
        return {static_cast<std::int32_t>(location.offset), length, {{location.section}}};
    }

    bool is_absolute() const { return relocations.empty(); }

    /// The section of a simply relocatable value.
    std::optional<SectionId> section() const {
        if (relocations.size() != 1 || relocations.front().negative)
            return std::nullopt;
        return relocations.front().section;
    }
};

struct Symbol {
    Value value;
    std::uint32_t definition = 0; ///< A statement number, as are the references. 0 if there is none.
    std::vector<std::uint32_t> references;

    bool is_defined() const { return definition != 0; }
};

struct Literal {
    std::string_view text; ///< With its equals sign.
    std::uint32_t size = 0;
    std::uint32_t length = 0; ///< The length attribute.
    Location location;
    std::vector<std::uint32_t> users;   ///< Statement numbers, for the cross-reference.
    Location first_use;                 ///< What * means in it,
    std::uint32_t first_use_length = 0; ///< and L'*.
};

/// Whom to blame for a statement.
struct Provenance {
    const formats::Card* card = nullptr;  ///< In open code: for generated code, the outermost macro call.
    const formats::Card* model = nullptr; ///< In the definition of the innermost macro.
    Name macro;
};

struct Finding {
    Fault fault;
    Provenance provenance;
};

/// A statement as it is written, or as it is generated.
struct Fields {
    std::span<const formats::Card> cards; ///< None, if the listing is to be made up from the fields.
    std::string_view name;
    std::string_view operation;
    std::string_view operands;
    std::string_view remarks;
};

struct PrintOptions {
    bool on = true;
    bool generated = true;
    bool data = false;
};

/// A numbered statement of the listing.
struct Statement {
    // From the generate pass
    Fields fields;
    Operation operation;
    Provenance provenance;
    std::vector<Finding> findings;
    bool generated = false;

    // From the resolve pass
    bool spoiled = false;     ///< Flagged so that there is nothing more to learn from its operands.
    std::uint8_t padding = 0; ///< Bytes skipped for alignment, before the location.
    std::uint32_t number = 0;
    std::optional<Location> location;
    std::uint32_t size = 0;
    std::array<const Literal*, 2> literals{}; ///< Those it uses; or, in a pool, the one it is.

    // From the emit pass
    std::optional<std::uint32_t> text;  ///< Where its object code starts in Program::text, after the padding.
    std::optional<std::uint32_t> value; ///< The operand of EQU, USING, END or SPACE.
    std::string_view string;            ///< The operand of TITLE or PUNCH.
    std::array<std::optional<std::uint32_t>, 2> addresses;
    PrintOptions print;

    /// Assembler F holds a relocatable halfword against the assembly, not against its statement.
    bool is_flagged() const {
        return std::any_of(findings.begin(), findings.end(), [](const Finding& finding) {
            return finding.fault.message != Message::relocatable_halfword;
        });
    }
};

/// A request for an item in the external symbol dictionary.
struct External {
    std::optional<SectionId> section; ///< Or none, for an ENTRY,
    Name entry;                       ///< which has a name
    Statement* statement = nullptr;   ///< and may yet be flagged.
};

class Program {
    // First, because the members below keep their memory in it.
    std::pmr::monotonic_buffer_resource memory_;

public:
    explicit Program(const Options& chosen) : options(chosen), limits(chosen.limits) {}

    const Options& options;
    Limits limits;
    std::deque<formats::Deck> books; ///< All that was read from the library.
    std::pmr::list<Statement> statements{&memory_};
    std::vector<Section> sections;
    NameMap<Symbol> symbols;
    NameMap<SectionId> called; ///< The external symbols that V-type constants name.
    std::deque<Literal> literals;
    std::vector<External> externals;
    formats::EsdId last_esd_id = 0;
    std::string_view deck_name; ///< From the first TITLE that has one.
    bool has_halfword_address = false;
    Bytes text;
    formats::ObjectModule module;

    /// A copy that lasts as long as the program does.
    std::string_view keep(std::string_view characters);

    std::uint32_t address_of(Location location) const {
        return sections[location.section].origin + location.offset;
    }
    std::uint32_t address_of(const Value& value) const;
    ByteView code_of(const Statement& statement) const;

    /// Makes this the statement that faults and references belong to.
    void visit(Statement& statement) {
        current_ = &statement;
        blame(statement.provenance);
    }
    void blame(const Provenance& provenance) {
        provenance_ = provenance;
        spend(1);
    }
    Statement& current() const { return *current_; }
    const Provenance& provenance() const { return provenance_; }

    void flag(Fault fault);

    /// Runs the step; if it throws a Fault, flags that and returns false.
    template <class Step>
    bool attempt(Step&& step) {
        try {
            step();
            return true;
        } catch (Fault& fault) {
            flag(std::move(fault));
            return false;
        }
    }

    /// Accounts for work. Whatever the source can make long must pass through here, to be polled and limited.
    void spend(std::uint64_t steps) {
        steps_ += steps;
        if (steps_ >= next_poll_)
            poll();
    }
    void spend_on_text(std::size_t characters) { spend(characters / sizeof(std::uint32_t)); }

    /// Abandons the assembly if there are more of something than the limit allows.
    static void check_limit(std::uint64_t count, std::uint64_t limit, std::string_view things) {
        if (count > limit)
            exceed(limit, things);
    }

private:
    void poll();
    [[noreturn]] static void exceed(std::uint64_t limit, std::string_view things);

    Statement* current_ = nullptr;
    Provenance provenance_;
    std::uint64_t steps_ = 0;
    std::uint64_t next_poll_ = 0;
    std::size_t faults_ = 0;
};

} // namespace deckhand::assembler

// The state of one link, and the passes that advance it. linker.cpp calls them in order.
#pragma once

#include "formats/object_deck.hpp"
#include "formats/pacer.hpp"
#include "programs/linker/dictionary.hpp"
#include "programs/linker/linker.hpp"
#include "programs/linker/log.hpp"
#include "programs/linker/statement.hpp"

#include <deque>

namespace deckhand::linker {

inline constexpr std::uint32_t doubleword = 8;

constexpr std::int64_t round_up(std::int64_t value, std::uint32_t boundary = doubleword) {
    return (value + boundary - 1) / boundary * boundary;
}

/// What one ESD id of one module stands for.
struct Reference {
    enum class Kind {
        section,  ///< A section of the module, linked into this phase.
        omitted,  ///< A section of the module that is left out here, and may be linked elsewhere.
        common,   ///< CM.
        dummy,    ///< XD.
        external, ///< ER.
        weak,     ///< WX.
    };

    Kind kind = Kind::external;
    std::string name;
    PhaseNumber phase = 0;
    formats::Origin origin;
    std::uint32_t assembled = 0;      ///< The address that the module's constants assume.
    Definition* definition = nullptr; ///< Null while unresolved.
    std::size_t constants = 0;        ///< How many address constants depend on it.
};

/// The bytes of one TXT or REP card.
struct Fragment {
    const Definition* section;
    std::uint32_t offset;
    Bytes bytes;
};

struct AddressConstant {
    const Definition* section;
    const Reference* target;
    std::uint32_t offset;
    Byte length;
    bool negative;
    formats::Origin origin;
};

/// An entry point, from an END card or an ENTRY statement.
struct Transfer {
    const Reference* base = nullptr; ///< An assembled address relative to this,
    std::uint32_t address = 0;
    std::string name; ///< or else a name.
    formats::Origin origin;
};

struct Phase {
    PhaseStatement statement;
    formats::Card card;                      ///< The PHASE statement, or else the phase's first card.
    const Definition* base_symbol = nullptr; ///< What an origin's symbol turned out to be:
    std::optional<PhaseNumber> base_phase;   ///< one or the other.

    std::vector<const Definition*> sections;
    std::vector<Fragment> fragments;
    std::vector<AddressConstant> constants;
    std::optional<Transfer> transfer;
    std::uint32_t length = 0;

    cpu::Address address;
    cpu::Address entry;
    bool overlays_root = false;
};

/// What the ACTION statements asked for.
struct Actions {
    bool map = true;
    bool autolink = true;
    bool cancel = false;
    bool relocatable = true;
    std::optional<cpu::Address> start; ///< Of another partition than the one we run in.
    std::vector<std::string> taken;    ///< For the printout; MAP goes without saying.
};

/// What the foot of the map reports.
struct Findings {
    std::vector<const Reference*> undefined; ///< One for each name.
    std::size_t unresolved_constants = 0;
    bool duplicate_entry = false;
    bool invalid_transfer = false;
};

/// Counts towards a limit, and ends the link on passing it.
class Meter {
public:
    explicit Meter(Limit limit) : limit_(limit) {}
    void add(std::size_t amount, const formats::Origin& origin, Log& log);

private:
    Limit limit_;
    std::size_t total_ = 0;
};

struct Context {
    const Options& options;
    formats::Pacer pacer{options.poll};
    Log log;
    Actions actions;
    Dictionary dictionary;
    std::deque<Reference> references; ///< A deque, so that pointers to them last.
    std::vector<Phase> phases;
    std::optional<Transfer> entry_statement;
    cpu::Address common_address;
    /// A CXD constant refers to this, which lies after every external dummy section.
    Definition dummies_end{.kind = Definition::Kind::dummy};
    Reference dummies_length{.kind = Reference::Kind::dummy, .definition = &dummies_end};
    Findings findings;
    Meter card_meter{limit::cards}, symbol_meter{limit::symbols}, constant_meter{limit::constants},
        phase_meter{limit::phases}, text_meter{limit::text};

    /// Valid once the definition's phase has been laid out.
    cpu::Address address_of(const Definition& definition) const;

    /// What relocation adds to a constant that depends on a resolved reference.
    std::int64_t relocation_factor(const Reference& reference) const;

    /// Whether the library should be asked for a name that the last phase refers to.
    bool lacks(const std::string& name) const;
};

/// The names in an INCLUDE's list, each with whether a module has supplied it.
using SectionList = std::map<std::string, bool>;

/// Adds the object module at the front of `cards` to the last phase, whole or only the listed sections.
/// Returns how many cards it had.
std::size_t read_module(Context& context, std::span<const formats::Card> cards, SectionList* only);

void read_input(Context& context, std::span<const formats::Card> syslnk);
void match_commons(Context& context);
void resolve_references(Context& context);
void assign_addresses(Context& context);
void choose_entry_points(Context& context);
std::vector<LinkedPhase> build_phases(Context& context);
formats::Listing print_listing(const Context& context, bool with_map);

} // namespace deckhand::linker

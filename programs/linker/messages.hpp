// Every kind of fault the linkage editor reports, and the limits that bound its work.
#pragma once

#include <cstddef>
#include <string_view>

namespace deckhand::linker {

enum class Effect {
    warning, ///< Worth a diagnostic; the printout has no line for it.
    summary, ///< An error that the map sums up at its foot. The program may still run.
    error,   ///< The card is passed over. The program may still run, unless ACTION CANCEL was given.
    spoils,  ///< No program can be made, but the rest of the input is checked.
    fatal,   ///< The link ends here.
};

struct Message {
    std::string_view id; ///< IBM's number, if DOS has one.
    Effect effect;
    std::string_view hint;
};

// clang-format off
namespace message {
using enum Effect;
inline constexpr Message
    card_type        {"2100I", spoils,  "a control statement leaves column 1 blank; an object card has X'02' there"},
    operation        {"2101I", spoils,  "the statements are ACTION, PHASE, INCLUDE and ENTRY"},
    number           {"2102I", spoils,  "write a number as 4096, 4K or X'1000', and keep it below 16M"},
    rep_digits       {"2102I", spoils,  "punch the address in columns 7-12, the ESD id in 14-16, then data such as 47F0,C010"},
    delimiter        {"2110I", spoils,  "separate operands with commas, and leave no blank between them"},
    long_name        {"2111I", spoils,  "a name has one to eight characters"},
    missing_operand  {"2112I", spoils,  "the forms are PHASE name,origin and INCLUDE module,(section,...)"},
    past_column_71   {"2113I", spoils,  "start the statement further left; it cannot be continued"},
    phase_option     {"2115I", spoils,  "after its origin a phase may have NOAUTO, PBDY and SVA"},
    inside_module    {"2116I", spoils,  "put the statement ahead of the module's first ESD card, or after its END card"},
    duplicate_phase  {"2120I", spoils,  "give each phase a name of its own"},
    phase_name       {"2121I", spoils,  "begin the name with a letter or $"},
    undefined_origin {"2122I", spoils,  "an origin may name only a phase, section or entry of an earlier phase"},
    empty_phase      {"2123I", spoils,  "follow each PHASE statement with an object module or an INCLUDE"},
    negative_origin  {"2124I", spoils,  "subtract less, or choose a higher origin"},
    autolinked_phase {"2125I", spoils,  "name the module in an INCLUDE, or catalog it without its PHASE statement"},
    module_not_found {"2131I", error,   "check the spelling, or catalog the module first"},
    nested_too_deep  {"2132I", fatal,   "look for a module that includes itself"},
    nested_list      {"2133I", spoils,  "give a list of sections at one level only"},
    action           {"2135I", error,   "ACTION comes first, with MAP, NOMAP, CLEAR, NOAUTO, CANCEL, BG, F1 or F2"},
    esd_type         {"2140I", spoils,  "the deck is damaged; assemble or compile it again"},
    duplicate_id     {"2141I", spoils,  "an END card may be missing between two modules"},
    label_owner      {"2142I", spoils,  "the deck is damaged; assemble or compile it again"},
    duplicate_entry  {"2143I", error,   "the first definition stands; rename or remove the other"},
    esd_id           {"2144I", spoils,  "the deck is damaged; assemble or compile it again"},
    unaligned        {"2145I", spoils,  "start the section at a multiple of eight"},
    common_is_entry  {"2146I", spoils,  "rename the common area or the entry"},
    outside_section  {"2150I", spoils,  "check the address and ESD id, and that the cards belong to this module"},
    not_a_section    {"2155I", spoils,  "only a control section can hold text and address constants"},
    rld_format       {"2156I", spoils,  "the deck is damaged; assemble or compile it again"},
    missing_length   {"2158I", spoils,  "the deck is damaged; assemble or compile it again"},
    unknown_id       {"2170I", spoils,  "an ESD card is missing or out of order"},
    empty_last_phase {"2181I", spoils,  "supply an object module: assemble under OPTION LINK, or use INCLUDE"},
    missing_end      {"2182I", spoils,  "the deck is cut short; supply the rest of it"},
    damaged_card     {"",      spoils,  "the deck is damaged; assemble or compile it again"},
    late_root        {"",      spoils,  "move the root phase to the front"},
    short_section    {"",      spoils,  "make the section as long as the common area it initializes"},
    too_large        {"",      spoils,  "make the program smaller, divide it into overlays, or use a larger partition"},
    over_limit       {"",      fatal,   "link less at a time"},
    too_many_errors  {"",      fatal,   "correct those above first; the input may not be an object deck"},
    unresolved       {"",      summary, "supply the module that defines it, or declare it with WXTRN"},
    transfer_label   {"",      summary, "name a control section, or a label that an ENTRY instruction lists"},
    unused_external  {"",      warning, "no address constant needs it, so its EXTRN can go"},
    duplicate_section{"",      warning, "the first stands; rename this one if it is different code"},
    absent_section   {"",      warning, "check the spelling against the module's external symbol dictionary"},
    second_entry     {"",      warning, "keep one ENTRY statement"},
    no_shared_area   {"",      warning, "it is loaded into the partition, like any other"},
    root_overlaid    {"",      warning, "a root phase should stay in storage; move this phase's origin"},
    short_constant   {"",      warning, "use a constant of three or four bytes"},
    long_transient   {"",      warning, "divide it into phases that chain by SVC 2"};
} // namespace message
// clang-format on

/// Something that untrusted input could otherwise make us count without end.
struct Limit {
    std::size_t most;
    std::string_view what;
};

namespace limit {
inline constexpr Limit cards{500'000, "cards"};
inline constexpr Limit symbols{100'000, "ESD items"};
inline constexpr Limit constants{1'000'000, "address constants"};
inline constexpr Limit phases{1'000, "phases"};
inline constexpr Limit text{32U << 20, "bytes in its phases"};
inline constexpr std::size_t nesting = 16;
inline constexpr std::size_t reports = 100;
} // namespace limit

} // namespace deckhand::linker

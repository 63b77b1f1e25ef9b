// What a recording is to become: its instructions in order, the labels among them, and what each may assume.
#pragma once

#include "cpu/translator/recording.hpp"
#include "cpu/translator/region.hpp"

#include <array>
#include <optional>
#include <span>
#include <vector>

namespace deckhand::cpu::translator {

/// The text with its fields taken apart.
interpreter::Instruction decode(Text text);

/// The first storage operand's address, if its registers are known.
std::optional<Address> operand_address(Text text, const Facts& facts);

/// What EX executes, where that is always the same.
struct Subject {
    Address address;
    Text text;
    Modifiers modifiers;
};

struct Node {
    Address address;
    Forms forms; ///< With none, the interpreter is asked each time.
    /// The program patches this instruction, so its text is checked as it runs rather than marked as decoded.
    bool is_watched = false;
    bool is_label = false;
    bool heads_loop = false;
    bool needs_entry = false;
    bool is_far_from_code = false;   ///< Its first operand was, when it last ran.
    bool has_tagged_address = false; ///< A base or index had something in its left byte.
    /// Those that had nothing there. If one turns out to, the region is left, or not entered.
    RegisterSet untagged = 0;
    bool calls = false;
    bool returns = false; ///< Or looks as if it did.
    /// To be checked before the instruction, where not known already. At a label nothing else is known.
    Facts assumed;
    boost::container::static_vector<Address, 8> targets; ///< The likeliest first.
    std::optional<Subject> subject;
};

/// What has gone wrong with earlier translations of the code where a recording starts.
struct Lessons {
    RegisterSet fickle = 0;   ///< These were taken for base registers, and then changed.
    bool is_restless = false; ///< Its text keeps taking new forms.
};

struct Plan {
    Plan(const Recording& recording, Storage& storage, Lessons lessons);

    /// Null unless there is a label there.
    const Node* label_at(Address address) const;

    /// The nodes from there to a return, if they are few and simple enough to copy.
    std::span<const Node> subroutine_at(Address address) const;

    /// The text that is taken to be unchanging.
    std::vector<Region::Range> sources() const;

    interpreter::Mode mode;
    std::vector<Node> nodes; ///< In order of address.
    /// For each general register, about how often it was read.
    std::array<std::uint32_t, register_count> uses{};
};

} // namespace deckhand::cpu::translator

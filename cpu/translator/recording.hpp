// What a stretch of a program was seen to do.
//
// Only a running program shows which bytes are instructions, what its base registers hold and where its
// branches go. None of this need stay true: translated code checks whatever it takes from here.
#pragma once

#include "cpu/interpreter/core.hpp"
#include "cpu/translator/facts.hpp"
#include "cpu/translator/text.hpp"

#include <boost/container/static_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include <vector>

namespace deckhand::cpu::translator {

using Forms = boost::container::static_vector<Form, 8>;

/// The bytes that EX has ORed into its subject. If it is full there may have been more.
using Modifiers = boost::container::static_vector<Byte, 9>;

/// The fields of an instruction that may be read each time it runs.
Text parameters_of(Text text);

/// One instruction's address, and all that was seen there.
struct Spot {
    struct Target {
        Address address;
        std::uint32_t times = 0;
    };

    Address address;
    std::uint32_t runs = 0;
    Facts steady;                                       ///< What held every time, before the instruction.
    std::array<std::uint32_t, register_count> latest{}; ///< The registers before its last run.
    RegisterSet tagged = 0;                             ///< These had something in their left bytes.
    Forms forms;                                        ///< Empty if there were too many.
    boost::container::static_vector<Target, 8> targets;
    Modifiers modifiers;
    bool has_entry = false; ///< An earlier translation could have been entered here.
};

class Recording {
public:
    static constexpr std::size_t most_spots = 1024;

    explicit Recording(const interpreter::Core& core);

    interpreter::Mode mode() const { return mode_; }
    const std::vector<Spot>& spots() const { return spots_; }

    /// The registers that changed at any time.
    RegisterSet changed() const { return changed_; }

    /// Where the address is in `spots()`, which are in order of their first runs; or their number.
    std::size_t index_of(Address address) const;

    /// The ends of storage are left to the interpreter.
    static bool is_well_inside(const Storage& storage, Address address) {
        return address.is_aligned(2) && storage.contains(address, sizeof(Text));
    }

    bool can_observe(Address address) const;

    /// Notes the instruction that is about to run.
    Spot& observe(Address address);

    /// Notes where it went, if not straight on.
    static void note_target(Spot& spot, Address target);

    /// Keeps only so many spots, and takes no more.
    void truncate(std::size_t count) { spots_.resize(count); }

private:
    const interpreter::Core& core_;
    interpreter::Mode mode_;
    RegisterSet changed_ = 0;
    std::vector<Spot> spots_;
    boost::unordered_flat_map<std::uint32_t, std::size_t> indexes_;
};

} // namespace deckhand::cpu::translator

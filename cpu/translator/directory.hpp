// Which translations there are, by guest address.
//
// Translated code goes from region to region through a table, so nothing is ever patched: dropping a region
// only takes its entries out. An address may have a few versions, for other base registers or text.
#pragma once

#include "cpu/code_map.hpp"
#include "cpu/translator/plan.hpp"
#include "cpu/translator/region.hpp"

#include <boost/container/static_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include <memory>
#include <vector>

namespace deckhand::cpu::translator {

class Directory final : private CodeObserver {
public:
    explicit Directory(interpreter::Core& core);
    ~Directory();

    /// For each halfword of the address space, the code of its newest entry.
    const CodeOffset* table() const { return table_.data(); }

    bool has_entry(Address address) const {
        return address.is_aligned(2) && table_[address.value() / 2] != CodeOffset::leave;
    }

    /// Whether any entry would accept the program as it stands.
    bool has_fitting_entry() const;

    /// Why none does.
    Lessons lessons() const;

    void add(std::unique_ptr<Region> made);

    /// No translated code may be running.
    void clear();

private:
    using Versions = boost::container::static_vector<Entry*, 4>; ///< The oldest first.

    void forget(Address first, std::uint32_t length) override;
    void notice_code(Address first, std::uint32_t length) override;
    void drop_users(std::vector<Region::Range> Region::*ranges, Address first, std::uint32_t length);
    void drop(Region& region);
    void chain(Address address, const Versions& versions);

    interpreter::Core& core_;
    SparseArray<CodeOffset> table_;
    boost::unordered_flat_map<std::uint32_t, Versions> versions_;
    boost::unordered_flat_map<std::uint32_t, std::vector<Region*>> by_block_; ///< Of sources or data.
    std::vector<std::unique_ptr<Region>> regions_;
};

} // namespace deckhand::cpu::translator

#include "cpu/translator/directory.hpp"

#include <algorithm>
#include <limits>

namespace deckhand::cpu::translator {
namespace {

template <class Visit>
void for_each_block(Address first, std::uint32_t length, Visit visit) {
    const std::uint32_t last = (first.value() + length - 1) / Storage::block_size;
    for (std::uint32_t block = first.value() / Storage::block_size; block <= last; ++block)
        visit(block);
}

} // namespace

bool Entry::fits(const interpreter::Core& core) const {
    const Text text = read_text(core.bytes + address.value());
    std::uint32_t any_bits = 0;
    for_each_register(untagged, [&](unsigned number) { any_bits |= core.gr[number]; });
    return core.mode == region->mode && any_bits <= Address::mask && assumed.belied_by(core.gr) == 0 &&
           (watched.empty() || std::ranges::any_of(watched, [text](Form form) { return form.admits(text); }));
}

Directory::Directory(interpreter::Core& core) : core_(core), table_(Address::space / 2) {
    core_.storage.code().attach(*this);
}

Directory::~Directory() {
    core_.storage.code().detach(*this);
}

bool Directory::has_fitting_entry() const {
    return has_entry(core_.resume_address) &&
           std::ranges::any_of(versions_.at(core_.resume_address.value()),
                               [this](const Entry* entry) { return entry->fits(core_); });
}

Lessons Directory::lessons() const {
    if (!has_entry(core_.resume_address))
        return {};
    const Versions& versions = versions_.at(core_.resume_address.value());
    Lessons lessons{.is_restless = versions.size() == Versions::capacity()};
    for (const Entry* const entry : versions)
        lessons.fickle |= entry->region->fickle | entry->assumed.belied_by(core_.gr);
    return lessons;
}

void Directory::add(std::unique_ptr<Region> made) {
    Region& region = *regions_.emplace_back(std::move(made));
    for (const auto& [first, length] : region.data)
        core_.storage.code().mark_as_data(first, length);
    for (const std::vector<Region::Range>* const ranges : {&region.sources, &region.data}) {
        for (const auto& [first, length] : *ranges) {
            for_each_block(first, length, [&](std::uint32_t block) {
                if (std::vector<Region*>& users = by_block_[block]; users.empty() || users.back() != &region)
                    users.push_back(&region);
            });
        }
    }
    for (Entry& entry : region.entries) {
        Versions& versions = versions_[entry.address.value()];
        if (versions.size() == Versions::capacity())
            versions.erase(versions.begin());
        versions.push_back(&entry);
        chain(entry.address, versions);
    }
}

void Directory::clear() {
    for (const auto& [address, versions] : versions_)
        chain(Address(address), {});
    versions_.clear();
    by_block_.clear();
    regions_.clear();
}

void Directory::forget(Address first, std::uint32_t length) {
    drop_users(&Region::sources, first, length);
}

void Directory::notice_code(Address first, std::uint32_t length) {
    drop_users(&Region::data, first, length);
}

void Directory::drop_users(std::vector<Region::Range> Region::*ranges, Address first, std::uint32_t length) {
    const auto is_hit = [&](Region::Range source) {
        return source.first.value() < first.value() + length &&
               first.value() < source.first.value() + source.length;
    };
    for_each_block(first, length, [&](std::uint32_t block) {
        const auto users = by_block_.find(block);
        if (users == by_block_.end())
            return;
        for (Region* const region : users->second)
            if (!region->is_dropped && std::ranges::any_of(region->*ranges, is_hit))
                drop(*region);
        std::erase_if(users->second, std::mem_fn(&Region::is_dropped));
    });
}

void Directory::drop(Region& region) {
    region.is_dropped = true;
    for (Entry& entry : region.entries) {
        Versions& versions = versions_.at(entry.address.value());
        versions.erase(std::remove(versions.begin(), versions.end(), &entry), versions.end());
        chain(entry.address, versions);
    }
}

/// The interpreter gives up control at an address that seems hot, so one with an entry is made to.
void Directory::chain(Address address, const Versions& versions) {
    CodeOffset newest = CodeOffset::leave;
    for (Entry* const entry : versions)
        entry->older = std::exchange(newest, entry->code);
    table_[address.value() / 2] = newest;
    core_.visits[address.value() / 2] = versions.empty() ? 0 : std::numeric_limits<Byte>::max();
}

} // namespace deckhand::cpu::translator

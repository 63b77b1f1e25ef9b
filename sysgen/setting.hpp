// One key of a sysgen file, with the checks that turn its value into ours or refuse it by file and line.
#pragma once

#include "formats/diagnostic.hpp"

#include <toml++/toml.h>

#include <vector>

namespace deckhand::sysgen {

class Setting {
public:
    Setting(std::string key, const toml::node& value, formats::Origin origin)
        : key_(std::move(key)), value_(&value), origin_(std::move(origin)) {}

    const std::string& key() const { return key_; }
    const formats::Origin& origin() const { return origin_; }

    bool boolean() const;
    std::string text() const;
    std::uint32_t integer(std::uint32_t least, std::uint32_t most) const;
    /// A size such as "64K", in whole storage-key blocks.
    std::uint32_t size(std::uint32_t least, std::uint32_t most) const;
    /// The keys of a table, in the file's order.
    std::vector<Setting> entries() const;
    /// The elements of an array, or else the value itself.
    std::vector<Setting> elements() const;

    /// Throws formats::InputError.
    [[noreturn]] void refuse(std::string_view problem, std::string_view hint = {}) const;

private:
    std::string key_;
    const toml::node* value_;
    formats::Origin origin_;
};

} // namespace deckhand::sysgen

// Main storage and its protection keys.
#pragma once

#include "cpu/address.hpp"
#include "cpu/code_map.hpp"
#include "cpu/pages.hpp"
#include "formats/bytes.hpp"

#include <array>
#include <cstdint>
#include <stdexcept>

namespace deckhand::cpu {

/// The host asked for bytes that lie outside storage.
class AddressingError : public std::out_of_range {
public:
    AddressingError(Address address, std::size_t length);
};

/// Storage starts as zeros with key 0, and takes host memory only where it is touched.
class Storage {
public:
    static constexpr std::uint32_t block_size = 2048; ///< What one key protects.

    /// Throws std::invalid_argument unless `size` is a multiple of 2K, from 2K to 16 MB.
    explicit Storage(std::uint32_t size);

    std::uint32_t size() const { return size_; }

    bool contains(Address address, std::uint32_t length) const {
        return std::uint64_t{address.value()} + length <= size_;
    }

    // The host's accesses. They ignore keys, do not wrap, and throw AddressingError when out of range.

    ByteView view(Address address, std::uint32_t length) const {
        require(address, length);
        return {bytes_.data() + address.value(), length};
    }

    /// `bytes` may be a view of this storage.
    void write(Address address, ByteView bytes);
    void fill(Address address, std::uint32_t length, Byte value);

    /// Zeroes a range, without touching the pages of a long one.
    void clear(Address address, std::uint32_t length);

    Key key(Address address) const;

    /// Sets the key of every block that the range touches.
    void set_key(Address address, std::uint32_t length, Key key);

    /// Whether the range is inside storage and a program with this key may change all of it.
    bool may_store(Address address, std::uint32_t length, Key key) const;

    // The engines' accesses. An engine checks for itself, and tells `code()` before it stores.

    /// Byte 0. In 16 MB of storage the first block is seen again after the last, so that an operand which
    /// wraps is still contiguous. Whatever the size, `slack` bytes past `reach()` may be read.
    Byte* base() { return bytes_.data(); }
    static constexpr std::uint32_t slack = 256;

    /// How far from `base()` an operand may extend.
    std::uint32_t reach() const { return size_ == Address::space ? size_ + block_size : size_; }

    /// A set of keys: bit n, from the right, stands for key n.
    using KeySet = std::uint16_t;
    static constexpr KeySet only(Key key) {
        return static_cast<KeySet>(1U << static_cast<unsigned>(key) % 16);
    }

    /// For each block, the keys that may store there: none outside storage, nor in the block after 16 MB.
    const KeySet* store_rights() const { return store_rights_.data(); }

    /// Counts the calls of `set_key`, after which what an engine has worked out from the keys is void.
    std::uint64_t key_changes() const { return key_changes_; }

    CodeMap& code() { return code_; }

private:
    void require(Address address, std::size_t length) const {
        if (address.value() > size_ || length > size_ - address.value())
            throw AddressingError(address, length);
    }

    std::uint32_t size_;
    Pages bytes_; ///< The code map's marks follow storage, so that one host register reaches both.
    CodeMap code_;
    std::uint64_t key_changes_ = 0;
    std::array<KeySet, Address::space / block_size + 1> store_rights_{};
};

} // namespace deckhand::cpu

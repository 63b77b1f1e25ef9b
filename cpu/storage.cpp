#include "cpu/storage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>

namespace deckhand::cpu {
namespace {

std::uint32_t checked_storage_size(std::uint32_t size) {
    if (size == 0 || size > Address::space || size % Storage::block_size != 0)
        throw std::invalid_argument(fmt::format("storage size {} is not a multiple of 2K up to 16M", size));
    return size;
}

/// The entries of a per-block table that a range touches.
template <class Table>
auto blocks_touched(Table& table, Address address, std::uint32_t length) {
    const std::uint32_t first = address.value() / Storage::block_size;
    const std::uint32_t count =
        length == 0 ? 0 : (address.value() + length - 1) / Storage::block_size - first + 1;
    return std::span(table).subspan(first, count);
}

} // namespace

AddressingError::AddressingError(Address address, std::size_t length)
    : std::out_of_range(fmt::format("{} bytes at X'{:06X}' are outside storage", length, address.value())) {}

Storage::Storage(std::uint32_t size)
    : size_(checked_storage_size(size)), bytes_(size + Pages::page_size() + CodeMap::room_for(size)),
      code_(bytes_.data() + size + Pages::page_size(), size) {
    if (size == Address::space)
        bytes_.mirror_first_page(size);
    set_key(Address(), size, Key{0});
}

void Storage::write(Address address, ByteView bytes) {
    require(address, bytes.size());
    if (bytes.empty())
        return;
    code_.replace(address, static_cast<std::uint32_t>(bytes.size()));
    std::memmove(base() + address.value(), bytes.data(), bytes.size());
}

void Storage::fill(Address address, std::uint32_t length, Byte value) {
    require(address, length);
    code_.replace(address, length);
    std::memset(base() + address.value(), value, length);
}

void Storage::clear(Address address, std::uint32_t length) {
    require(address, length);
    code_.replace(address, length);
    bytes_.zero(address.value(), length);
}

Key Storage::key(Address address) const {
    require(address, 1);
    const unsigned rights = store_rights_[address.value() / block_size];
    return static_cast<Key>(std::bit_width(rights) - 1);
}

void Storage::set_key(Address address, std::uint32_t length, Key key) {
    require(address, length);
    ++key_changes_;
    std::ranges::fill(blocks_touched(store_rights_, address, length),
                      static_cast<KeySet>(only(Key{0}) | only(key)));
}

bool Storage::may_store(Address address, std::uint32_t length, Key key) const {
    return contains(address, length) &&
           std::ranges::all_of(blocks_touched(store_rights_, address, length),
                               [key](KeySet rights) { return (rights & only(key)) != 0; });
}

} // namespace deckhand::cpu

#include "formats/relocation_list.hpp"

namespace deckhand::formats {
namespace {

constexpr std::size_t entry_size = 4;
constexpr Byte negative_flag = 0x80;

} // namespace

Bytes RelocationList::applied_to(Bytes text, std::uint32_t displacement) const {
    for (const auto& [offset, length, negative] : items) {
        const auto field = std::span(text).subspan(offset, length);
        write_big_endian(field, read_big_endian(field) + (negative ? 0 - displacement : displacement));
    }
    return text;
}

Bytes RelocationList::pack() const {
    Bytes bytes((items.size() + 1) * entry_size);
    std::span rest(bytes);
    write_big_endian(rest.first(entry_size), partition_start);
    for (const auto& [offset, length, negative] : items) {
        rest = rest.subspan(entry_size);
        rest[0] = negative ? length | negative_flag : length;
        write_big_endian(rest.subspan(1, entry_size - 1), offset);
    }
    return bytes;
}

std::optional<RelocationList> RelocationList::unpack(ByteView bytes, std::size_t text_size) {
    if (bytes.empty() || bytes.size() % entry_size != 0)
        return std::nullopt;
    RelocationList list{read_big_endian(bytes.first(entry_size))};
    for (bytes = bytes.subspan(entry_size); !bytes.empty(); bytes = bytes.subspan(entry_size)) {
        const Item item{read_big_endian(bytes.subspan(1, entry_size - 1)),
                        static_cast<Byte>(bytes[0] & ~negative_flag), (bytes[0] & negative_flag) != 0};
        if (item.length > entry_size || item.offset + item.length > text_size)
            return std::nullopt;
        list.items.push_back(item);
    }
    return list;
}

} // namespace deckhand::formats

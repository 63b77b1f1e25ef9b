#include "formats/tape_image.hpp"

#include "formats/file_kind.hpp"

#include <boost/endian/conversion.hpp>
#include <bzlib.h>
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>

namespace deckhand::formats {

/// It stands before each tape mark, and each segment of a block. Its lengths are little-endian.
struct TapeImage::Header {
    static constexpr std::size_t size = 6;

    static constexpr Byte first = 0x80;
    static constexpr Byte tape_mark = 0x40;
    static constexpr Byte last = 0x20;
    static constexpr Byte bzip2 = 0x02;
    static constexpr Byte zlib = 0x01;
    /// In the second byte of flags: how Bus-Tech's controllers say zlib.
    static constexpr Byte other_zlib = 0x80;

    std::uint16_t length = 0;
    std::uint16_t length_behind = 0;
    Byte flags = 0;

    static Header unpack(ByteView bytes) {
        return {boost::endian::load_little_u16(&bytes[0]), boost::endian::load_little_u16(&bytes[2]),
                static_cast<Byte>(bytes[4] | ((bytes[5] & other_zlib) != 0 ? zlib : 0))};
    }

    std::array<Byte, size> pack() const {
        std::array<Byte, size> bytes{0, 0, 0, 0, flags};
        boost::endian::store_little_u16(&bytes[0], length);
        boost::endian::store_little_u16(&bytes[2], length_behind);
        return bytes;
    }

    bool has(Byte flag) const { return (flags & flag) != 0; }
    Byte method() const { return flags & (zlib | bzip2); }
    bool begins_something() const { return has(first | tape_mark); }

    bool is_possible() const {
        const bool known = !has(static_cast<Byte>(~(first | tape_mark | last | zlib | bzip2)));
        return known && method() != (zlib | bzip2) && has(tape_mark) == (length == 0);
    }
};

namespace {

constexpr std::size_t tape_window_size = 256 * 1024;
/// As Hercules has it.
constexpr int het_compression_level = 4;

} // namespace

bool TapeImage::recognizes(ByteView start) {
    if (start.size() < Header::size)
        return false;
    const Header header = Header::unpack(start);
    return header.is_possible() && header.begins_something() && header.length_behind == 0;
}

TapeImage::TapeImage(HostFile file)
    : file_(std::move(file)), compressed_(to_lower(*file_.origin().file).ends_with(".het")) {
    window_.tape_size = window_.stored.offset = file_.size();
    if (at_end())
        return;
    std::array<Byte, Header::size> bytes{};
    if (recognizes(ByteView(bytes).first(file_.read(0, bytes))))
        return;
    if (const auto kind = kind_of(file_))
        file_.fail(fmt::format("this is not an AWS or HET tape image: it is {}", kind->name),
                   std::string(kind->hint));
    file_.fail("this is not an AWS or HET tape image: there is no block header at byte 0");
}

TapeImage::~TapeImage() {
    try {
        flush();
    } catch (const std::exception&) {
        // Whoever wanted to know has flushed it already.
    }
}

void TapeImage::fail_at(std::uint64_t offset, std::string_view fault) const {
    file_.fail(fmt::format("the tape image is damaged: the block at byte {} {}", offset, fault),
               "the blocks before it can be read; fetch or write the image again for the rest");
}

/// Fewer bytes if the tape ends. They are valid until the window next moves.
ByteView TapeImage::bytes_at(std::uint64_t offset, std::size_t length) {
    Window& window = window_;
    if (offset < window.start || offset + length > window.start + window.bytes.size()) {
        flush();
        // A tape that is moving backward will want what lies behind.
        const std::uint64_t start =
            offset < window.start ? offset - std::min<std::uint64_t>(offset, tape_window_size / 2) : offset;
        Bytes bytes = std::exchange(window.bytes, {});
        bytes.resize(tape_window_size);
        bytes.resize(file_.read(start, bytes));
        window.start = start;
        window.bytes = std::move(bytes);
    }
    const ByteView rest =
        ByteView(window.bytes).subspan(std::min(offset - window.start, window.bytes.size()));
    return rest.first(std::min(length, rest.size()));
}

TapeImage::Header TapeImage::header_at(std::uint64_t offset) {
    const ByteView bytes = bytes_at(offset, Header::size);
    if (bytes.size() == Header::size) {
        const Header header = Header::unpack(bytes);
        if (!header.is_possible())
            fail_at(offset, fmt::format("has an impossible header, X'{:012X}'",
                                        read_big_endian<std::uint64_t>(bytes)));
        if (bytes_at(offset, Header::size + header.length).size() == Header::size + header.length)
            return header;
    }
    file_.fail(fmt::format("the tape image is truncated: it ends at byte {}, within the block at byte {}",
                           file_.size(), offset),
               "the blocks before it can be read; the file was copied in part, or its writer was killed");
}

TapeImage::Passed TapeImage::pass(Place& place, Bytes* block) {
    const std::uint64_t start = place.offset;
    if (block != nullptr)
        block->clear();
    for (Place next = place;;) {
        const Header header = header_at(next.offset);
        if (header.begins_something() != (next.offset == start))
            fail_at(start, next.offset == start ? "has no first segment" : "has no last segment");
        if (block != nullptr) {
            const ByteView data = bytes_at(next.offset + Header::size, header.length);
            if (block->size() + data.size() > longest_block)
                fail_at(start, "is longer than 65535 bytes");
            block->insert(block->end(), data.begin(), data.end());
        }
        next = {next.offset + Header::size + header.length, header.length, place.blocks + 1};
        if (!header.has(Header::last | Header::tape_mark))
            continue;
        if (block != nullptr && header.method() != 0 && !header.has(Header::tape_mark))
            expand(header.method(), *block, start);
        place = next;
        return header.has(Header::tape_mark) ? Passed::tape_mark : Passed::block;
    }
}

void TapeImage::expand(Byte method, Bytes& block, std::uint64_t offset) {
    std::array<Byte, longest_block> plain;
    uLongf length = plain.size();
    bool sound = false;
    if (method == Header::zlib) {
        sound = uncompress(plain.data(), &length, block.data(), block.size()) == Z_OK;
    } else {
        unsigned count = plain.size();
        sound = BZ2_bzBuffToBuffDecompress(reinterpret_cast<char*>(plain.data()), &count,
                                           reinterpret_cast<char*>(block.data()),
                                           static_cast<unsigned>(block.size()), 0, 0) == BZ_OK;
        length = count;
    }
    if (!sound || length == 0)
        fail_at(offset, method == Header::zlib ? "is not sound zlib data" : "is not sound bzip2 data");
    block.assign(plain.data(), plain.data() + length);
}

TapeImage::Passed TapeImage::forward(Bytes* block) {
    return at_end() ? Passed::nothing : pass(head_, block);
}

TapeImage::Passed TapeImage::backward(Bytes* block) {
    if (head_.offset == 0)
        return Passed::nothing;
    Place start = head_;
    for (bool found = false; !found;) {
        const std::uint64_t distance = Header::size + start.length_behind;
        const ByteView bytes =
            distance <= start.offset ? bytes_at(start.offset - distance, Header::size) : ByteView{};
        const Header header = bytes.size() == Header::size ? Header::unpack(bytes) : Header{};
        if (!header.is_possible() || header.length != start.length_behind)
            fail_at(start.offset, "gives a wrong length for the one before it");
        start = {start.offset - distance, header.length_behind, head_.blocks - 1};
        found = header.begins_something();
    }
    Place end = start;
    const Passed passed = pass(end, block);
    head_ = start;
    return passed;
}

void TapeImage::rewind() {
    head_ = {};
    flush();
}

void TapeImage::write(ByteView block) {
    if (block.empty() || block.size() > longest_block)
        file_.fail(fmt::format("a tape block has 1 to {} bytes, not {}", longest_block, block.size()));
    constexpr Byte whole = Header::first | Header::last;
    // A block that compression does not shorten is left as it is.
    std::array<Byte, longest_block> packed;
    uLongf length = block.size() - 1;
    if (compressed_ &&
        compress2(packed.data(), &length, block.data(), block.size(), het_compression_level) == Z_OK)
        append(whole | Header::zlib, {packed.data(), length});
    else
        append(whole, block);
}

void TapeImage::write_tape_mark() {
    append(Header::tape_mark, {});
    flush();
}

void TapeImage::append(Byte flags, ByteView data) {
    erase();
    if (window_.bytes.size() >= tape_window_size) {
        flush();
        window_.start = head_.offset;
        window_.bytes.clear();
    }
    const Header header{static_cast<std::uint16_t>(data.size()), head_.length_behind, flags};
    const auto packed = header.pack();
    for (const ByteView part : {ByteView(packed), data})
        window_.bytes.insert(window_.bytes.end(), part.begin(), part.end());
    head_ = {head_.offset + Header::size + header.length, header.length, head_.blocks + 1};
    window_.tape_size = head_.offset;
}

void TapeImage::erase() {
    if (!file_.writable())
        file_.fail("the tape is file-protected");
    const std::uint64_t end = window_.tape_size = head_.offset;
    if (end < window_.start || end > window_.start + window_.bytes.size())
        window_.start = end;
    window_.bytes.resize(end - window_.start);
    if (end <= window_.stored.offset) {
        window_.stale_tail |= end < window_.stored.offset;
        window_.stored = head_;
    }
}

/// The file is cut before it is written, and only ever grows by whole blocks, so that a kill can neither mix
/// old blocks with new nor harm any but the last.
void TapeImage::flush() {
    if (window_.stale_tail)
        file_.resize(window_.stored.offset);
    window_.stale_tail = false;
    if (window_.stored.offset == window_.tape_size)
        return;
    const ByteView fresh = ByteView(window_.bytes).subspan(window_.stored.offset - window_.start);
    try {
        file_.write(window_.stored.offset, fresh);
    } catch (const InputError&) {
        if (head_.offset > window_.stored.offset)
            head_ = window_.stored;
        window_.tape_size = window_.stored.offset;
        window_.bytes.resize(window_.stored.offset - window_.start);
        file_.resize(window_.stored.offset);
        throw;
    }
    window_.stored.offset = window_.tape_size;
}

std::vector<Bytes> TapeImage::leading_blocks(std::size_t most) {
    std::vector<Bytes> blocks;
    Place place;
    for (Bytes block;
         blocks.size() < most && place.offset != window_.tape_size && pass(place, &block) == Passed::block;)
        blocks.push_back(block);
    return blocks;
}

std::string serial_of(TapeImage& tape) {
    const std::vector<Bytes> blocks = tape.leading_blocks(1);
    return blocks.empty() ? "" : VolumeLabel::unpack(blocks.front()).value_or(VolumeLabel{}).serial;
}

std::optional<TapeFileLabel> first_file_of(TapeImage& tape) {
    constexpr std::size_t most_volume_labels = 8;
    if (!serial_of(tape).empty())
        for (const Bytes& block : tape.leading_blocks(most_volume_labels + 1))
            if (label_name(block) == "HDR1")
                return TapeFileLabel::unpack(block);
    return std::nullopt;
}

} // namespace deckhand::formats

// A reel of tape in Hercules' AWS format, or in HET, which is AWS with compressed blocks.
#pragma once

#include "formats/host_file.hpp"
#include "formats/tape_labels.hpp"

#include <utility>

namespace deckhand::formats {

/// Its functions throw InputError, with the cause, for an image that is damaged or that the host refuses.
class TapeImage {
public:
    static constexpr std::size_t longest_block = 65535;

    /// What the head has passed over. `nothing` is blank tape ahead, or the load point behind.
    enum class Passed { block, tape_mark, nothing };

    /// An empty file is a blank tape. Blocks are written compressed if the file's name ends in .het.
    explicit TapeImage(HostFile file);
    TapeImage(TapeImage&& other) noexcept
        : file_(std::move(other.file_)), compressed_(other.compressed_), head_(other.head_),
          window_(std::exchange(other.window_, {})) {}
    ~TapeImage();

    /// Whether the bytes start with the header of a tape's first block, or of a tape mark.
    static bool recognizes(ByteView start);

    HostFile& file() { return file_; }
    const HostFile& file() const { return file_; }
    /// Bytes from the load point.
    std::uint64_t position() const { return head_.offset; }
    /// Bytes on the whole tape.
    std::uint64_t size() const { return window_.tape_size; }
    /// The blocks and tape marks that lie behind.
    std::uint32_t blocks_passed() const { return head_.blocks; }
    /// Whether there is only blank tape ahead.
    bool at_end() const { return head_.offset == window_.tape_size; }

    /// Each moves over one block, and leaves it in `block` unless that is null.
    Passed forward(Bytes* block);
    Passed backward(Bytes* block);
    void rewind();

    /// Each erases the rest of the tape. What precedes a tape mark is in the file when it has been written.
    void write(ByteView block);
    void write_tape_mark();
    void erase();

    /// Hands the host what has been written. If the host refuses it, it is gone from the tape.
    void flush();

    /// The first blocks, as far as a tape mark. The tape stays where it is.
    std::vector<Bytes> leading_blocks(std::size_t most);

private:
    struct Header;

    /// A gap between two segments.
    struct Place {
        std::uint64_t offset = 0;
        std::uint16_t length_behind = 0;
        std::uint32_t blocks = 0;
    };

    /// The stretch of the tape that is in memory. It holds all that lies between `stored` and `tape_size`.
    struct Window {
        std::uint64_t start = 0;
        Bytes bytes;
        std::uint64_t tape_size = 0;
        /// How far the file is the same as the tape. Only the offset counts until something is written.
        Place stored;
        /// Whether the file goes on beyond that.
        bool stale_tail = false;
    };

    ByteView bytes_at(std::uint64_t offset, std::size_t length);
    Header header_at(std::uint64_t offset);
    Passed pass(Place& place, Bytes* block);
    void expand(Byte method, Bytes& block, std::uint64_t offset);
    void append(Byte flags, ByteView data);
    [[noreturn]] void fail_at(std::uint64_t offset, std::string_view fault) const;

    HostFile file_;
    bool compressed_;
    Place head_;
    Window window_;
};

/// The serial in the tape's VOL1; empty if it has none.
std::string serial_of(TapeImage& tape);
/// Its first HDR1.
std::optional<TapeFileLabel> first_file_of(TapeImage& tape);

} // namespace deckhand::formats

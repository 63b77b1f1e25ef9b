#include "transients/dump_rows.hpp"

#include "formats/ebcdic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace deckhand::transients {
namespace {

constexpr std::uint32_t word = 4;
constexpr std::uint32_t group = 4 * word;

/// The first `hidden` bytes leave their places blank.
std::string words_row(std::string_view label, ByteView bytes, std::size_t hidden) {
    std::string text = fmt::format(" {:7}", label);
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        if (at % word == 0)
            text += at % group == 0 && at != 0 ? "   " : " ";
        text += at < hidden ? "  " : fmt::format("{:02X}", bytes[at]);
    }
    return text;
}

/// What the 48-character train lacks is a period.
std::string characters_of(ByteView bytes, std::size_t hidden) {
    constexpr std::string_view train = " ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/=.,$'()&";
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        const char character = at < hidden ? ' ' : formats::from_ebcdic(bytes[at]);
        text += at == group ? "  " : "";
        text += train.find(character) == train.npos ? '.' : character;
    }
    return text;
}

} // namespace

std::string labelled_row(std::string_view label, ByteView bytes) {
    return words_row(label, bytes, 0);
}

DumpRows::DumpRows(const cpu::Storage& storage, cpu::Address first, cpu::Address last, bool translating)
    : storage_(storage), translating_(translating), row_size_((translating ? 2 : 3) * group),
      start_(first.value() / word * word), end_(last.value() / word * word + word),
      next_(start_ / group * group) {}

std::optional<std::string> DumpRows::next() {
    while (next_ < end_)
        if (auto row = row_at(std::exchange(next_, next_ + row_size_)))
            return row;
    return std::nullopt;
}

std::optional<std::string> DumpRows::row_at(std::uint32_t at) {
    const ByteView bytes = storage_.view(cpu::Address(at), std::min(row_size_, end_ - at));
    std::optional<std::uint32_t> repeated;
    if (at >= start_ && bytes.size() == row_size_ &&
        std::ranges::equal(bytes.first(row_size_ - word), bytes.last(row_size_ - word)))
        repeated = read_big_endian(bytes.first(word));
    filled_ = !repeated ? 0 : repeated == filler_ ? filled_ + 1 : 1;
    filler_ = repeated;
    if (filled_ > (translating_ ? 1 : 2))
        return std::nullopt;
    if (filled_ == 2)
        return fmt::format("{:9}--SAME--", "");

    const std::string address = fmt::format("{:06X}", at);
    const std::size_t hidden = start_ - std::min(start_, at);
    if (!translating_)
        return words_row(address, bytes, hidden);
    if (repeated)
        return words_row(address, bytes.first(word), 0) + " --SAME--";
    return fmt::format("{:85}{}", words_row(address, bytes, hidden), characters_of(bytes, hidden));
}

} // namespace deckhand::transients

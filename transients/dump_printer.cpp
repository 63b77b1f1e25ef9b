#include "transients/dump_printer.hpp"

#include "kernel/system_io.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace deckhand::transients {
namespace {

using kernel::Routine;

constexpr std::uint32_t word = 4;
constexpr std::uint32_t group = 4 * word;
constexpr std::uint32_t row = 3 * group;

/// The first `hidden` bytes leave their places blank.
std::string format_row(std::string_view label, ByteView bytes, std::size_t hidden = 0) {
    std::string text = fmt::format(" {:7}", label);
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        if (at % word == 0)
            text += at % group == 0 && at != 0 ? "   " : " ";
        text += at < hidden ? "  " : fmt::format("{:02X}", bytes[at]);
    }
    return text;
}

bool is_one_word_repeated(ByteView bytes) {
    return bytes.size() == row && std::ranges::equal(bytes.first(row - word), bytes.last(row - word));
}

} // namespace

Routine<> DumpPrinter::line(std::string text) {
    constexpr int heading_lines = 2;
    if (lines_left_ <= 0) {
        const std::string heading = fmt::format("{:9}{:18}{:18}PAGE{:4}", "", task_.comreg.job_name().get(),
                                                task_.comreg.job_date().get(), ++page_);
        co_await kernel::new_page(task_);
        co_await kernel::print(task_, heading);
        co_await kernel::print(task_, "");
        lines_left_ = task_.comreg.lines_per_page().get() - heading_lines;
    }
    --lines_left_;
    co_await kernel::print(task_, text);
}

Routine<> DumpPrinter::labelled(std::string_view label, ByteView bytes) {
    return line(format_row(label, bytes));
}

Routine<> DumpPrinter::registers() {
    constexpr std::uint32_t per_row = 8;
    const kernel::SaveArea saved = task_.save_area;
    for (std::uint32_t first = 0; first < 2 * per_row; first += per_row) {
        std::array<Byte, per_row * word> bytes{};
        for (std::uint32_t index = 0; index < per_row; ++index)
            write_big_endian(std::span(bytes).subspan(index * word, word), saved.gr(first + index).get());
        co_await labelled(first == 0 ? "GR 0-7" : "GR 8-F", bytes);
    }
    co_await labelled("FP REG", task_.storage().view(saved.fr(0).address(), per_row * word));
}

Routine<> DumpPrinter::storage(cpu::Address first, cpu::Address last) {
    const std::uint32_t start = first.value() / word * word;
    const std::uint32_t end = last.value() / word * word + word;
    // The word that filled the last row printed, if one did.
    std::optional<std::uint32_t> filler;
    bool said_same = false;
    for (std::uint32_t at = start / group * group; at < end; at += row) {
        const ByteView bytes = task_.storage().view(cpu::Address(at), std::min(row, end - at));
        std::optional<std::uint32_t> repeated;
        if (at >= start && is_one_word_repeated(bytes))
            repeated = read_big_endian(bytes.first(word));
        const bool same = repeated && repeated == filler;
        filler = repeated;
        if (!same)
            co_await line(format_row(fmt::format("{:06X}", at), bytes, start - std::min(start, at)));
        else if (!said_same)
            co_await line(fmt::format("{:9}--SAME--", ""));
        said_same = same;
    }
}

} // namespace deckhand::transients

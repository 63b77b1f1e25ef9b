#include "programs/assembler/printer.hpp"

#include <algorithm>

namespace deckhand::assembler {
namespace {

constexpr int shortest_page = 10;
constexpr std::size_t date_column = 113;
constexpr std::size_t lines_before_closing = 3;

} // namespace

PrintLine& PrintLine::put(std::size_t column, std::string_view text) {
    if (column <= width)
        text.copy(&columns_[column - 1], width - column + 1);
    return *this;
}

PrintLine& PrintLine::put_hex(std::size_t column, std::size_t digits, std::uint32_t value) {
    for (; digits-- > 0; value >>= 4)
        columns_.at(column - 1 + digits) = "0123456789ABCDEF"[value & 0xF];
    return *this;
}

PrintLine& PrintLine::put_bytes(std::size_t column, ByteView bytes) {
    for (const Byte byte : bytes) {
        put_hex(column, 2, byte);
        column += 2;
    }
    return *this;
}

PrintLine& PrintLine::put_card(std::size_t column, ByteView image) {
    image = image.first(std::min(image.size(), width - column + 1));
    std::transform(image.begin(), image.end(), &columns_[column - 1],
                   [](Byte code) { return formats::from_ebcdic(code); });
    return *this;
}

PrintLine& PrintLine::put_number_ending(std::size_t column, std::size_t number) {
    const std::string digits = std::to_string(number);
    return put(std::max(column, digits.size()) - digits.size() + 1, digits);
}

Printer::Printer(Program& program)
    : program_(program),
      page_length_(static_cast<std::size_t>(std::max(program.options.lines_per_page, shortest_page))) {}

void Printer::begin_part(const PartHeading& heading) {
    heading_ = heading;
    page_ = 0;
    left_ = 0;
    ejected_ = false;
}

void Printer::retitle(std::string_view title) {
    heading_.title = title;
    eject();
}

void Printer::eject() {
    left_ = 0;
    ejected_ = true;
}

void Printer::add(std::string text, bool new_page) {
    Program::check_limit(lines_.size() + 1, program_.limits.listing_lines, "lines of listing");
    program_.spend(1);
    lines_.push_back({new_page, std::move(text)});
    left_ -= std::min<std::size_t>(left_, 1);
}

void Printer::start_page() {
    left_ = page_length_;
    ejected_ = false;
    const std::string_view deck = program_.deck_name;
    add(PrintLine()
            .put(1, deck)
            .put(std::max(heading_.title_column, deck.size() + 2), heading_.title)
            .put(heading_.page_column, "PAGE")
            .put_number_ending(PrintLine::width, ++page_)
            .text(),
        true);
    add({});
    add({});
    add(PrintLine()
            .put(1, heading_.columns)
            .put(date_column, heading_.dated ? program_.options.date : "")
            .text());
    add({});
}

void Printer::print(const PrintLine& line) {
    if (left_ == 0)
        start_page();
    add(line.text());
}

void Printer::space(std::size_t lines) {
    if (ejected_ && lines != 0)
        start_page();
    if (lines >= left_)
        left_ = 0;
    else
        for (; lines > 0; --lines)
            add({});
}

void Printer::print_closing(const PrintLine& line) {
    for (std::size_t count = 0; count < lines_before_closing; ++count)
        add({});
    add(line.text());
}

} // namespace deckhand::assembler

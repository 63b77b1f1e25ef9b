// The pages of a listing, in the columns of DOS Assembler F. Columns count from 1.
#pragma once

#include "programs/assembler/program.hpp"

namespace deckhand::assembler {

/// A line that is built up by column.
class PrintLine {
public:
    static constexpr std::size_t width = 120;

    PrintLine() { columns_.fill(' '); }

    /// What would pass the last column is lost.
    PrintLine& put(std::size_t column, std::string_view text);
    PrintLine& put_hex(std::size_t column, std::size_t digits, std::uint32_t value);
    PrintLine& put_bytes(std::size_t column, ByteView bytes);
    PrintLine& put_card(std::size_t column, ByteView image);
    PrintLine& put_number_ending(std::size_t column, std::size_t number);

    std::string text() const { return std::string(formats::trim_right({columns_.data(), columns_.size()})); }

private:
    std::array<char, width> columns_{};
};

/// How the pages of one part of the listing are headed.
struct PartHeading {
    std::string_view title;
    std::size_t title_column = 0;
    std::string_view columns;
    bool dated = true;
    std::size_t page_column = 112;
};

class Printer {
public:
    explicit Printer(Program& program);

    /// The next line starts page 1 of this part.
    void begin_part(const PartHeading& heading);

    /// The next line starts a page with this title.
    void retitle(std::string_view title);
    void eject();
    void print(const PrintLine& line);

    /// Blank lines, but none past the end of the page.
    void space(std::size_t lines);

    /// A line that belongs to no part, after three blank ones.
    void print_closing(const PrintLine& line);

    formats::Listing take() { return std::move(lines_); }

private:
    void start_page();
    void add(std::string text, bool new_page = false);

    Program& program_;
    formats::Listing lines_;
    PartHeading heading_;
    std::size_t page_length_;
    std::size_t page_ = 0;
    std::size_t left_ = 0; ///< Lines on this page.
    bool ejected_ = false; ///< Whether a new page was asked for. Only such a page can start with blank lines.
};

} // namespace deckhand::assembler

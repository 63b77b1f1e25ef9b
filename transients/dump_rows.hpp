// The lines of a storage dump, in its standard and translating forms.
#pragma once

#include "cpu/storage.hpp"

#include <optional>
#include <string>

namespace deckhand::transients {

/// A label, and up to 48 bytes as words.
std::string labelled_row(std::string_view label, ByteView bytes);

/// Gives the lines one at a time, so that a long dump does not hold the system up.
class DumpRows {
public:
    /// The words that hold `first` to `last`, which must be in storage.
    DumpRows(const cpu::Storage& storage, cpu::Address first, cpu::Address last, bool translating);

    /// Nothing after the last.
    std::optional<std::string> next();

private:
    std::optional<std::string> row_at(std::uint32_t at);

    const cpu::Storage& storage_;
    bool translating_;
    std::uint32_t row_size_;
    std::uint32_t start_;
    std::uint32_t end_;
    std::uint32_t next_;
    /// The word that filled the last row, if one did, and how many rows it has filled.
    std::optional<std::uint32_t> filler_;
    std::uint32_t filled_ = 0;
};

} // namespace deckhand::transients

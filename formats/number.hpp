// Numbers written as text.
#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>

namespace deckhand::formats {

/// The number, if the text is nothing but its digits and it fits.
template <class Number = std::uint32_t>
std::optional<Number> parse_number(std::string_view text, int base = 10) {
    Number value{};
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value, base);
    if (error != std::errc{} || stop != end)
        return std::nullopt;
    return value;
}

inline constexpr std::uint32_t kilobyte = 1024;
inline constexpr std::uint32_t megabyte = kilobyte * kilobyte;

/// The bytes in a size such as 64K or 4M.
inline std::optional<std::uint64_t> parse_size(std::string_view text) {
    if (!text.ends_with('K') && !text.ends_with('M'))
        return std::nullopt;
    const auto count = parse_number(text.substr(0, text.size() - 1));
    if (!count)
        return std::nullopt;
    return std::uint64_t{*count} * (text.ends_with('K') ? kilobyte : megabyte);
}

} // namespace deckhand::formats

// The characters of the language, and names made of them.
#pragma once

#include "formats/ebcdic.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

namespace deckhand::assembler {

using formats::capital;

constexpr bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

constexpr bool is_letter(char character) {
    const char letter = capital(character);
    return (letter >= 'A' && letter <= 'Z') || letter == '$' || letter == '#' || letter == '@';
}

constexpr bool is_alphanumeric(char character) {
    return is_letter(character) || is_digit(character);
}

/// A symbol or an operation code, in capitals. Its eight characters are packed into one word, so that names
/// compare and hash as numbers do.
class Name {
public:
    static constexpr std::size_t longest = 8;

    constexpr Name() = default;

    /// Nothing, unless the text is a letter and up to seven more letters and digits.
    static constexpr std::optional<Name> parse(std::string_view text) {
        if (text.empty() || text.size() > longest || !is_letter(text.front()))
            return std::nullopt;
        Name name;
        for (const char character : text) {
            if (!is_alphanumeric(character))
                return std::nullopt;
            name.packed_ = name.packed_ << 8 | static_cast<std::uint8_t>(capital(character));
        }
        return name;
    }

    std::string text() const {
        std::string text;
        for (int shift = 56; shift >= 0; shift -= 8)
            if (packed_ >> shift != 0)
                text += static_cast<char>(packed_ >> shift);
        return text;
    }

    constexpr bool empty() const { return packed_ == 0; }
    constexpr bool operator==(const Name&) const = default;

    struct Hash {
        std::size_t operator()(Name name) const noexcept { return name.packed_; }
    };

private:
    std::uint64_t packed_ = 0;
};

template <class Value>
using NameMap = std::unordered_map<Name, Value, Name::Hash>;

} // namespace deckhand::assembler

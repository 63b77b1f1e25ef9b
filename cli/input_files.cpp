#include "cli/input_files.hpp"

#include "cli/output_file.hpp"
#include "formats/host_text.hpp"
#include "formats/tape_deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace deckhand::cli {
namespace {

namespace fs = std::filesystem;
using formats::InputError;
using formats::Origin;

std::optional<fs::path> find_book(const fs::path& folder, std::string_view name) {
    constexpr auto extensions = std::to_array<std::string_view>({".mac", ".cpy", ".asm", ""});
    // A deck must not be able to name a path.
    if (name.empty() || name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$#@_") != name.npos)
        return std::nullopt;
    const std::string lower = formats::to_lower(name);
    for (const std::string_view extension : extensions)
        for (const std::string& file :
             {fmt::format("{}{}", name, extension), fmt::format("{}{}", lower, extension),
              fmt::format("{}{}", name, formats::to_upper(extension))})
            if (std::error_code ignored; fs::is_regular_file(folder / file, ignored))
                return folder / file;
    return std::nullopt;
}

bool is_same_file(const std::string& first, const std::string& second) {
    std::error_code ignored;
    if (first == standard_stream || second == standard_stream || fs::is_other(first, ignored))
        return false;
    return fs::equivalent(first, second, ignored) ||
           fs::absolute(first).lexically_normal() == fs::absolute(second).lexically_normal();
}

} // namespace

CardFile::CardFile(std::string_view argument) {
    constexpr std::string_view suffix = ",binary";
    binary = argument.ends_with(suffix);
    path = argument == suffix ? standard_stream
                              : argument.substr(0, argument.size() - (binary ? suffix.size() : 0));
}

Origin origin_of(const std::string& path) {
    return Origin::of_file(path == standard_stream ? "<stdin>" : path);
}

std::string read_file(const std::string& path) {
    // Three million full cards; without a limit, /dev/zero would take all memory.
    constexpr std::size_t largest_megabytes = 256;
    const auto fail = [&](const std::string& cause) {
        throw InputError({.origin = origin_of(path), .message = "cannot read: " + cause});
    };
    const auto close = [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); };
    const std::unique_ptr<std::FILE, decltype(close)> file(
        path == standard_stream ? stdin : std::fopen(path.c_str(), "rb"), close);
    if (!file)
        fail(std::generic_category().message(errno));
    std::string bytes;
    std::array<char, BUFSIZ> buffer{};
    while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
        bytes.append(buffer.data(), count);
        if (bytes.size() > largest_megabytes << 20)
            fail(fmt::format("it is larger than {} MB", largest_megabytes));
    }
    if (std::ferror(file.get()) != 0)
        fail(std::generic_category().message(errno));
    return bytes;
}

DeckFile read_deck_file(const CardFile& file, const std::string& encoding) {
    const std::string bytes = read_file(file.path);
    if (!file.binary && formats::is_tape_image(bytes))
        return {formats::deck_from_tape(bytes, origin_of(file.path)), true};
    return {formats::deck_from_file(bytes, file.binary, encoding, origin_of(file.path))};
}

formats::Deck read_deck(const CardFile& file, const std::string& encoding) {
    return read_deck_file(file, encoding).cards;
}

sysgen::Configuration read_sysgen(const std::string& path) {
    const Origin origin = origin_of(path);
    return sysgen::configure(formats::decode(read_file(path), "", origin), origin);
}

programs::BookFinder book_search(const SourceOptions& options) {
    for (const std::string& folder : options.book_folders)
        if (std::error_code ignored; !fs::is_directory(folder, ignored))
            throw InputError(
                {.origin = Origin::of_file(folder), .message = "-I needs a folder, and this is not one"});
    return [options](std::string_view name) -> std::optional<formats::Deck> {
        for (const std::string& folder : options.book_folders)
            if (const auto path = find_book(folder, name))
                return read_deck(CardFile(path->string()), options.encoding);
        return std::nullopt;
    };
}

std::function<std::vector<std::string>()> copy_book_names(const SourceOptions& options) {
    return [folders = options.book_folders] {
        constexpr std::size_t longest_name = 8;
        std::vector<std::string> names;
        std::error_code ignored;
        for (const std::string& folder : folders)
            for (const fs::path& file : fs::directory_iterator(folder, ignored))
                if (formats::to_lower(file.extension().string()) == ".cpy" &&
                    file.stem().string().size() <= longest_name)
                    names.push_back(formats::to_upper(file.stem().string()));
        return names;
    };
}

void check_outputs(std::vector<std::string> inputs, const std::vector<std::string>& outputs) {
    std::erase(inputs, "");
    for (const std::string& output : outputs) {
        if (output.empty())
            continue;
        if (std::ranges::any_of(inputs,
                                [&](const std::string& other) { return is_same_file(output, other); }))
            throw InputError(
                {.origin = Origin::of_file(output),
                 .message = "this file is named twice, and writing it would destroy what it holds"});
        inputs.push_back(output);
    }
}

} // namespace deckhand::cli

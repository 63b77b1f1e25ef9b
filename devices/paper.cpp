#include "devices/paper.hpp"

#include "formats/host_text.hpp"

#include <algorithm>

namespace deckhand::devices {
namespace {

bool collides(std::string_view under, std::string_view over) {
    for (std::size_t column = 0; column < std::min(under.size(), over.size()); ++column)
        if (under[column] != ' ' && over[column] != ' ' && under[column] != over[column])
            return true;
    return false;
}

} // namespace

void Paper::strike(ByteView text) {
    std::string line = formats::from_ebcdic(text);
    std::ranges::replace_if(
        line, [](char character) { return !formats::is_graphic(character); }, ' ');
    line.resize(formats::trim_right(line).size());
    if (line.empty())
        return;

    // A program that never moves the paper must not make each strike slower than the last.
    constexpr std::size_t most_layers = 8;
    const auto layer =
        std::ranges::find_if(layers_, [&](const auto& under) { return !collides(under, line); });
    if (layer == layers_.end()) {
        if (layers_.size() == most_layers)
            finish_line();
        layers_.push_back(std::move(line));
        return;
    }
    layer->resize(std::max(layer->size(), line.size()), ' ');
    for (std::size_t column = 0; column < line.size(); ++column)
        if (line[column] != ' ')
            (*layer)[column] = line[column];
}

void Paper::finish_line() {
    for (const std::string& layer : layers_)
        sink_(formats::printable(layer) + '\n');
    layers_.clear();
}

void Paper::feed(std::size_t lines) {
    if (lines != 0 && !layers_.empty()) {
        finish_line();
        --lines;
    }
    if (lines != 0)
        sink_(std::string(lines, '\n'));
}

void Paper::new_page() {
    finish_line();
    sink_("\f");
}

} // namespace deckhand::devices

#include "kernel/iocs/control_characters.hpp"

#include "devices/channel_words.hpp"
#include "formats/ebcdic.hpp"

namespace deckhand::kernel::iocs {
namespace {

std::optional<unsigned> place_in(std::string_view characters, Byte asa) {
    const std::size_t place = characters.find(formats::from_ebcdic(asa));
    return place == std::string_view::npos ? std::nullopt : std::optional(static_cast<unsigned>(place));
}

} // namespace

std::optional<Byte> printer_command_of(Byte asa) {
    using namespace devices::command;
    if (const auto lines = place_in("+ 0-", asa))
        return space(no_operation, *lines);
    if (const auto channel = place_in("123456789ABC", asa))
        return skip(no_operation, *channel + 1);
    return std::nullopt;
}

std::optional<Byte> punch_command_of(Byte asa) {
    constexpr int stacker_shift = 6;
    if (const auto stacker = place_in("VW", asa))
        return static_cast<Byte>(devices::command::write | *stacker << stacker_shift);
    return std::nullopt;
}

} // namespace deckhand::kernel::iocs

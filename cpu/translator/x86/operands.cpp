// The emitter's storage operands: where they are, and what they hold.
#include "cpu/translator/x86/emitter.hpp"

#include <boost/container/static_vector.hpp>
#include <boost/range/adaptor/reversed.hpp>

namespace deckhand::cpu::translator::x86 {
namespace {

using interpreter::zero_register;

constexpr std::uint32_t longest_operand = 256;
constexpr std::uint32_t displacement1_offset = 2;
constexpr std::uint32_t displacement2_offset = 4;

std::optional<std::uint32_t> offset_if(Text varying, std::uint32_t offset) {
    return varying != 0 ? std::optional(offset) : std::nullopt;
}

} // namespace

Place Emitter::first_address(const Gp& holder) {
    return locate(holder, current.fields.base1, zero_register, current.fields.displacement1,
                  offset_if(current.varying & field::displacement1, displacement1_offset));
}

Place Emitter::second_address(const Gp& holder) {
    return locate(holder, current.fields.base2, zero_register, current.fields.displacement2,
                  offset_if(current.varying & field::displacement2, displacement2_offset));
}

Place Emitter::indexed_address(const Gp& holder) {
    return locate(holder, current.fields.base1, current.fields.index, current.fields.displacement1,
                  offset_if(current.varying & field::displacement1, displacement1_offset));
}

Place Emitter::locate(const Gp& holder, unsigned base, unsigned index, std::uint32_t displacement,
                      std::optional<std::uint32_t> varying_at) {
    Address constant(varying_at ? 0 : displacement);
    std::optional<Gp> sum;
    RegisterSet summed = 0;
    if (varying_at) {
        // A byte at a time, as it may just have been stored that way.
        const Place text{current.node->address};
        movzx(holder.r32(), text.at(*varying_at, 1));
        movzx(ecx, text.at(*varying_at + 1, 1));
        and_(holder.r32(), 0xF);
        shl(holder.r32(), 8);
        or_(holder.r32(), ecx);
        sum = holder;
    }
    for (const unsigned number : {base, index}) {
        if (const std::optional<Address> value = point.facts.of(number)) {
            constant += value->value();
        } else if (sum) {
            lea(holder.r32(), ptr(sum->r64(), read(number, ecx).r64()));
            sum = holder;
        } else {
            sum = read(number, holder);
            summed = only(number);
        }
    }
    if (!sum)
        return {constant};
    const bool leaves_room = constant.value() + longest_operand <= core().storage.size();
    if (sum->r32() != holder.r32() && (summed & current.node->untagged) != 0 && leaves_room)
        return {std::nullopt, *sum, constant, holder.r32()};
    if (constant != Address())
        lea(holder.r32(), ptr(sum->r64(), static_cast<std::int32_t>(constant.value())));
    else if (sum->r32() != holder.r32())
        mov(holder.r32(), sum->r32());
    return {std::nullopt, holder.r32()};
}

Place Emitter::masked(Place place) {
    if (place.beyond) {
        load_address(place.scratch, place);
        place.holder = place.scratch;
        place.beyond.reset();
    }
    if (!place.fixed)
        and_(place.holder, Address::mask);
    return place;
}

void Emitter::load_second_byte(const Gp& to) {
    if (!current.modifier) {
        movzx(to.r32(), Place{current.node->address}.at(1, 1));
        return;
    }
    movzx(to.r32(), read(*current.modifier, to).r8());
    if (current.fields.immediate != 0)
        or_(to.r32(), current.fields.immediate);
}

void Emitter::load_address(const Gp& to, const Place& place) {
    if (place.fixed)
        mov(to.r32(), place.fixed->value());
    else if (place.known_part() != 0)
        lea(to.r32(), ptr(place.holder.r64(), place.known_part()));
    else if (place.holder != to.r32())
        mov(to.r32(), place.holder);
}

void Emitter::load_pointer(const Gp& to, const Place& place) {
    lea(to.r64(), place.at(0, 0));
}

void Emitter::load_field(const Gp& to, const Place& place, std::uint32_t offset, std::uint32_t length) {
    for_each_piece(length, 8, [&](std::uint32_t at, std::uint32_t size) {
        load_big(at == 0 ? to : rcx, place.at(offset + at, size));
        if (at != 0) {
            shl(to.r64(), 8 * size);
            or_(to.r64(), rcx);
        }
    });
}

void Emitter::store_field(const Place& place, std::uint32_t offset, std::uint32_t length, const Gp& value) {
    boost::container::static_vector<Mem, 3> pieces;
    for_each_piece(length, 8, [&](std::uint32_t at, std::uint32_t size) {
        pieces.push_back(place.at(offset + at, size));
    });
    for (const Mem& piece : boost::adaptors::reverse(pieces)) {
        store_big(piece, value);
        if (&piece != &pieces.front())
            shr(value.r64(), 8 * piece.size());
    }
}

} // namespace deckhand::cpu::translator::x86

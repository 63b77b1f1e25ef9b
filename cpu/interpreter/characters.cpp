// The storage-immediate instructions, and the storage-to-storage ones that work on characters.
//
// The architecture defines these a byte at a time, from the left, and programs rely on it: MVC onto the next
// byte fills a field. Handlers take larger steps only where no program could tell.
#include "cpu/interpreter/step.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>

namespace deckhand::cpu::interpreter {
namespace {

using Chunk = std::uint64_t;
constexpr std::uint32_t chunk_size = sizeof(Chunk);
constexpr std::uint32_t table_size = 256;

std::uint32_t field_length(Step step) {
    return step->immediate + 1U;
}

template <class Piece>
Piece load_raw(const Byte* from) {
    Piece piece;
    std::memcpy(&piece, from, sizeof piece);
    return piece;
}

template <class Piece>
void store_raw(Byte* to, const Piece& piece) {
    std::memcpy(to, &piece, sizeof piece);
}

// Storage and immediate

void move_immediate(Step step) {
    step.store(step.first_address(), step->immediate);
}

void compare_immediate(Step step) {
    step.set_code(comparison_code(step.fetch<Byte>(step.first_address()), step->immediate));
}

void test_under_mask(Step step) {
    const unsigned selected = step.fetch<Byte>(step.first_address()) & step->immediate;
    step.set_code(selected == 0 ? 0 : selected == step->immediate ? 3 : 1);
}

template <class Connective>
void connect_immediate(Step step) {
    Byte& byte = step.writable(step.first_address(), 1).front();
    const auto result = static_cast<Byte>(Connective{}(byte, step->immediate));
    byte = result;
    step.set_code(result != 0);
}

// Two fields of one length

/// Takes the bits of `Mask` from the second operand and the rest from the first.
template <Byte Mask>
struct Select {
    Chunk operator()(Chunk first, Chunk second) const {
        constexpr Chunk bits = ~Chunk{0} / 0xFF * Mask;
        return (first & ~bits) | (second & bits);
    }
};

/// Replaces the first field by `Function` of the two. Returns whether the result has any bit on.
template <class Function>
bool combine_fields(Step step) {
    const std::uint32_t length = field_length(step);
    Address to = step.first_address();
    Address from = step.second_address();
    step.writable(to, length);
    step.require(from, length);
    step.add_work(length / chunk_size);

    // Stepping by `Address` keeps the compiler from reordering what may overlap through the wrap.
    Byte* const bytes = step.host(Address());
    Chunk any = 0;
    std::uint32_t left = length;
    const auto combine = [&]<class Piece>(Piece) {
        constexpr std::uint32_t size = sizeof(Piece);
        for (; left >= size; left -= size, to += size, from += size) {
            const auto result = static_cast<Piece>(
                Function{}(load_raw<Piece>(bytes + to.value()), load_raw<Piece>(bytes + from.value())));
            store_raw(bytes + to.value(), result);
            any |= result;
        }
    };
    if (to == from || to - from >= chunk_size) {
        combine(Chunk{});
        combine(std::uint32_t{});
    }
    combine(Byte{});
    return any != 0;
}

template <class Connective>
void connect_fields(Step step) {
    step.set_code(combine_fields<Connective>(step));
}

/// MVC in any case at all.
[[gnu::noinline]] void move_carefully(Step step) {
    const std::uint32_t length = field_length(step);
    const Address to = step.first_address();
    const Address from = step.second_address();
    if (to - from == 1) {
        Byte* const field = step.writable(to, length).data();
        std::memset(field, step.readable(from, length).front(), length);
    } else {
        combine_fields<Select<0xFF>>(step);
    }
    step.next();
}

/// Moves `Size` to twice `Size` bytes as two pieces, which may overlap each other.
template <std::size_t Size>
void move_ends(Byte* to, const Byte* from, std::size_t length) {
    using Piece = std::array<Byte, Size>;
    const auto head = load_raw<Piece>(from);
    const auto tail = load_raw<Piece>(from + length - Size);
    store_raw(to, head);
    store_raw(to + length - Size, tail);
}

void move_any_length(Byte* to, const Byte* from, std::size_t length) {
    std::memmove(to, from, length);
}

/// MVC of up to `Longest` bytes. `Move` does it when the result is that of moving them all at once.
template <auto Move, std::uint32_t Longest>
[[gnu::flatten]] void move_characters(Step step) {
    const std::uint32_t length = field_length(step);
    if (length > Longest)
        __builtin_unreachable();
    const Address to = step.first_address();
    const Address from = step.second_address();
    if (to - from < length || !step.reaches(from, length) || !step.is_plain_data(to, length)) [[unlikely]]
        return move_carefully(step);
    Move(step.host(to), step.host(from), length);
    step.next();
}

Handler move_for_length(const Instruction& instruction) {
    switch (std::bit_width(unsigned{instruction.immediate})) {
    case 0:
    case 1: return move_characters<move_ends<1>, 2>;
    case 2: return move_characters<move_ends<2>, 4>;
    case 3: return move_characters<move_ends<4>, 8>;
    case 4: return move_characters<move_ends<8>, 16>;
    case 5: return move_characters<move_ends<16>, 32>;
    default: return nullptr;
    }
}

/// The second operand is named by its rightmost byte.
void move_inverse(Step step) {
    const std::uint32_t length = field_length(step);
    const auto to = step.writable(step.first_address(), length);
    const ByteView from = step.readable(step.second_address() - (length - 1), length);
    for (std::uint32_t at = 0; at < length; ++at)
        to[at] = from[length - 1 - at];
    step.add_work(length / 2);
}

/// CLC of operands that run out of storage, which is no exception if they differ first.
[[gnu::noinline]] void compare_carefully(Step step) {
    ConditionCode code = 0;
    for (std::uint32_t at = 0; code == 0 && at < field_length(step); ++at)
        code = comparison_code(step.fetch<Byte>(step.first_address() + at),
                               step.fetch<Byte>(step.second_address() + at));
    step.set_code(code);
    step.next();
}

/// The last chunk may be read past the field's end, into the slack that storage allows for it.
[[gnu::flatten]] void compare_characters(Step step) {
    std::uint32_t left = field_length(step);
    if (!step.reaches(std::max(step.first_address(), step.second_address()), left)) [[unlikely]]
        return compare_carefully(step);
    const Byte* first = step.host(step.first_address());
    const Byte* second = step.host(step.second_address());
    for (; left > chunk_size && load_raw<Chunk>(first) == load_raw<Chunk>(second); left -= chunk_size) {
        first += chunk_size;
        second += chunk_size;
    }
    const unsigned excess_bits = 8 * (chunk_size - std::min(left, chunk_size));
    step.set_code(
        comparison_code(load_big<Chunk>(first) >> excess_bits, load_big<Chunk>(second) >> excess_bits));
    step.next();
}

// Translation. Only the table entries that are used need exist.

void translate(Step step) {
    const auto field = step.writable(step.first_address(), field_length(step));
    const Address table_address = step.second_address();
    step.add_work(field_length(step) / 4);
    if (step.reaches(table_address, table_size)) [[likely]] {
        const Byte* const table = step.host(table_address);
#pragma GCC unroll 8
        for (Byte& byte : field)
            byte = table[byte];
        return;
    }
    for (const Byte byte : field)
        step.require(table_address + byte, 1);
    for (Byte& byte : field)
        byte = *step.host(table_address + byte);
}

/// The offset of the first byte whose entry is not zero, or the length if there is none.
std::uint32_t scan_field(Step step, Address field, std::uint32_t length, Address table) {
    std::uint32_t at = 0;
    if (step.reaches(field, length) && step.reaches(table, table_size)) [[likely]] {
        const Byte* const bytes = step.host(field);
        const Byte* const entries = step.host(table);
        const auto entry = [&](std::size_t offset) { return entries[bytes[offset]]; };
        while (at + 4 <= length && (entry(at) | entry(at + 1) | entry(at + 2) | entry(at + 3)) == 0)
            at += 4;
        while (at < length && entry(at) == 0)
            ++at;
        return at;
    }
    while (at < length && step.fetch<Byte>(table + step.fetch<Byte>(field + at)) == 0)
        ++at;
    return at;
}

void translate_and_test(Step step) {
    const std::uint32_t length = field_length(step);
    const Address field = step.first_address();
    const Address table = step.second_address();
    const std::uint32_t at = scan_field(step, field, length, table);
    step.add_work(at / 4);
    if (at == length)
        return step.set_code(0);
    step.gr(1) = (step.gr(1) & ~Address::mask) | (field + at).value();
    step.gr(2) = (step.gr(2) & ~0xFFU) | *step.host(table + *step.host(field + at));
    step.set_code(at + 1 == length ? 2 : 1);
}

} // namespace

std::span<const Binding> character_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"MVI", perform<move_immediate>},
        {"CLI", perform<compare_immediate>},
        {"TM", perform<test_under_mask>},
        {"NI", perform<connect_immediate<std::bit_and<>>>},
        {"OI", perform<connect_immediate<std::bit_or<>>>},
        {"XI", perform<connect_immediate<std::bit_xor<>>>},
        {"MVC", move_characters<move_any_length, 256>, move_for_length},
        {"MVN", perform<combine_fields<Select<0x0F>>>},
        {"MVZ", perform<combine_fields<Select<0xF0>>>},
        {"MVCIN", perform<move_inverse>},
        {"CLC", compare_characters},
        {"NC", perform<connect_fields<std::bit_and<Chunk>>>},
        {"OC", perform<connect_fields<std::bit_or<Chunk>>>},
        {"XC", perform<connect_fields<std::bit_xor<Chunk>>>},
        {"TR", perform<translate>},
        {"TRT", perform<translate_and_test>},
    });
    return bindings;
}

} // namespace deckhand::cpu::interpreter

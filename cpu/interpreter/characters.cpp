// The storage-immediate instructions, and those that compare, translate or reverse characters.
#include "cpu/arithmetic/lookups.hpp"
#include "cpu/interpreter/step.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>

namespace deckhand::cpu::interpreter {
namespace {

using Chunk = std::uint64_t;
constexpr std::uint32_t chunk_size = sizeof(Chunk);
constexpr std::uint32_t longest_by_chunks = Step::bytes_per_work; ///< Beyond this, memcmp repays its call.

// Storage and immediate

Field immediate_target(Step step) {
    return {step.first_address(), 1};
}

void move_immediate(Step step, std::span<Byte> target) {
    target[0] = step->immediate;
}

void compare_immediate(Step step) {
    step.set_code(comparison_code(step.fetch<Byte>(step.first_address()), step->immediate));
}

void test_under_mask(Step step) {
    const unsigned selected = step.fetch<Byte>(step.first_address()) & step->immediate;
    step.set_code(selected == 0 ? 0 : selected == step->immediate ? 3 : 1);
}

template <class Connective>
void connect_immediate(Step step, std::span<Byte> target) {
    const auto result = static_cast<Byte>(Connective{}(target[0], step->immediate));
    target[0] = result;
    step.set_code(result != 0);
}

// Two fields of one length

Field character_target(Step step) {
    return {step.first_address(), step.field_length()};
}

/// The second operand is named by its rightmost byte.
void move_inverse(Step step, std::span<Byte> to) {
    const std::uint32_t length = step.field_length();
    const ByteView from = step.readable(step.second_address() - (length - 1), length);
    for (std::uint32_t at = 0; at < length; ++at)
        to[at] = from[length - 1 - at];
    step.add_work(length / 2);
}

/// CLC of operands that run out of storage, which is no exception if they differ first.
[[gnu::noinline]] void compare_carefully(Step step) {
    ConditionCode code = 0;
    for (std::uint32_t at = 0; code == 0 && at < step.field_length(); ++at)
        code = comparison_code(step.fetch<Byte>(step.first_address() + at),
                               step.fetch<Byte>(step.second_address() + at));
    step.set_code(code);
    step.add_work(Step::work_of_field(step.field_length()));
    step.next();
}

[[gnu::noinline]] void compare_at_length(Step step) {
    const std::uint32_t length = step.field_length();
    const int order = std::memcmp(step.host(step.first_address()), step.host(step.second_address()), length);
    step.set_code(comparison_code(order, 0));
    step.add_work(Step::work_of_field(length));
    step.next();
}

/// The last chunk may be read past the field's end, into the slack that storage allows for it.
[[gnu::flatten]] void compare_characters(Step step) {
    std::uint32_t left = step.field_length();
    if (!step.reaches(std::max(step.first_address(), step.second_address()), left)) [[unlikely]]
        return compare_carefully(step);
    if (left > longest_by_chunks)
        return compare_at_length(step);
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

void translate(Step step, std::span<Byte> field) {
    const Address table_address = step.second_address();
    step.add_work(Step::work_of_lookups(step.field_length()));
    if (step.core().storage.contains(table_address, lookups::table_size) &&
        step.core().storage.contains(step.first_address(), step.field_length())) [[likely]]
        return lookups::translate(field.data(), field.size(), step.host(table_address));
    for (const Byte byte : field)
        step.require(table_address + byte, 1);
    for (Byte& byte : field)
        byte = *step.host(table_address + byte);
}

/// The offset of the first byte whose entry is not zero, or the length if there is none.
std::uint32_t scan_field(Step step, Address field, std::uint32_t length, Address table) {
    if (step.reaches(field, length) && step.reaches(table, lookups::table_size)) [[likely]]
        return static_cast<std::uint32_t>(lookups::scan(step.host(field), length, step.host(table)).offset);
    std::uint32_t at = 0;
    while (at < length && step.fetch<Byte>(table + step.fetch<Byte>(field + at)) == 0)
        ++at;
    return at;
}

void translate_and_test(Step step) {
    const std::uint32_t length = step.field_length();
    const Address field = step.first_address();
    const Address table = step.second_address();
    const std::uint32_t at = scan_field(step, field, length, table);
    step.add_work(Step::work_of_lookups(at));
    const Byte entry = at == length ? 0 : *step.host(table + *step.host(field + at));
    step.set_code(step.core().note_scan(field, length, at, entry));
}

} // namespace

std::span<const Binding> character_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"MVI", perform_store<move_immediate, immediate_target>},
        {"CLI", perform<compare_immediate>},
        {"TM", perform<test_under_mask>},
        {"NI", perform_store<connect_immediate<std::bit_and<>>, immediate_target>},
        {"OI", perform_store<connect_immediate<std::bit_or<>>, immediate_target>},
        {"XI", perform_store<connect_immediate<std::bit_xor<>>, immediate_target>},
        {"MVCIN", perform_store<move_inverse, character_target>},
        {"CLC", compare_characters},
        {"TR", perform_store<translate, character_target>},
        {"TRT", perform<translate_and_test>},
    });
    return bindings;
}

} // namespace deckhand::cpu::interpreter

// Every access that translated code makes to storage is checked here first: for addressing and protection,
// for a store into code, and for operands that overlap.
#include "cpu/translator/x86/emitter.hpp"

#include <algorithm>

namespace deckhand::cpu::translator::x86 {

/// The detour, unless the home has something in its left byte. That is for another translation to deal with.
Label Emitter::unless_tagged(const Place& place) {
    return out_of_line([this, place, address = current.node->address, outside = detour()] {
        cmp(place.holder, Address::mask);
        jbe(outside);
        --point.unpaid;
        jmp(exit_to(address));
    });
}

/// `compare` sets the flags to "above" for an address that is out of bounds. One that passes needs no
/// masking, so that is left until it fails, unless the left byte has been seen in use.
void Emitter::detour_if_outside(const Place& place, const std::function<void()>& compare) {
    if (place.beyond) {
        compare();
        ja(unless_tagged(place));
        return;
    }
    if (current.node->has_tagged_address) {
        masked(place);
        compare();
        ja(detour());
        return;
    }
    const Label inside = newLabel();
    compare();
    ja(out_of_line([=, this, outside = detour()] {
        masked(place);
        compare();
        jbe(inside);
        jmp(outside);
    }));
    bind(inside);
}

Place Emitter::readable(Place place, std::uint32_t length) {
    const Storage& storage = core().storage;
    if (!place.fixed) {
        const std::uint32_t highest =
            storage.size() - length - static_cast<std::uint32_t>(place.known_part());
        detour_if_outside(place, [=, this] { cmp(place.holder, highest); });
    } else if (!storage.contains(*place.fixed, length)) {
        jmp(detour());
    }
    return place;
}

/// A partition is all in one piece. Should a key have several, stores to the smaller ones take detours.
Emitter::Window Emitter::find_window(const Storage& storage, Storage::KeySet key) {
    const std::span rights(storage.store_rights(), storage.size() / Storage::block_size);
    const auto allows = [key](Storage::KeySet keys) { return (keys & key) != 0; };
    Window largest;
    for (auto end = rights.begin(); end != rights.end();) {
        const auto first = std::find_if(end, rights.end(), allows);
        end = std::find_if_not(first, rights.end(), allows);
        if (const auto size = static_cast<std::uint32_t>(end - first) * Storage::block_size;
            size > largest.size)
            largest = {static_cast<std::uint32_t>(first - rights.begin()) * Storage::block_size, size};
    }
    return largest;
}

Place Emitter::writable(Place place, std::uint32_t length) {
    Storage& storage = core().storage;
    const auto marks = static_cast<std::int32_t>(storage.code().marks() - storage.base());
    if (place.fixed) {
        const std::uint32_t address = place.fixed->value();
        if (!storage.may_store(*place.fixed, length, static_cast<Key>(std::countr_zero(plan.mode.key))))
            jmp(detour());
        else if (!storage.code().is_decoded(*place.fixed, length))
            region.data.push_back({*place.fixed, length});
        else
            test_marks(ptr(storage_base, marks + static_cast<std::int32_t>(address / 2)),
                       (address % 2 + length + 1) / 2, detour());
        return place;
    }

    if (!window_)
        window_ = find_window(storage, plan.mode.key);
    if (window_->size == 0) {
        jmp(detour());
        return place;
    }
    const std::uint32_t first = window_->first;
    // In 64 bits, as the store itself will be: a negative holder must not wrap round to pass.
    detour_if_outside(place, [=, this] {
        lea(rcx, ptr(place.holder.r64(), place.known_part() - static_cast<std::int32_t>(first)));
        cmp(rcx, window_->size - length);
    });
    if (!current.node->is_far_from_code) {
        shr(ecx, 1);
        test_marks_of(place, length, in_code_map(storage.code().marks() + first / 2), detour());
        return place;
    }
    const Label plain = newLabel();
    shr(ecx, std::countr_zero(CodeMap::span_size));
    cmp(in_code_map(storage.code().spans() + first / CodeMap::span_size), 0);
    jne(out_of_line([=, this, unusual = detour()] {
        load_address(ecx, place);
        shr(ecx, 1);
        test_marks_of(place, length, in_code_map(core().storage.code().marks()), unusual);
        jmp(plain);
    }));
    bind(plain);
    return place;
}

/// Indexed by RCX.
Mem Emitter::in_code_map(const Byte* table) const {
    return ptr(storage_base, rcx, 0, static_cast<std::int32_t>(table - core().bytes), 1);
}

void Emitter::test_marks_of(const Place& place, std::uint32_t length, const Mem& first,
                            const Label& if_decoded) {
    if (length % 2 != 0)
        return test_marks(first, (length + 1) / 2, if_decoded);
    // The last mark counts only for an odd address. Data may well end just where code starts.
    const Label back = newLabel();
    const Label if_near = out_of_line([=, this] {
        test(place.holder, 1);
        j(place.known_part() % 2 == 0 ? CondCode::kNotZero : CondCode::kZero, if_decoded);
        test_marks(first, length / 2, if_decoded);
        jmp(back);
    });
    test_marks(first, length / 2 + 1, if_near);
    bind(back);
}

void Emitter::test_marks(const Mem& first, std::uint32_t count, const Label& if_decoded) {
    const auto marks = [&](std::uint32_t offset, std::uint32_t size) {
        Mem some = first.cloneAdjusted(offset);
        some.setSize(size);
        return some;
    };
    constexpr std::uint32_t four_marks = 0x0101'0101U * CodeMap::decoded;
    if (count == 1) {
        test(marks(0, 1), CodeMap::decoded);
    } else if (count <= 4) {
        test(marks(0, 4), static_cast<std::int32_t>(four_marks >> 8 * (4 - count)));
    } else {
        static_assert(CodeMap::decoded == 0x80, "PMOVMSKB gathers the bytes' leftmost bits");
        movdqu(xmm0, marks(0, 16));
        for (std::uint32_t done = 16; done < count; done += 16) {
            movdqu(xmm1, marks(std::min(done, count - 16), 16));
            por(xmm0, xmm1);
        }
        pmovmskb(eax, xmm0);
        test(eax, (1U << std::min(count, 16U)) - 1);
    }
    jnz(if_decoded);
}

std::optional<std::int32_t> Emitter::distance(const Place& first, const Place& second) const {
    if (first.fixed && second.fixed)
        return static_cast<std::int32_t>(first.fixed->value() - second.fixed->value());
    const interpreter::Instruction& fields = current.fields;
    if (fields.base1 == fields.base2 && (current.varying & ~field::second_byte) == 0)
        return fields.displacement1 - fields.displacement2;
    return std::nullopt;
}

void Emitter::detour_if_distance(const Place& first, const Place& second, std::int32_t least,
                                 std::int32_t most) {
    if (least > most)
        return;
    if (const std::optional<std::int32_t> known = distance(first, second)) {
        if (*known >= least && *known <= most)
            jmp(detour());
        return;
    }
    const std::int32_t bias = first.known_part() - second.known_part() - least;
    if (first.fixed)
        mov(ecx, bias);
    else
        lea(ecx, ptr(first.holder.r64(), bias));
    if (!second.fixed)
        sub(ecx, second.holder);
    cmp(ecx, most - least);
    jbe(detour());
}

} // namespace deckhand::cpu::translator::x86

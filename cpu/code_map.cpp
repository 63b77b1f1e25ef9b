#include "cpu/code_map.hpp"

#include <algorithm>
#include <span>

namespace deckhand::cpu {

void CodeMap::attach(CodeObserver& observer) {
    observers_.push_back(&observer);
}

void CodeMap::detach(CodeObserver& observer) {
    std::erase(observers_, &observer);
}

void CodeMap::mark_decoded(Address first, std::uint32_t length) {
    for (std::uint32_t at = first.value(); at < first.value() + length; at += 2) {
        Byte& mark = marks_[at / 2];
        if ((mark & taken_for_data) != 0)
            for (CodeObserver* observer : observers_)
                observer->notice_code(Address(at), 2);
        mark = decoded | (mark & patches);
        marked_regions_[at / region_size] = true;
        spans_[at / span_size] = spans_[(std::max(at, span_size) - span_size) / span_size] = decoded;
    }
}

void CodeMap::mark_as_data(Address first, std::uint32_t length) {
    for (Byte& mark : std::span(&marks_[first.value() / 2], &marks_[(first.value() + length + 1) / 2]))
        mark |= taken_for_data;
}

bool CodeMap::was_patched(Address first, std::uint32_t length, Byte times) const {
    const Byte* const marks = &marks_[first.value() / 2];
    return std::any_of(marks, marks + length / 2, [times](Byte mark) { return (mark & patches) >= times; });
}

/// Tells the observers of decoded code in the range, and calls `update(marks, held_code)` for each marked
/// region's share of it.
template <class Update>
void CodeMap::change(Address first, std::uint32_t length, Update update) {
    const std::uint32_t end = first.value() + length;
    for (std::uint32_t from = first.value(), to = 0; from < end; from = to) {
        const std::uint32_t region = from / region_size;
        to = std::min(end, (region + 1) * region_size);
        if (!marked_regions_[region])
            continue;
        const bool held_code = is_decoded(Address(from), to - from);
        if (held_code)
            for (CodeObserver* observer : observers_)
                observer->forget(Address(from), to - from);
        update(std::span(&marks_[from / 2], &marks_[(to + 1) / 2]), held_code);
    }
}

void CodeMap::patch(Address first, std::uint32_t length) {
    // A store to one byte of a halfword counts against both, as observers forget whole halfwords.
    change(first, length, [](std::span<Byte> marks, bool held_code) {
        if (!held_code)
            return;
        for (Byte& mark : marks)
            if ((mark & decoded) != 0)
                mark = std::min(static_cast<Byte>(mark - decoded + one_patch), volatile_mark);
    });
}

void CodeMap::replace(Address first, std::uint32_t length) {
    change(first, length, [](std::span<Byte> marks, bool) {
        // Every record that is read comes this way, if its area is near code.
        const Lanes kept = Lanes{} + ~std::uint64_t{0} / 0xFF * taken_for_data;
        for (; marks.size() >= sizeof(Lanes); marks = marks.subspan(sizeof(Lanes)))
            store_raw(marks.data(), load_raw<Lanes>(marks.data()) & kept);
        for (Byte& mark : marks)
            mark &= taken_for_data;
    });
}

void CodeMap::settle(Address first, std::uint32_t length) {
    for (CodeObserver* observer : observers_)
        observer->forget(first, length);
    for (Byte& mark : std::span(&marks_[first.value() / 2], length / 2))
        if ((mark & ~taken_for_data) == volatile_mark)
            mark -= one_patch;
}

} // namespace deckhand::cpu

// Large zero-filled tables that cost nothing until they are touched.
#pragma once

#include "formats/bytes.hpp"

#include <cstddef>
#include <type_traits>

namespace deckhand::cpu {

/// Anonymous host pages. Throws std::bad_alloc when the host has no room for them.
class Pages {
public:
    explicit Pages(std::size_t size);
    ~Pages();
    Pages(const Pages&) = delete;
    Pages& operator=(const Pages&) = delete;

    static std::size_t page_size();

    Byte* data() const { return data_; }

    /// Zeroes a range. The pages of a long one go back to the host rather than being written.
    void zero(std::size_t offset, std::size_t length);

    /// Makes the page at `offset` a second view of the first page. Both start as zeros.
    void mirror_first_page(std::size_t offset);

private:
    Byte* data_;
    std::size_t size_;
};

/// An array on such pages, of a type for which all-zero bytes are a value.
template <class Element>
class SparseArray {
    static_assert(std::is_trivially_copyable_v<Element>);

public:
    explicit SparseArray(std::size_t count) : pages_(count * sizeof(Element)) {}

    Element* data() const { return reinterpret_cast<Element*>(pages_.data()); }
    Element& operator[](std::size_t index) const { return data()[index]; }

    void zero(std::size_t first, std::size_t count) {
        pages_.zero(first * sizeof(Element), count * sizeof(Element));
    }

private:
    Pages pages_;
};

} // namespace deckhand::cpu

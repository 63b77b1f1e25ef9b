#include "cpu/pages.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <new>
#include <system_error>

namespace deckhand::cpu {
namespace {

/// Below this, writing zeros is cheaper than a system call and the page faults that follow it.
constexpr std::size_t worth_releasing = 64 * 1024;

Byte* map_anonymous(std::size_t size) {
    void* const pages =
        mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED)
        throw std::bad_alloc();
    // Only advice: with huge pages, touching one byte would clear 2 MB.
    madvise(pages, size, MADV_NOHUGEPAGE);
    return static_cast<Byte*>(pages);
}

} // namespace

Pages::Pages(std::size_t size) : data_(map_anonymous(size)), size_(size) {}

Pages::~Pages() {
    munmap(data_, size_);
}

std::size_t Pages::page_size() {
    return static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

void Pages::zero(std::size_t offset, std::size_t length) {
    if (length >= worth_releasing) {
        // The first page is never released: if it is mirrored, that would not zero it.
        const std::size_t page = page_size();
        const std::size_t first = (offset / page + 1) * page;
        const std::size_t last = (offset + length) / page * page;
        if (first < last && madvise(data_ + first, last - first, MADV_DONTNEED) == 0) {
            std::memset(data_ + last, 0, offset + length - last);
            length = first - offset;
        }
    }
    std::memset(data_ + offset, 0, length);
}

void Pages::mirror_first_page(std::size_t offset) {
    const std::size_t page = page_size();
    const int file = memfd_create("deckhand-storage", MFD_CLOEXEC);
    const auto view_at = [&](Byte* place) {
        return mmap(place, page, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0) != MAP_FAILED;
    };
    const bool mirrored = file >= 0 && ftruncate(file, static_cast<off_t>(page)) == 0 && view_at(data_) &&
                          view_at(data_ + offset);
    const int error = errno;
    if (file >= 0)
        close(file);
    if (!mirrored)
        throw std::system_error(error, std::generic_category(), "cannot map main storage");
}

} // namespace deckhand::cpu

// Taking a page away from one thread interrupts every core that runs another. So a few touched pages are
// zeroed where they are, and each thread keeps the mappings of its last system, zeroed, for its next.
#include "cpu/pages.hpp"

#include <boost/container/static_vector.hpp>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <new>
#include <string_view>
#include <system_error>
#include <utility>

namespace deckhand::cpu {
namespace {

/// Below this, writing zeros is cheaper than a system call and the page faults that follow it.
constexpr std::size_t worth_releasing = 64 * 1024;

/// More touched pages than this are given back to the host.
constexpr std::size_t most_pages_kept = 64;
constexpr std::size_t most_pages_examined = 8192;

std::size_t in_whole_pages(std::size_t size) {
    const std::size_t page = Pages::page_size();
    return (size + page - 1) / page * page;
}

/// Zeroes whole pages of a private mapping. One that is not resident may be in swap, so it is released too.
void wipe(Byte* start, std::size_t size) {
    const auto release = [](Byte* first, std::size_t length) {
        if (length != 0 && madvise(first, length, MADV_DONTNEED) != 0)
            std::memset(first, 0, length);
    };
    const std::size_t page = Pages::page_size();
    std::array<char, most_pages_examined> flags;
    if (size / page > flags.size() || mincore(start, size, reinterpret_cast<Byte*>(flags.data())) != 0)
        return release(start, size);

    constexpr char resident = 1;
    const std::string_view pages(flags.data(), size / page);
    boost::container::static_vector<Byte*, most_pages_kept> touched;
    for (std::size_t at = pages.find(resident); at != pages.npos; at = pages.find(resident, at + 1)) {
        if (touched.size() == touched.capacity())
            return release(start, size);
        touched.push_back(start + at * page);
    }
    Byte* done = start;
    for (Byte* const each : touched) {
        release(done, static_cast<std::size_t>(each - done));
        std::memset(each, 0, page);
        done = each + page;
    }
    release(done, static_cast<std::size_t>(start + size - done));
}

/// Only a mirrored page has a file behind it, from which to be removed.
bool is_mirrored(Byte* first_page) {
    return madvise(first_page, Pages::page_size(), MADV_REMOVE) == 0 || errno != EINVAL;
}

/// Mappings that hold only zeros.
class SpareMappings {
public:
    SpareMappings() = default;
    SpareMappings(const SpareMappings&) = delete;
    SpareMappings& operator=(const SpareMappings&) = delete;
    ~SpareMappings() { std::ranges::for_each(spares_, unmap); }

    /// Null if there is none of that size.
    Byte* take(std::size_t size) {
        const auto found = std::ranges::find(spares_, size, &std::span<Byte>::size);
        return found == spares_.end() ? nullptr : std::exchange(*found, {}).data();
    }

    void keep(std::span<Byte> mapping) {
        wipe(mapping.data(), mapping.size());
        auto* place = std::ranges::find_if(spares_, &std::span<Byte>::empty);
        unmap(std::exchange(place == spares_.end() ? spares_.front() : *place, mapping));
    }

private:
    static void unmap(std::span<Byte> mapping) {
        if (!mapping.empty())
            munmap(mapping.data(), mapping.size());
    }

    /// A system has four, and a fifth once it translates.
    std::array<std::span<Byte>, 8> spares_;
};

thread_local SpareMappings spare_mappings;

Byte* map_anonymous(std::size_t size) {
    if (Byte* const spare = spare_mappings.take(size))
        return spare;
    void* const pages =
        mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED)
        throw std::bad_alloc();
    // Only advice: with huge pages, touching one byte would clear 2 MB.
    madvise(pages, size, MADV_NOHUGEPAGE);
    return static_cast<Byte*>(pages);
}

} // namespace

Pages::Pages(std::size_t size) : data_(map_anonymous(in_whole_pages(size))), size_(in_whole_pages(size)) {}

Pages::~Pages() {
    if (is_mirrored(data_))
        munmap(data_, size_);
    else
        spare_mappings.keep({data_, size_});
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
        if (first < last) {
            wipe(data_ + first, last - first);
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

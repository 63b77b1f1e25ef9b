#include "cpu/translator/x86/code_cache.hpp"

#include "cpu/pages.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace deckhand::cpu::translator::x86 {
namespace {

constexpr std::size_t cache_line = 64;

void require_success(bool succeeded) {
    if (!succeeded)
        throw std::system_error(errno, std::generic_category(), "no memory for translated code");
}

} // namespace

CodeCache::CodeCache(std::size_t size)
    : base_(static_cast<Byte*>(
          mmap(nullptr, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))),
      size_(size) {
    require_success(base_ != MAP_FAILED);
}

CodeCache::~CodeCache() {
    munmap(base_, size_);
}

bool CodeCache::append(ByteView code) {
    const std::size_t end = (used_ + code.size() + cache_line - 1) / cache_line * cache_line;
    if (end > size_)
        return false;
    const std::size_t first = used_ / Pages::page_size() * Pages::page_size();
    require_success(mprotect(base_ + first, end - first, PROT_READ | PROT_WRITE) == 0);
    std::ranges::copy(code, base_ + used_);
    require_success(mprotect(base_ + first, end - first, PROT_READ | PROT_EXEC) == 0);
    used_ = end;
    return true;
}

} // namespace deckhand::cpu::translator::x86

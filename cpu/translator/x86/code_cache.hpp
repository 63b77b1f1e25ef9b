// Memory for generated code. It has a fixed size, and no page of it is ever both writable and executable.
#pragma once

#include "formats/bytes.hpp"

#include <cstddef>

namespace deckhand::cpu::translator::x86 {

class CodeCache {
public:
    /// Throws std::system_error, as `append` does, if the host refuses.
    explicit CodeCache(std::size_t size);
    ~CodeCache();
    CodeCache(const CodeCache&) = delete;
    CodeCache& operator=(const CodeCache&) = delete;

    const Byte* base() const { return base_; }

    /// Where the next code will go: at the start of a cache line.
    std::size_t used() const { return used_; }

    /// Returns false if there is no room. None of the cache may be running.
    bool append(ByteView code);

    void rewind(std::size_t used) { used_ = used; }

private:
    Byte* base_;
    std::size_t size_;
    std::size_t used_ = 0;
};

} // namespace deckhand::cpu::translator::x86

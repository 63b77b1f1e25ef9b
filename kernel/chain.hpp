// The one-byte linked lists of the JIB table and the channel queue.
#pragma once

#include "kernel/control_blocks.hpp"
#include "kernel/termination.hpp"

namespace deckhand::kernel {

/// The link that points at the first entry for which `stop(index)` holds, or else the chain's last link.
/// `next(index)` gives an entry's link.
template <class Next, class Stop>
ByteField find_link(ByteField link, Next next, Stop stop) {
    for (unsigned steps = 0; link.get() != no_entry && !stop(link.get()); ++steps) {
        if (steps == no_entry)
            throw SystemFailure(Failure::endless_chain, "a chain runs in a circle");
        link = next(link.get());
    }
    return link;
}

template <class Next>
ByteField last_link(ByteField link, Next next) {
    return find_link(link, next, [](Byte) { return false; });
}

template <class Next>
std::uint32_t chain_length(ByteField link, Next next) {
    std::uint32_t length = 0;
    find_link(link, next, [&](Byte) { return ++length == 0; });
    return length;
}

/// Moves the entry that `from` points at, so that `to` points at it.
template <class Next>
void move_entry(ByteField from, ByteField to, Next next) {
    const Byte index = from.get();
    const ByteField link = next(index);
    from.set(link.get());
    link.set(to.get());
    to.set(index);
}

} // namespace deckhand::kernel

// A partition's I/O assignments: its LUBs, and the JIBs chained from them.
#pragma once

#include "kernel/nucleus.hpp"

namespace deckhand::kernel {

enum class Duration { temporary, permanent };

/// Every unit given to these functions must be one for which exists() holds.
class Assignments {
public:
    Assignments(const Nucleus& nucleus, PartitionId partition) : nucleus_(nucleus), partition_(partition) {}

    bool exists(LogicalUnit unit) const { return nucleus_.lub(partition_, unit).has_value(); }
    PubIndex current(LogicalUnit unit) const { return lub(unit).pub().get(); }

    /// The permanent assignment, while a temporary one is in its place.
    std::optional<PubIndex> displaced(LogicalUnit unit) const;
    std::vector<PubIndex> alternates(LogicalUnit unit) const;

    // These return false, and change nothing, when there are too few free JIBs.
    [[nodiscard]] bool assign(LogicalUnit unit, PubIndex pub, Duration duration) const;
    [[nodiscard]] bool add_alternate(LogicalUnit unit, PubIndex pub, Duration duration) const;

    /// Goes back to the permanent assignment.
    void reset(LogicalUnit unit) const;

private:
    Lub lub(LogicalUnit unit) const { return nucleus_.lub(partition_, unit).value(); }
    std::optional<Jib> displacing_jib(LogicalUnit unit) const;
    std::optional<Jib> take_jib(ByteField link, Byte kind) const;
    bool make_temporary(LogicalUnit unit) const;
    void free_chain(ByteField link) const;
    void point(LogicalUnit unit, PubIndex pub) const;

    const Nucleus& nucleus_;
    PartitionId partition_;
};

} // namespace deckhand::kernel

// DOS/VS's storage on demand: GETVIS, FREEVIS and CDLOAD.
//
// The area is what EXEC's SIZE leaves of the partition. With no SIZE it is all that lies above the program,
// and the COMREG's end of partition comes down as storage is given out.
#pragma once

#include "cpu/address.hpp"

#include <map>
#include <optional>
#include <string>

namespace deckhand::kernel {

class Task;

/// At the top of a partition: the save area and PARM that EXEC gives a program.
inline constexpr std::uint32_t caller_area_size = 184;

/// It lasts for one step.
struct GetvisArea {
    static constexpr std::uint32_t unit = 128;

    struct Bounds {
        std::uint32_t start = 0;
        std::uint32_t end = 0;
    };

    struct Resident {
        cpu::Address address;
        cpu::Address entry;
        std::uint32_t length = 0;
    };

    /// The end of the partition when the step began. ALLOC may since have moved it up.
    std::uint32_t top = 0;
    /// Nothing until it is first used.
    std::optional<Bounds> bounds;
    /// The end of each free stretch, by its start.
    std::map<std::uint32_t, std::uint32_t> free;
    /// What CDLOAD has loaded.
    std::map<std::string, Resident> phases;
};

/// For a step that is about to begin.
void reset_getvis_area(Task& task);

// Each leaves a return code in register 15.

/// Register 0 is the length, and register 15 the options. Register 1 gets the address of cleared storage.
void get_storage(Task& task);
/// Register 0 is the length, and register 1 the address.
void free_storage(Task& task);
/// Register 1 points at a phase name, and register 15 has the options. Registers 0, 1 and 14 get its address,
/// entry point and length.
void load_into_storage(Task& task);

} // namespace deckhand::kernel

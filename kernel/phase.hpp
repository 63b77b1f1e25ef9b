// Phases, native and guest, and the directory of those that are built in.
#pragma once

#include "cpu/address.hpp"
#include "formats/bytes.hpp"
#include "formats/relocation_list.hpp"
#include "kernel/routine.hpp"
#include "kernel/store/member.hpp"

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace deckhand::kernel {

class Task;
struct LoadedSubroutine;
enum class Flow;

/// The phase that a native one hands over to: by SVC 2 from a transient, by FETCH from a program.
/// Nothing is SVC 11 or EOJ.
using NextPhase = std::optional<std::string>;
using NativeCode = Routine<NextPhase> (*)(Task&);
/// For a program that can be called too: see subroutine.hpp.
using NativeSubroutine = Routine<Flow> (*)(Task&, LoadedSubroutine);

struct NativePhase {
    std::string_view name;
    NativeCode code;
    NativeSubroutine subroutine = nullptr;
};

inline constexpr std::string_view transient_prefix = "$$B";
inline constexpr std::string_view physical_transient_prefix = "$$A";
inline constexpr std::string_view job_control_phase = "$JOBCTLA";

struct Phase {
    struct Section {
        std::string name;
        std::uint32_t offset = 0;
        std::uint32_t length = 0;
        cpu::Address assembled_address;
    };

    std::string name;
    /// Zero for a self-relocating phase.
    cpu::Address load_address;
    cpu::Address entry;
    Bytes text;
    std::vector<Section> sections;
    /// The bytes that LBLTYP reserved ahead of the program.
    std::uint16_t label_area = 0;
    /// Nothing if it can run only where it was linked, or relocates itself.
    std::optional<formats::RelocationList> relocation;
    Provenance provenance;
    NativeCode native = nullptr;
    NativeSubroutine subroutine = nullptr;
};

using PhaseRef = std::shared_ptr<const Phase>;

class BuiltInPhases {
public:
    void install(std::span<const NativePhase> phases);

    PhaseRef find(std::string_view name) const;

    std::vector<PhaseRef> all() const;

private:
    std::map<std::string, PhaseRef, std::less<>> directory_;
};

} // namespace deckhand::kernel

#include "programs/programs.hpp"

#include "programs/steps.hpp"

namespace deckhand::programs {

void install(kernel::CoreImageLibrary& library) {
    static constexpr auto phases = std::to_array<kernel::NativePhase>({
        {"ASSEMBLY", run_assembler},
        {linkage_editor_phase, run_linkage_editor},
    });
    library.install(phases);
}

} // namespace deckhand::programs

#include "kernel/phase.hpp"

#include "formats/ebcdic.hpp"
#include "kernel/subroutine.hpp"

namespace deckhand::kernel {
namespace {

/// What the loader puts in storage for a native phase: a transient's name, or code that fetches the program,
/// for those who LOAD it and branch there.
Bytes native_image(std::string_view name) {
    constexpr std::size_t name_length = 8;
    Bytes image;
    if (!name.starts_with(transient_prefix) && !name.starts_with(physical_transient_prefix))
        image = {
            0x05, 0x10,             // BALR 1,0
            0x41, 0x10, 0x10, 0x08, // LA   1,8(,1)
            0x1B, 0x00,             // SR   0,0
            0x0A, 0x01,             // SVC  1
        };
    image.resize(image.size() + name_length);
    formats::write_text(std::span(image).last(name_length), name);
    return image;
}

} // namespace

void BuiltInPhases::install(std::span<const NativePhase> phases) {
    for (const auto& [name, code, subroutine] : phases)
        directory_.emplace(name, std::make_shared<Phase>(
                                     Phase{.name = std::string(name),
                                           .text = subroutine ? subroutine_image(name) : native_image(name),
                                           .native = code,
                                           .subroutine = subroutine}));
}

PhaseRef BuiltInPhases::find(std::string_view name) const {
    const auto entry = directory_.find(name);
    return entry == directory_.end() ? nullptr : entry->second;
}

std::vector<PhaseRef> BuiltInPhases::all() const {
    std::vector<PhaseRef> phases;
    for (const auto& [name, phase] : directory_)
        phases.push_back(phase);
    return phases;
}

} // namespace deckhand::kernel

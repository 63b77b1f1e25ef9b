// CHKPT.
#include "kernel/system_io.hpp"
#include "transients/phases.hpp"

#include <fmt/core.h>

namespace deckhand::transients {

/// A checkpoint needs a tape or disk volume. Programs are written to go on without one: DOS tells them by
/// a zero in register 0, in place of the checkpoint's number.
Routine<NextPhase> decline_checkpoint(Task& task) {
    constexpr std::uint32_t unit_offset = 12;
    const kernel::Block list(task.storage(), cpu::Address(task.state.gr[0]));
    const sysgen::LogicalUnit unit{list.at<kernel::Field<sysgen::LogicalUnit::Class>>(unit_offset).get(),
                                   list.at<kernel::ByteField>(unit_offset + 1).get()};
    task.save_area().gr(0).set(0);
    co_await kernel::log(task, fmt::format("0C04I  NO VOLUME ON {} - CHECKPOINT IGNORED", unit.name()));
    co_return std::nullopt;
}

} // namespace deckhand::transients

// What an operator would do around a run: load the readers, and give the printers and punches somewhere to
// go.
#pragma once

#include "cli/punch_file.hpp"
#include "devices/peripherals.hpp"

#include <deque>

namespace deckhand::cli {

/// Its functions throw formats::InputError.
class MachineRoom {
public:
    /// Reads every input before it creates any output.
    void set_up(const RunOptions& options, const sysgen::Configuration& machine,
                const devices::Peripherals& peripherals);

    void end_job(const kernel::Jit& jit);

    /// Empties the devices into their files.
    void finish(const devices::Peripherals& peripherals);

private:
    struct Attachment {
        devices::Device* device;
        CardFile file;
    };

    static Attachment parse_attachment(const std::string& argument, const devices::Peripherals& peripherals);
    void attach_output(const Attachment& attachment);

    std::deque<OutputFile> printouts_;
    std::deque<PunchFile> punch_files_;
    std::uint64_t cards_dropped_ = 0;
};

/// The device of one of BG's standard assignments; null if there is none.
devices::Device* standard_device(const sysgen::Configuration& machine,
                                 const devices::Peripherals& peripherals, sysgen::LogicalUnit unit);

} // namespace deckhand::cli

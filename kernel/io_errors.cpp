#include "kernel/io_errors.hpp"

#include "devices/console.hpp"
#include "kernel/supervisor.hpp"

#include <algorithm>

namespace deckhand::kernel {
namespace {

using namespace devices;

struct IoError {
    Byte channel;
    Byte sense;
    std::string_view message;
    CancelCode code;
    std::string_view reason;
    std::string_view hint;
};

// The last row takes whatever the others leave.
constexpr auto io_error_table = std::to_array<IoError>({
    {channel_status::program_check, 0, "0P24I C PROG CHECK", CancelCode::io_error, "has an invalid CCW",
     "a CCW is on a doubleword and has a command, a count above 0 and an address within storage"},
    {channel_status::protection_check, 0, "0P25I C PROT CHECK", CancelCode::io_error,
     "reads into storage outside the partition", "check the CCW's data address"},
    {channel_status::control_check, 0, "0P28I C CHAN CTLCK", CancelCode::channel_failure, "does not end",
     "look for a TIC that makes an endless loop"},
    {0, sense_bit::command_reject, "0P18I C COMM REJCT", CancelCode::io_error,
     "has a command that the device does not take",
     "check the ASSGN, and the command code or control character"},
    {0, sense_bit::equipment_check, "0P10I C EQUIP CHK", CancelCode::io_error,
     "skips to a channel that the carriage tape lacks",
     "punch it in the sysgen file's [carriage_tape.channels]"},
});

const IoError& classify(const Csw& csw, Byte sense) {
    const auto matches = [&](const IoError& error) {
        return ((error.channel & csw.channel) | (error.sense & sense)) != 0;
    };
    return *std::find_if(io_error_table.begin(), io_error_table.end() - 1, matches);
}

/// These messages go round the channel queue, which may be stopped behind the very request they are about.
void tell_operator(const Task& task, std::string_view message, const Device& device, Ccb ccb) {
    if (auto* console = device_of<Console>(task, sysgen::syslog))
        console->type(fmt::format("{}  {} {}={}", sysgen::name_of(task.id), message, ccb.unit().name(),
                                  device.address().name()));
}

void pass_sense(const Task& task, Ccb ccb, Byte sense) {
    if (ccb.format().test(Ccb::sense_ccw_follows) && task.region.holds(ccb.sense_area().address(), 3) &&
        task.region.holds(ccb.sense_area().get(), 1))
        ByteField(task.storage(), ccb.sense_area().get()).set(sense);
}

} // namespace

Recovery recover(Task& task, const Device& device, Ccb ccb, const Csw& csw) {
    const Byte sense = (csw.unit & unit_status::unit_check) != 0 ? device.sense() : Byte{0};
    const bool channel_failed = (csw.channel & ~channel_status::incorrect_length) != 0;
    if (sense != 0)
        pass_sense(task, ccb, sense);
    if (sense == sense_bit::channel_9)
        ccb.conditions().turn_on(Ccb::channel_9);
    if (!channel_failed && (sense == 0 || sense == sense_bit::channel_9))
        return Recovery::post;
    if (ccb.flags().test(Ccb::own_error_routine))
        return Recovery::post;
    if (sense == sense_bit::intervention_required) {
        tell_operator(task, "0P08A   INTERV REQ", device, ccb);
        return Recovery::await_device;
    }

    ccb.flags().turn_on(Ccb::unrecoverable_error);
    if (!ccb.flags().test(Ccb::accept_errors)) {
        const IoError& error = classify(csw, sense);
        tell_operator(task, error.message, device, ccb);
        task.post_cancel(
            {error.code,
             fmt::format("the channel program for {} ({} {}) {}, at CCW {:06X}", ccb.unit().name(),
                         sysgen::name_of(device.device_class()), device.address().name(), error.reason,
                         (csw.next_ccw - Ccw::size).value()),
             std::string(error.hint)});
    }
    return Recovery::post;
}

Termination explain_stall(const Device* device) {
    constexpr CancelCode code = CancelCode::operator_intervention;
    if (!device)
        return {code, "it waits for an event that nothing will post",
                "a WAIT needs an EXCP on the same CCB before it"};

    const std::string cuu = device->address().name();
    const std::string name = fmt::format("{} {}", sysgen::name_of(device->device_class()), cuu);
    switch (device->device_class()) {
    case sysgen::DeviceClass::console:
        return {code, "it waits for a reply at the console, and nobody is there",
                "give each answer with --reply TEXT"};
    case sysgen::DeviceClass::reader:
        return {code, name + " has no cards left", fmt::format("give it cards with --attach {}=FILE", cuu)};
    case sysgen::DeviceClass::punch:
    case sysgen::DeviceClass::printer:
        return {code, name + " has nothing attached",
                fmt::format("give it a file with --attach {}=FILE", cuu)};
    case sysgen::DeviceClass::tape:
    case sysgen::DeviceClass::disk: break;
    }
    return {code, name + " has no volume", "this version of Deckhand cannot mount tapes or disks"};
}

} // namespace deckhand::kernel

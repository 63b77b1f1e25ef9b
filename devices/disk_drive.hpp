// A disk drive with no pack. Its arm can be moved, which is all that holding a track needs.
#pragma once

#include "devices/device.hpp"

namespace deckhand::devices {

/// What a seek names: bin, cylinder and head, as BBCCHH.
using TrackAddress = std::array<Byte, 6>;

class DiskDrive final : public Device {
public:
    using Device::Device;

    bool ready() const override { return true; }

private:
    Ending perform(Transfer& transfer) override {
        if (transfer.command() != command::seek)
            return check(sense_bit::intervention_required);
        TrackAddress track{};
        const bool whole = transfer.take(track).size() == track.size();
        return whole || transfer.failed() ? unit_status::done : check(sense_bit::command_reject);
    }
};

} // namespace deckhand::devices

// A 2540 card punch.
#pragma once

#include "devices/device.hpp"
#include "formats/card.hpp"

namespace deckhand::devices {

class CardPunch final : public Device {
public:
    using Stacker = std::function<void(const formats::CardImage&)>;
    using Device::Device;

    void attach(Stacker stacker);

    void unload() override { stacker_ = {}; }
    bool ready() const override { return static_cast<bool>(stacker_); }

private:
    Ending perform(Transfer& transfer) override;

    Stacker stacker_;
};

} // namespace deckhand::devices

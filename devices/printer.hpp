// A 1403 printer with its carriage tape.
#pragma once

#include "devices/paper.hpp"

namespace deckhand::devices {

class Printer final : public Device {
public:
    static constexpr std::size_t print_positions = 132;

    Printer(sysgen::DeviceDefinition definition, sysgen::CarriageTape tape);

    /// Loads paper, aligned at channel 1.
    void attach(TextSink sink);

    bool ready() const override { return paper_.has_value(); }
    void run_out() override;

private:
    Ending perform(Transfer& transfer) override;
    Byte space(unsigned lines);
    Byte skip(unsigned channel);

    sysgen::CarriageTape tape_;
    std::optional<Paper> paper_;
    std::size_t line_ = 0;
    bool printed_here_ = false;
    /// Spacing has crossed the fold, which the text does not show until the next skip.
    bool crossed_fold_ = false;
};

} // namespace deckhand::devices

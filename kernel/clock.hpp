// The system's local date and time.
#pragma once

#include "cpu/cpu.hpp"

#include <chrono>
#include <optional>
#include <string>

namespace deckhand::kernel {

using Moment = std::chrono::local_time<std::chrono::nanoseconds>;

class Clock final : public cpu::TodClock {
public:
    /// A clock that starts at `fixed` moves only by pass(), so that every run is the same.
    /// Without it, the clock is the host's.
    explicit Clock(std::optional<Moment> fixed);

    Moment now() const;

    bool is_fixed() const { return fixed_.has_value(); }

    /// Moves a fixed clock on. An instruction takes a nanosecond of it.
    void pass(std::chrono::nanoseconds time);

    std::uint64_t read() override;

private:
    std::optional<Moment> fixed_;
    std::chrono::seconds zone_offset_{};
    std::uint64_t last_read_ = 0;
};

std::chrono::nanoseconds time_of_day(Moment moment);

/// mm/dd/yy or dd/mm/yy.
std::string format_date(Moment moment, bool day_first);

/// From 1 for the first of January.
unsigned day_of_year(Moment moment);

/// hh.mm.ss.
std::string format_time(std::chrono::nanoseconds time);

/// YYYY-MM-DD hh:mm:ss.
std::string format_timestamp(Moment moment);

/// hh.mm.
std::string format_minute(Moment moment);

} // namespace deckhand::kernel

#include "cli/option_values.hpp"

#include "formats/diagnostic.hpp"
#include "formats/fields.hpp"
#include "formats/host_text.hpp"
#include "formats/iso_time.hpp"
#include "formats/number.hpp"
#include "sysgen/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace deckhand::cli {

void refuse_option(std::string_view option, std::string_view value, std::string_view problem,
                   std::string hint) {
    throw formats::InputError({.message = fmt::format("{} {}: {}", option, formats::quotable(value), problem),
                               .hint = std::move(hint)});
}

std::optional<kernel::Moment> parse_date(const std::string& text) {
    namespace chrono = std::chrono;
    // The time-of-day clock's span.
    constexpr chrono::year first_year(1900);
    constexpr chrono::year last_year(2041);
    if (text.empty())
        return std::nullopt;
    std::string_view rest = text;
    const std::string_view seconds = formats::take_until(rest, '.');
    const auto time = formats::parse_iso_time(seconds);
    // The timer counts 300ths of a second, and programs seed their random numbers from it.
    const auto fraction = formats::parse_number(fmt::format("{:0<3}", rest));
    const bool fraction_fits =
        seconds == text || (std::ranges::count(seconds, ':') == 2 && !rest.empty() && rest.size() <= 3);
    if (!time || time->universal || !fraction || !fraction_fits)
        refuse_option("--date", text, "write YYYY-MM-DD or YYYY-MM-DDTHH:MM:SS");
    if (!time->exists)
        refuse_option("--date", text, "there is no such date or time");
    if (time->year < first_year || time->year > last_year)
        refuse_option("--date", text, "the System/370's clock runs from 1900 to 2041");
    return time->clock + chrono::milliseconds(*fraction);
}

sysgen::LimitRequests parse_limit_options(const std::vector<std::string>& options) {
    sysgen::LimitRequests requests;
    for (const std::string& text : options)
        if (!sysgen::parse_limits(text, requests))
            refuse_option("--limit", text, sysgen::limit_syntax);
    return requests;
}

kernel::Attachment parse_image(std::string_view text) {
    kernel::Attachment image;
    for (std::size_t comma = text.rfind(','); comma != text.npos; comma = text.rfind(',')) {
        const std::string_view word = text.substr(comma + 1);
        if (word == "ro") {
            image.read_only = true;
        } else if (const auto size = formats::after("size=", word)) {
            const auto bytes = formats::parse_size(*size);
            if (!bytes)
                refuse_option("--attach", text, "write the length of the reel as size=nK or size=nM");
            image.length = *bytes;
        } else {
            break;
        }
        text = text.substr(0, comma);
    }
    image.path = text;
    if (std::error_code ignored; text == "-" || std::filesystem::is_other(text, ignored))
        refuse_option("--attach", text, "an image must be a plain file");
    return image;
}

} // namespace deckhand::cli

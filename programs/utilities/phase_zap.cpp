// PDZAP: changes bytes of catalogued phases. Unless every statement is sound, nothing is changed.
#include "formats/fields.hpp"
#include "formats/number.hpp"
#include "kernel/library_search.hpp"
#include "kernel/supervisor.hpp"
#include "programs/librarian/messages.hpp"
#include "programs/library_changes.hpp"
#include "programs/steps.hpp"
#include "programs/utilities/blocks.hpp"
#include "programs/utilities/control_cards.hpp"
#include "programs/utilities/utilities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>

namespace deckhand::utilities {
namespace {

constexpr kernel::LibraryKind core_image = kernel::LibraryKind::core_image;

[[noreturn]] void refuse_zap(std::string reason, std::string hint = {}) {
    throw Refusal{"INVALID STATEMENT - NO PHASE CHANGED", std::move(reason), std::move(hint)};
}

/// Commas may part the digits.
Bytes bytes_in(std::string digits) {
    std::erase(digits, ',');
    Bytes bytes;
    for (std::size_t at = 0; at + 1 < digits.size(); at += 2)
        if (const auto byte = formats::parse_number<Byte>(std::string_view(digits).substr(at, 2), 16))
            bytes.push_back(*byte);
    if (bytes.empty() || 2 * bytes.size() != digits.size())
        refuse_zap("expected pairs of hexadecimal digits");
    return bytes;
}

class Zap {
public:
    explicit Zap(Task& task) : task_(task) {}

    /// Gives what is to be listed after the statement, if anything. Throws Refusal.
    std::string obey(const Card& card);
    bool ended() const { return ended_; }
    /// Catalogues those that have been changed, and gives their names.
    std::vector<std::string> finish();

private:
    struct Patient {
        kernel::Library library;
        kernel::Phase phase;
        bool changed = false;
    };

    std::string choose(const kernel::Library& library, std::string_view name);
    Patient& patient() const;
    void move_to(std::string_view number, std::uint32_t first);
    std::span<Byte> bytes_here(std::size_t length) const;

    Task& task_;
    std::list<Patient> patients_;
    Patient* current_ = nullptr;
    std::optional<std::uint32_t> offset_;
    bool ended_ = false;
};

std::string Zap::choose(const kernel::Library& library, std::string_view name) {
    auto known = std::ranges::find_if(
        patients_, [&](const Patient& each) { return each.library == library && each.phase.name == name; });
    if (known == patients_.end()) {
        const kernel::PhaseRef phase = task_.system.libraries.read_phase(library, name);
        if (!phase)
            throw Refusal{"PHASE NOT FOUND - NO PHASE CHANGED",
                          fmt::format("phase {} is not catalogued in {}", name, describe(library)),
                          task_.system.built_in.find(name)
                              ? "a built-in phase has no System/370 code to change"
                              : kernel::hint_for_missing(task_, core_image, "link it first")};
        known = patients_.insert(known, {library, *phase});
    }
    current_ = &*known;
    offset_.reset();
    return fmt::format("LOAD ADDRESS {:06X}, LENGTH {:06X}", known->phase.load_address.value(),
                       known->phase.text.size());
}

Zap::Patient& Zap::patient() const {
    if (!current_)
        refuse_zap("no phase has been named", "put SCIL=phase or PCIL=phase ahead of it");
    return *current_;
}

/// `first` is the number that the phase's first byte has.
void Zap::move_to(std::string_view number, std::uint32_t first) {
    const auto value = formats::parse_number(number, 16);
    const kernel::Phase& phase = patient().phase;
    if (!value || *value < first || *value - first >= phase.text.size())
        refuse_zap(fmt::format("expected a hexadecimal number from {:X} to {:X}, for a byte of {}", first,
                               first + phase.text.size() - 1, phase.name));
    offset_ = *value - first;
}

std::span<Byte> Zap::bytes_here(std::size_t length) const {
    Bytes& text = patient().phase.text;
    if (!offset_)
        refuse_zap("no place in the phase has been given", "put +offset or ADDR=address ahead of it");
    if (*offset_ + length > text.size())
        refuse_zap(fmt::format("these bytes would pass the end of {}", patient().phase.name));
    return std::span(text).subspan(*offset_, length);
}

std::string Zap::obey(const Card& card) {
    const std::string columns = formats::to_upper(formats::statement_text(card));
    std::string_view rest = columns;
    const std::string_view word = formats::take_word(rest);
    if (const auto name = formats::after("SCIL=", word))
        return choose({core_image}, *name);
    if (const auto name = formats::after("PCIL=", word)) {
        const auto library = kernel::private_library(task_, core_image);
        if (!library)
            refuse_zap("the job has no private core image library", "assign SYSCLB, or write SCIL=");
        return choose(*library, *name);
    }
    if (const auto offset = formats::after("+", word)) {
        move_to(*offset, 0);
    } else if (const auto address = formats::after("ADDR=", word)) {
        move_to(*address, patient().phase.load_address.value());
    } else if (const auto expected = formats::after("VER=", word)) {
        const Bytes bytes = bytes_in(std::string(*expected));
        if (const ByteView found = bytes_here(bytes.size()); !std::ranges::equal(found, bytes))
            throw Refusal{
                "VERIFY FAILED - NO PHASE CHANGED",
                fmt::format("{} has {} at +{:X}", patient().phase.name, hexadecimal(found), offset_.value()),
                "the fix may have been applied already, or be for another release"};
    } else if (const auto replacement = formats::after("REP=", word)) {
        const Bytes bytes = bytes_in(std::string(*replacement));
        const std::span<Byte> place = bytes_here(bytes.size());
        const std::string old = hexadecimal(place);
        std::ranges::copy(bytes, place.begin());
        patient().changed = true;
        return "WAS " + old;
    } else if (word == "END") {
        ended_ = true;
    } else if (!word.empty() && !word.starts_with('*') && !word.starts_with("NAME=")) {
        refuse_zap("this is not a PDZAP statement",
                   "they are NAME=, SCIL=, PCIL=, +offset, ADDR=, VER=, REP= and END");
    }
    return {};
}

std::vector<std::string> Zap::finish() try {
    std::vector<std::string> names;
    programs::LibraryChanges changes(task_);
    changes.atomically([&] {
        for (Patient& each : patients_) {
            if (!each.changed)
                continue;
            each.phase.provenance = kernel::provenance_of(task_, {&task_.jit().statement.origin, 1});
            changes.catalog(each.library, each.phase);
            names.push_back(each.phase.name);
        }
    });
    // What the job has just linked would otherwise hide the change from its later steps.
    for (kernel::PhaseRef& linked : task_.job().linked)
        for (const Patient& each : patients_)
            if (each.changed && each.phase.name == linked->name &&
                task_.comreg.linkage().test(kernel::Comreg::catalog))
                linked = std::make_shared<const kernel::Phase>(each.phase);
    return names;
} catch (const librarian::Refusal& refusal) {
    kernel::cancel(kernel::CancelCode::program_request, "no phase is changed: " + refusal.cause,
                   refusal.hint);
}

/// Nothing at the end of the statements.
Routine<std::optional<Card>> next_zap_statement(Task& task, bool typed) {
    if (typed) {
        co_await kernel::log(task, "ENTER A PDZAP STATEMENT, OR END");
        const std::optional<std::string> reply = co_await kernel::read_reply(task);
        if (!reply)
            kernel::cancel(kernel::CancelCode::operator_intervention, "PDZAP has no statement, and no END",
                           "put its statements after the EXEC");
        co_return Card::of_text(*reply);
    }
    if (programs::meets_job_control(task))
        co_return std::nullopt;
    kernel::CardInput input = co_await kernel::read_card(task, sysgen::sysipt);
    co_return input.kind == kernel::CardInput::Kind::card ? std::optional(std::move(input.card))
                                                          : std::nullopt;
}

} // namespace

/// IBM's reads cards only if the first UPSI switch is on. Cards that follow the EXEC are as plain a sign.
Routine<kernel::NextPhase> zap_phases(Task& task) {
    constexpr Byte from_cards = 0x80;
    const Card* const first = kernel::peek_card(task, sysgen::sysipt);
    const bool typed = !task.comreg.upsi().test(from_cards) && (!first || first->text().starts_with('/'));
    Zap zap(task);
    co_await start_log(task, "PDZAP");
    while (!zap.ended()) {
        const std::optional<Card> card = co_await next_zap_statement(task, typed);
        if (!card)
            break;
        co_await log_line(task, card->text());
        std::string remark;
        co_await check_card(task, *card, [&] { remark = zap.obey(*card); });
        if (!remark.empty())
            co_await log_line(task, "    " + remark);
    }
    const std::vector<std::string> changed = zap.finish();
    for (const std::string& name : changed)
        co_await log_line(task, "PHASE " + name + " CHANGED");
    co_await log_line(task, "");
    co_return std::nullopt;
}

} // namespace deckhand::utilities

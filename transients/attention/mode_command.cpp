// MODE: $$BATTNQ scans it, $$BATTNR reports, and $$BATTNS checks that the parts go together and applies them.
#include "formats/fields.hpp"
#include "formats/number.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"
#include "transients/attention/processors.hpp"

#include <algorithm>

namespace deckhand::transients {
namespace {

using kernel::Correction;
using kernel::Recording;

/// In the order of Correction, and of Recording::Mode.
constexpr std::array<std::string_view, 3> correction_names = {"HIR", "ECC,M", "ECC,C"};
constexpr std::array<std::string_view, 3> mode_names = {"R", "Q", "TH"};

struct ModeRequest {
    /// Empty for MODE R, which is about all three.
    std::vector<Correction> subjects;
    std::optional<Recording::Mode> mode;
    std::optional<std::uint32_t> errors, hours;
};

void read_threshold(const Statement& statement, std::size_t index, std::optional<std::uint32_t>& threshold) {
    constexpr std::uint32_t most = 9999;
    const auto value = formats::parse_number(statement.operand(index).substr(2));
    if (threshold || !value || *value < Recording::least || *value > most)
        statement.refuse_syntax(index, "E=errors and T=hours once each, from 8 to 9999");
    threshold = value;
}

ModeRequest read_mode(const Statement& statement) {
    ModeRequest request;
    const std::string_view subject = statement.operand(0);
    std::size_t index = 1;
    if (subject == "R" || subject == "STATUS") {
        statement.allow_operands(1);
        request.mode = Recording::Mode::recording;
    } else if (subject == "HIR") {
        request.subjects = {Correction::retry};
    } else if (subject != "ECC") {
        statement.refuse_syntax(0, "STATUS, R, HIR or ECC");
    } else if (statement.operand(1) == "M" || statement.operand(1) == "C") {
        request.subjects = {statement.operand(index++) == "M" ? Correction::main_storage
                                                              : Correction::control_storage};
    } else {
        request.subjects = {Correction::main_storage, Correction::control_storage};
    }
    for (; index < statement.operands.size(); ++index) {
        const std::string_view operand = statement.operand(index);
        const auto* const mode = std::ranges::find(mode_names, operand);
        if (operand.starts_with("E=") || operand.starts_with("T="))
            read_threshold(statement, index, operand[0] == 'E' ? request.errors : request.hours);
        else if (mode != mode_names.end() && !request.mode)
            request.mode = static_cast<Recording::Mode>(mode - mode_names.begin());
        else
            statement.refuse_syntax(index, "one of R, Q and TH, then E=errors or T=hours");
    }
    return request;
}

void change(Recording& recording, const ModeRequest& request) {
    recording.mode = request.mode.value_or(recording.mode);
    recording.most_errors = request.errors.value_or(recording.most_errors);
    recording.hours = request.hours.value_or(recording.hours);
    if (request.mode && request.mode != Recording::Mode::quiet)
        recording.errors = 0;
}

} // namespace

void check_mode(Task& task, const Statement& statement) {
    constexpr std::size_t longest = 27;
    if (!task.system.configuration.supervisor.recovery_management)
        statement.refuse_verb(statements::message::invalid_statement,
                              "this supervisor has no recovery management");
    std::size_t length = statement.verb.size();
    for (const std::string& operand : statement.operands)
        length += 1 + operand.size();
    if (length > longest)
        statement.refuse_verb(statements::message::invalid_statement,
                              fmt::format("MODE may have {} characters", longest));
    read_mode(statement);
}

Routine<> report_mode(Task& task, const Statement& /*statement*/) {
    for (std::size_t index = 0; index < correction_names.size(); ++index) {
        const Recording recording = task.system.machine_checks.recordings[index];
        const auto elapsed =
            std::chrono::floor<std::chrono::hours>(task.system.clock.now() - recording.first_error);
        co_await kernel::log(task, fmt::format("{},{},{:04}/{:04},{:04}/{:04}", correction_names[index],
                                               mode_names[static_cast<std::size_t>(recording.mode)],
                                               recording.errors, recording.most_errors,
                                               recording.errors == 0 ? 0 : elapsed.count(), recording.hours));
    }
}

void set_mode(Task& task, const Statement& statement) {
    kernel::MachineChecks& checks = task.system.machine_checks;
    const ModeRequest request = read_mode(statement);
    const auto refuse = [&](std::string reason) {
        statement.refuse_operand(statement.operands.size() - 1, statements::message::invalid_statement,
                                 std::move(reason));
    };
    const bool about_retry = request.subjects == std::vector{Correction::retry};
    const bool quiet = request.mode == Recording::Mode::quiet;
    if (!request.mode && !request.errors && !request.hours)
        refuse("MODE gives neither a mode nor a threshold");
    if (request.mode == Recording::Mode::threshold &&
        request.subjects != std::vector{Correction::control_storage})
        refuse("only ECC,C has a threshold mode");
    if (request.mode && !quiet && !about_retry && !request.subjects.empty() &&
        checks[Correction::retry].mode == Recording::Mode::quiet)
        refuse("ECC cannot record while HIR is quiet");

    for (const Correction subject : request.subjects)
        change(checks[subject], request);
    if (request.subjects.empty() || (about_retry && quiet))
        for (Recording& recording : checks.recordings)
            change(recording, {.mode = request.mode});
}

} // namespace deckhand::transients

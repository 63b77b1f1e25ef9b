#include "kernel/operator_desk.hpp"

#include "devices/console.hpp"
#include "kernel/supervisor.hpp"

#include <algorithm>

namespace deckhand::kernel {
namespace {

/// Found by the configuration, so that a system whose tables are wrecked can still say so.
devices::Console& system_console(const Supervisor& system) {
    const auto address = system.configuration.partition(PartitionId::bg).device_of(sysgen::syslog);
    return *system.peripherals.find<devices::Console>(address.value());
}

} // namespace

Question::Question(OperatorDesk& desk, PartitionId partition, std::function<void()> settled, Kind manner)
    : asker(partition), kind(manner), desk_(desk), settled_(std::move(settled)) {
    desk_.open_.push_back(this);
}

Question::~Question() {
    std::erase(desk_.open_, this);
}

void Question::answer(std::string line) {
    std::erase(desk_.open_, this);
    reply_ = std::move(line);
    // Whoever is told may destroy the question.
    std::exchange(settled_, {})();
}

void OperatorDesk::leave() {
    attended_ = false;
    for (const Question* question : std::vector(open_))
        if (std::ranges::find(open_, question) != open_.end())
            std::function(question->settled_)();
}

void OperatorDesk::submit(Request request) {
    requests.push_back(std::move(request));
    system_.wake_all(Awaited::command);
}

void OperatorDesk::insist() {
    insisting = true;
    system_.wake_all(Awaited::error);
}

Question* OperatorDesk::oldest_question() const {
    const auto found = std::ranges::find(open_, Question::Kind::pressing, &Question::kind);
    return found == open_.end() ? nullptr : *found;
}

Question* OperatorDesk::question_of(PartitionId partition) const {
    const auto found = std::ranges::find(open_, partition, &Question::asker);
    return found == open_.end() ? nullptr : *found;
}

Task* OperatorDesk::initiator() const {
    for (Task* task : system_.tasks())
        if (task->partition.mode == Partition::Mode::initiating)
            return task;
    return nullptr;
}

void OperatorDesk::type(std::string_view prefix, std::string_view line) const {
    system_console(system_).type(fmt::format("{:4}{}", prefix, line));
}

void OperatorDesk::echo(std::string_view prefix, std::string_view line) const {
    if (system_console(system_).echoes())
        type(prefix, line);
}

} // namespace deckhand::kernel

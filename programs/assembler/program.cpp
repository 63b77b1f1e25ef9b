#include "programs/assembler/program.hpp"

#include <algorithm>

namespace deckhand::assembler {
namespace {

constexpr std::uint64_t steps_between_polls = 4096;

} // namespace

std::string_view Program::keep(std::string_view characters) {
    if (characters.empty())
        return {};
    auto* const copy = static_cast<char*>(memory_.allocate(characters.size(), 1));
    std::copy(characters.begin(), characters.end(), copy);
    return {copy, characters.size()};
}

std::uint32_t Program::address_of(const Value& value) const {
    auto address = static_cast<std::uint32_t>(value.offset);
    for (const auto& [section, negative] : value.relocations)
        address += negative ? 0 - sections[section].origin : sections[section].origin;
    return address;
}

ByteView Program::code_of(const Statement& statement) const {
    return statement.text ? ByteView(text).subspan(*statement.text, statement.size) : ByteView();
}

void Program::flag(Fault fault) {
    check_limit(++faults_, limits.faults, "faults");
    // A loop or a duplication factor can make the same mistake many times over.
    std::vector<Finding>& findings = current_->findings;
    if (findings.empty() || findings.back().fault.text != fault.text)
        findings.push_back({std::move(fault), provenance_});
}

void Program::poll() {
    check_limit(steps_, limits.steps, "steps");
    next_poll_ = steps_ + steps_between_polls;
    if (options.poll)
        options.poll();
}

void Program::exceed(std::uint64_t limit, std::string_view things) {
    throw Abandonment{
        fault(Message::limit_exceeded, "assembly abandoned after more than {} {}", limit, things)};
}

} // namespace deckhand::assembler

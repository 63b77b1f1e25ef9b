// Requests that have failed, until the `$$A` phases have said what is to become of them.
#pragma once

#include "devices/device.hpp"
#include "kernel/operator_desk.hpp"
#include "kernel/termination.hpp"

namespace deckhand::kernel {

class ErrorQueue {
public:
    explicit ErrorQueue(Supervisor& system) : system_(system) {}

    /// For the device's running request. Returns false if the queue is full.
    [[nodiscard]] bool add(PubIndex pub, const devices::Csw& csw, Byte sense, Byte flags = 0);

    /// Forgets the device's entry, if it has one.
    void withdraw(PubIndex pub);

    /// An entry that is new, or whose question has been settled.
    std::optional<ErrorEntry> next() const;

    /// Cancels the request if the phases have neither dealt with it nor asked about it.
    void finish_with(ErrorEntry entry);

    /// The entry stays until the operator replies, or leaves.
    void ask(ErrorEntry entry);
    bool has_asked(ErrorEntry entry) const { return question_of(entry).has_value(); }
    std::optional<std::string> reply(ErrorEntry entry) const {
        return has_asked(entry) ? question_of(entry)->reply() : std::nullopt;
    }

    // Each of these frees the entry.

    /// Runs the failed command again.
    void retry(ErrorEntry entry);
    /// The same, once the device is ready.
    void await_device(ErrorEntry entry);
    /// Lets the program have what there is, with the error's status.
    void pass(ErrorEntry entry);
    void abandon(ErrorEntry entry, Termination cause);

    PubIndex pub_of(ErrorEntry entry) const;

private:
    const std::optional<Question>& question_of(ErrorEntry entry) const { return questions_[slot_of(entry)]; }
    std::size_t slot_of(ErrorEntry entry) const;
    bool is_due(ErrorEntry entry) const;
    std::pair<PubIndex, devices::Csw> remove(ErrorEntry entry);

    Supervisor& system_;
    std::array<std::optional<Question>, Nucleus::error_entries> questions_;
};

} // namespace deckhand::kernel

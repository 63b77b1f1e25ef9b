// What passes between the operator and the system: commands one way, and questions the other.
#pragma once

#include "formats/card.hpp"
#include "kernel/nucleus.hpp"

#include <deque>
#include <functional>

namespace deckhand::kernel {

class OperatorDesk;
class Supervisor;
class Task;

/// Open from when it is made until it is answered or destroyed. Many may be open, and none holds the console.
class Question {
public:
    enum class Kind {
        pressing,
        standing ///< It takes only a line that is addressed to its partition.
    };

    /// `settled` is called when there is a reply, or the operator has left.
    Question(OperatorDesk& desk, PartitionId partition, std::function<void()> settled,
             Kind manner = Kind::pressing);
    Question(const Question&) = delete;
    Question& operator=(const Question&) = delete;
    ~Question();

    const PartitionId asker;
    const Kind kind;
    /// Guest text.
    const std::optional<std::string>& reply() const { return reply_; }

    void answer(std::string line);

private:
    friend class OperatorDesk;

    OperatorDesk& desk_;
    std::function<void()> settled_;
    std::optional<std::string> reply_;
};

struct Request {
    enum class Kind { command, request_key, interrupt_key };

    Kind kind = Kind::command;
    formats::Card command;
};

class OperatorDesk {
public:
    explicit OperatorDesk(Supervisor& system) : system_(system) {}

    /// For the attention routine, or the initiator that stands in for it.
    std::deque<Request> requests;
    /// The operator wants to know why requests are not being taken.
    bool insisting = false;

    bool attended() const { return attended_; }
    void sit_down() { attended_ = true; }
    /// From now on no question will be answered.
    void leave();

    void submit(Request request);
    /// Calls on the physical attention transients, which do without the LTA.
    void insist();

    /// The pressing question that has been open longest. Null if there is none.
    Question* oldest_question() const;
    /// Likewise the partition's, which may also be a standing one.
    Question* question_of(PartitionId partition) const;

    /// The task whose initiator is taking the requests. Null if the attention routine is.
    Task* initiator() const;

    /// Types a line of guest text after a prefix. It goes round the channel queue, which may be full, or
    /// stopped behind the very request that the line is about.
    void type(std::string_view prefix, std::string_view line) const;
    /// Types what the operator has typed, unless the terminal shows it already.
    void echo(std::string_view prefix, std::string_view line) const;

private:
    friend class Question;

    Supervisor& system_;
    std::vector<Question*> open_;
    bool attended_ = false;
};

} // namespace deckhand::kernel

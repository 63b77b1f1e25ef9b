// The one path for I/O: CCB, LUB, PUB, channel queue, device, and back.
#pragma once

#include "devices/card_reader.hpp"
#include "devices/subchannel.hpp"
#include "kernel/operator_desk.hpp"
#include "kernel/request_log.hpp"
#include "kernel/routine.hpp"
#include "kernel/termination.hpp"

#include <deque>
#include <map>

namespace deckhand::formats {
class PackImage;
}

namespace deckhand::kernel {

/// Added to the partition's PIK in REQID.
namespace request {
inline constexpr Byte no_console_prefix = 0x01;
inline constexpr Byte key_zero = 0x02;
/// The CCWs and their data are in ChannelScheduler::own_storage().
inline constexpr Byte own_storage = 0x04;
} // namespace request

class ChannelScheduler {
public:
    struct Queued {
        Task& task;
        Ccb ccb;
    };

    explicit ChannelScheduler(Supervisor& system);

    /// EXCP. Waits only if the channel queue is full.
    Routine<> execute(Task& task, Ccb ccb, Byte request_flags = 0);

    /// EXCP, then a wait until the CCB is posted.
    Routine<> perform(Task& task, Ccb ccb, Byte request_flags = 0);

    /// Waits for all the task's requests to end.
    Routine<> drain(Task& task) const;

    /// Takes back all the task's requests.
    void purge(const Task& task);

    /// HALT I/O: takes back the CCB's request, if it has one, and posts it with no status.
    void halt(const Task& task, Ccb ccb);

    /// A device with which the task has a request, by this CCB or by any.
    const devices::Device* awaited_device(const Task& task, std::optional<Address> ccb = {}) const;

    /// The unit's PUB, or `ignored`. Cancels the task if the unit is not defined or not assigned.
    PubIndex resolve(const Task& task, LogicalUnit unit) const;

    /// Null for a PUB index that stands for no device.
    devices::Device* device(PubIndex pub) const;

    /// The device's requests, in order.
    std::vector<Queued> queue_of(PubIndex pub) const;
    /// The first of them, which there must be.
    Queued running(PubIndex pub) const;

    /// For the supervisor's own channel programs.
    cpu::Storage& own_storage();

    const RequestLog& log_of(PubIndex pub) const { return logs_[static_cast<std::size_t>(pub)]; }

    /// Tries again what has been waiting for the device.
    void became_ready(PubIndex pub);

    // What error recovery can do with the running request.

    void restart(PubIndex pub, Address ccw);
    /// Restarts it when the device becomes ready.
    void suspend(PubIndex pub, Address ccw);
    /// Posts it with its bad status. An injected error has moved no data, so the command is first run again.
    void pass(PubIndex pub, const devices::Csw& csw);
    /// Posts it, and cancels its task.
    void abandon(PubIndex pub, const devices::Csw& csw, Termination cause);

private:
    /// What the host knows of a device's running request.
    struct Progress {
        Address ccw;
        Moment started;
        devices::Usage metered;
        /// The status of an error that has been passed.
        Byte passed_status = 0;
        /// The device has become ready since the command was started.
        bool readied = false;
    };

    /// A console read that has stepped aside until its reply comes.
    struct HeldRead {
        Address ccw;
        std::optional<Question> question;
    };

    ByteField find_request(PubIndex pub, const Task& task, std::optional<Address> ccb) const;
    Queued queued(Byte entry) const;
    bool withdraw(PubIndex pub, const Task& task, std::optional<Address> ccb);
    bool bring_forward(PubIndex pub) const;
    void start_next(PubIndex pub);
    void interrupted(PubIndex pub, const devices::Csw& csw);
    void record(PubIndex pub, const Queued& request, const devices::Csw& csw, bool failed);
    void queue_error(PubIndex pub, const devices::Csw& csw, Byte sense, Byte flags);
    void hold(PubIndex pub, Address ccw);
    void complete(PubIndex pub, const devices::Csw& csw);
    void release(PubIndex pub);
    void meter(Task& task, PubIndex pub);
    bool may_chain(PubIndex pub, std::uint32_t commands);
    void divert(PubIndex pub, std::shared_ptr<devices::CardStack> cards,
                std::shared_ptr<formats::PackImage> pack) const;
    void dequeue(ByteField link);

    Supervisor& system_;
    const Nucleus& nucleus_;
    std::optional<cpu::Storage> own_storage_;
    std::deque<devices::Subchannel> subchannels_;
    std::vector<Progress> progress_;
    std::vector<RequestLog> logs_;
    /// By CHANQ entry.
    std::map<Byte, HeldRead> held_;
};

} // namespace deckhand::kernel

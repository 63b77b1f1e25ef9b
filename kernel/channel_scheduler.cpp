#include "kernel/channel_scheduler.hpp"

#include "devices/console.hpp"
#include "devices/disk_drive.hpp"
#include "devices/tape_drive.hpp"
#include "kernel/chain.hpp"
#include "kernel/channel_program.hpp"
#include "kernel/job_stream.hpp"
#include "kernel/limits.hpp"
#include "kernel/metering.hpp"
#include "kernel/stand_ins.hpp"
#include "kernel/supervisor.hpp"

namespace deckhand::kernel {
namespace {

auto chanq_links(const Nucleus& nucleus) {
    return [&nucleus](Byte index) { return nucleus.chanq(index).next(); };
}

std::size_t position_of(PubIndex pub) {
    return static_cast<std::size_t>(pub);
}

void post_ccb(Ccb ccb, const devices::Csw& csw) {
    ccb.residual().set(csw.residual);
    ccb.unit_status().set(csw.unit);
    ccb.channel_status().set(csw.channel);
    ccb.next_ccw().set(csw.next_ccw);
    ccb.flags().turn_on(Ccb::complete);
}

/// Runs the sense command that follows the CCB, if there is one.
void pass_sense(const Task& task, Ccb ccb, devices::Device& source) {
    const Address ccw = ccb.address() + Ccb::size;
    if (!ccb.format().test(Ccb::sense_ccw_follows) || !task.region.holds(ccw, devices::Ccw::size) ||
        !task.region.holds(ccb.sense_area().get(), 1))
        return;
    devices::Transfer transfer(task.storage(), key_of(task.id), ccw, false);
    if (!transfer.failed() && transfer.command() == devices::command::sense)
        source.execute(transfer);
}

bool post_disk_conditions(Ccb ccb, Byte second_sense) {
    namespace sense = devices::disk_sense;
    static_assert(Ccb::track_overrun == sense::track_overrun &&
                  Ccb::end_of_cylinder == sense::end_of_cylinder &&
                  Ccb::no_record_found == sense::no_record_found);
    Byte posted = Ccb::track_overrun | Ccb::end_of_cylinder;
    if (!ccb.conditions().test(Ccb::retry_no_record_found))
        posted |= Ccb::no_record_found;
    ccb.conditions().turn_on(second_sense & posted);
    return (second_sense & ~posted) != 0;
}

/// After unit check: tells the program of the conditions that are its own to deal with, and says whether an
/// error is left.
bool post_conditions(Ccb ccb, const devices::Device& device) {
    const auto [first, second] = device.sense_bytes();
    if (first == devices::sense_bit::channel_9)
        ccb.conditions().turn_on(Ccb::channel_9);
    const bool error = (first & ~devices::sense_bit::channel_9) != 0;
    switch (device.device_class()) {
    case sysgen::DeviceClass::disk: return post_disk_conditions(ccb, second) || error;
    // Spacing back to the load point is no error, but reading there is.
    case sysgen::DeviceClass::tape: return error || device.command() == devices::tape_command::read_backward;
    default: return error;
    }
}

} // namespace

ChannelScheduler::ChannelScheduler(Supervisor& system) : system_(system), nucleus_(system.nucleus) {
    for (const auto& device : system.peripherals.all()) {
        const auto pub = static_cast<PubIndex>(subchannels_.size());
        subchannels_.emplace_back(
            system.loop, *device,
            devices::Interruptions{[this, pub](const auto& csw) { interrupted(pub, csw); },
                                   [this, pub] { became_ready(pub); },
                                   [this, pub](Address ccw) { hold(pub, ccw); },
                                   [this, pub](std::uint32_t commands) { return may_chain(pub, commands); }});
    }
    progress_.resize(subchannels_.size());
    logs_.resize(subchannels_.size());
}

devices::Device* ChannelScheduler::device(PubIndex pub) const {
    const auto& all = system_.peripherals.all();
    return position_of(pub) < all.size() ? all[position_of(pub)].get() : nullptr;
}

cpu::Storage& ChannelScheduler::own_storage() {
    return own_storage_ ? *own_storage_ : own_storage_.emplace(pib_count * ChannelProgram::room);
}

PubIndex ChannelScheduler::resolve(const Task& task, LogicalUnit unit) const {
    if (!task.assignments.exists(unit))
        cancel(CancelCode::undefined_unit, fmt::format("this system has no logical unit {}", unit.name()),
               fmt::format("programmer units run from SYS000 to SYS{:03}; is register 1 a CCB or DTF?",
                           system_.configuration.programmer_units - 1));
    const PubIndex pub = task.assignments.current(unit);
    if (pub != PubIndex::ignored && !device(pub))
        cancel(CancelCode::unit_not_assigned, fmt::format("{} is not assigned", unit.name()),
               fmt::format("put // ASSGN {},X'cuu' before the EXEC", unit.name()), unit.name());
    return pub;
}

Routine<> ChannelScheduler::execute(Task& task, Ccb ccb, Byte request_flags) {
    if (task.state.psw.key == cpu::Key{0})
        request_flags |= request::key_zero;
    if ((request_flags & request::key_zero) == 0)
        task.require_writable(ccb.address(), Ccb::size, "CCB");
    const LogicalUnit unit = ccb.unit();
    const PubIndex pub = resolve(task, unit);
    ccb.flags_and_status().turn_off(~Ccb::requests);
    if (pub == PubIndex::ignored) {
        post_ccb(ccb, {.next_ccw = ccb.ccw().get() + devices::Ccw::size, .unit = devices::unit_status::done});
        // A native program that copies from such a unit would otherwise never meet its limits.
        co_return co_await task.yield();
    }

    while (nucleus_.first_free_chanq().get() == no_entry)
        co_await task.wait(Awaited::channel_queue);
    const ByteField last = last_link(nucleus_.pub(pub).queue(), chanq_links(nucleus_));
    move_entry(nucleus_.first_free_chanq(), last, chanq_links(nucleus_));
    nucleus_.chanq(last.get()).ccb().set(ccb.address());
    nucleus_.lubid(last.get()).set(nucleus_.lub_index(nucleus_.lub(task.id, unit).value()));
    nucleus_.reqid(last.get()).set(static_cast<Byte>(pik_of(task.id)) | request_flags);
    nucleus_.tkreqid(last.get()).set(task.pik);
    ++task.jit().meters.channel_programs;
    ++task.jit().meters.io[device(pub)->address()];
    start_next(pub);
}

Routine<> ChannelScheduler::perform(Task& task, Ccb ccb, Byte request_flags) {
    co_await execute(task, ccb, request_flags);
    while (!ccb.flags().test(Ccb::complete))
        co_await task.wait(Awaited::event, ccb.address());
}

Routine<> ChannelScheduler::drain(Task& task) const {
    while (awaited_device(task))
        co_await task.wait(Awaited::own_requests);
}

ChannelScheduler::Queued ChannelScheduler::queued(Byte entry) const {
    const Ccb ccb(system_.storage, nucleus_.chanq(entry).ccb().get());
    Task* const task = system_.find_task(nucleus_.tkreqid(entry).get());
    if (!task || !task->started())
        throw SystemFailure(Failure::unknown_task, "a queued request belongs to no task");
    return {*task, ccb};
}

ChannelScheduler::Queued ChannelScheduler::running(PubIndex pub) const {
    return queued(nucleus_.pub(pub).queue().get());
}

std::vector<ChannelScheduler::Queued> ChannelScheduler::queue_of(PubIndex pub) const {
    std::vector<Queued> requests;
    find_link(nucleus_.pub(pub).queue(), chanq_links(nucleus_), [&](Byte entry) {
        requests.push_back(queued(entry));
        return false;
    });
    return requests;
}

ByteField ChannelScheduler::find_request(PubIndex pub, const Task& task, std::optional<Address> ccb) const {
    return find_link(nucleus_.pub(pub).queue(), chanq_links(nucleus_), [&](Byte entry) {
        const Queued request = queued(entry);
        return &request.task == &task && (!ccb || ccb == request.ccb.address());
    });
}

const devices::Device* ChannelScheduler::awaited_device(const Task& task, std::optional<Address> ccb) const {
    for (const PubIndex pub : nucleus_.pubs())
        if (find_request(pub, task, ccb).get() != no_entry)
            return device(pub);
    return nullptr;
}

bool ChannelScheduler::withdraw(PubIndex pub, const Task& task, std::optional<Address> ccb) {
    bool found = false;
    for (ByteField link = find_request(pub, task, ccb); link.get() != no_entry;
         link = find_request(pub, task, ccb)) {
        if (link.get() == nucleus_.pub(pub).queue().get()) {
            subchannels_[position_of(pub)].halt();
            system_.errors.withdraw(pub);
            release(pub);
        }
        dequeue(link);
        found = true;
    }
    start_next(pub);
    return found;
}

void ChannelScheduler::purge(const Task& task) {
    for (const PubIndex pub : nucleus_.pubs())
        withdraw(pub, task, std::nullopt);
}

void ChannelScheduler::halt(const Task& task, Ccb ccb) {
    if (const PubIndex pub = resolve(task, ccb.unit()); is_device(pub) && withdraw(pub, task, ccb.address()))
        post_ccb(ccb, {.next_ccw = ccb.ccw().get() + devices::Ccw::size});
}

void ChannelScheduler::dequeue(ByteField link) {
    const Byte entry = link.get();
    const Queued request = queued(entry);
    held_.erase(entry);
    nucleus_.lubid(entry).set(no_entry);
    nucleus_.reqid(entry).set(no_entry);
    nucleus_.tkreqid(entry).set(Pik{no_entry});
    move_entry(link, nucleus_.first_free_chanq(), chanq_links(nucleus_));
    request.task.wake(Awaited::own_requests);
    request.task.wake(Awaited::event);
    system_.announce(request.ccb.address());
    system_.wake_all(Awaited::channel_queue);
}

/// Puts first the first request that can go on, and says whether there is one.
bool ChannelScheduler::bring_forward(PubIndex pub) const {
    const ByteField head = nucleus_.pub(pub).queue();
    const ByteField link = find_link(head, chanq_links(nucleus_), [&](Byte entry) {
        const auto read = held_.find(entry);
        return read == held_.end() || read->second.question->reply();
    });
    if (link.get() == no_entry)
        return false;
    if (link.address() != head.address())
        move_entry(link, head, chanq_links(nucleus_));
    return true;
}

void ChannelScheduler::start_next(PubIndex pub) {
    const Pub block = nucleus_.pub(pub);
    while (!block.flags().test(Pub::busy) && bring_forward(pub)) {
        const auto [task, ccb] = running(pub);
        const auto substitute = substitute_cards(task, ccb.unit());
        if (substitute || !block.flags().test(Pub::end_of_job_read)) {
            const auto read = held_.find(block.queue().get());
            divert(pub, substitute, stand_in_for(task, ccb.unit()));
            system_.tape_statistics.retries(pub).set(0);
            progress_[position_of(pub)] = {};
            restart(pub, read == held_.end() ? ccb.ccw().get() : read->second.ccw);
            return;
        }
        task.post_cancel(reading_past_job());
        dequeue(block.queue());
    }
}

void ChannelScheduler::restart(PubIndex pub, Address ccw) {
    const Pub block = nucleus_.pub(pub);
    const Byte entry = block.queue().get();
    Task& task = queued(entry).task;
    const cpu::Key key = nucleus_.reqid(entry).test(request::key_zero) ? cpu::Key{0} : key_of(task.id);
    block.flags().turn_on(Pub::busy);
    progress_[position_of(pub)].readied = false;
    if (block.is_down())
        return queue_error(pub, {key, ccw + devices::Ccw::size}, 0, ErrorEntry::not_operational);

    devices::Device& target = *device(pub);
    if (sysgen::holds_volumes(target.device_class()) && !stand_in_for(task, queued(entry).ccb.unit())) {
        system_.volumes.supply(task, target);
        meter_mount(task.job(), target);
    }
    if (target.device_class() == sysgen::DeviceClass::console) {
        auto& console = static_cast<devices::Console&>(target);
        console.set_prefix(
            nucleus_.reqid(entry).test(request::no_console_prefix) ? "" : task.pib.prefix().get() + "  ");
        if (const auto read = held_.extract(entry))
            console.answer(read.mapped().question->reply().value());
    }
    system_.tape_statistics.count_start(pub, task.id);
    progress_[position_of(pub)].started = system_.clock.now();
    nucleus_.low_core().caw().set(std::uint32_t{static_cast<Byte>(key)} << 28 | ccw.value());
    progress_[position_of(pub)].metered = target.usage();
    subchannels_[position_of(pub)].start(
        nucleus_.reqid(entry).test(request::own_storage) ? own_storage() : system_.storage, ccw, key);
}

void ChannelScheduler::hold(PubIndex pub, Address ccw) {
    Task& task = running(pub).task;
    meter(task, pub);
    HeldRead& read = held_[nucleus_.pub(pub).queue().get()];
    read.ccw = ccw;
    read.question.emplace(system_.desk, task.id, [this, pub] { start_next(pub); });
    release(pub);
    start_next(pub);
}

void ChannelScheduler::interrupted(PubIndex pub, const devices::Csw& csw) {
    const Queued request = running(pub);
    const auto& [task, ccb] = request;
    const devices::Device& source = *device(pub);
    nucleus_.low_core().csw().set(csw.pack());
    meter(task, pub);

    const bool checked = (csw.unit & devices::unit_status::unit_check) != 0;
    const Byte sense = checked ? source.sense() : Byte{0};
    const bool failed = (checked && post_conditions(ccb, source)) ||
                        (csw.channel & ~devices::channel_status::incorrect_length) != 0;
    record(pub, request, csw, failed);
    if (checked)
        pass_sense(task, ccb, *device(pub));
    if (failed && !ccb.flags().test(Ccb::own_error_routine))
        return queue_error(pub, csw, sense, 0);
    // The program may deal with it, but cannot know the cause.
    if (auto failure = checked ? source.failure() : std::nullopt) {
        failure->severity = formats::Severity::warning;
        task.report(std::move(*failure));
    }
    complete(pub, csw);
}

void ChannelScheduler::record(PubIndex pub, const Queued& request, const devices::Csw& csw, bool failed) {
    const devices::Device& source = *device(pub);
    const bool checked = (csw.unit & devices::unit_status::unit_check) != 0;
    const Moment started = progress_[position_of(pub)].started;
    RequestLog& log = logs_[position_of(pub)];
    log.add({request.task.jit().name, request.ccb.unit(), source.command(), csw,
             checked ? source.sense_bytes() : devices::SenseBytes{}, failed, started,
             system_.clock.now() - started});
    if (system_.tracer)
        system_.trace(request.task, "I/O {}={} CSW {:016X} {}", request.ccb.unit().name(),
                      source.address().name(), csw.pack(), log.latest.back().outcome());
}

void ChannelScheduler::queue_error(PubIndex pub, const devices::Csw& csw, Byte sense, Byte flags) {
    if (!system_.errors.add(pub, csw, sense, flags))
        abandon(
            pub, csw,
            {CancelCode::error_queue_overflow,
             fmt::format("device {} failed while the error queue was full", device(pub)->address().name()),
             "answer the messages about the other devices"});
}

void ChannelScheduler::suspend(PubIndex pub, Address ccw) {
    if (progress_[position_of(pub)].readied)
        return restart(pub, ccw);
    nucleus_.pub(pub).flags().turn_on(Pub::intervention);
    progress_[position_of(pub)].ccw = ccw;
}

void ChannelScheduler::pass(PubIndex pub, const devices::Csw& csw) {
    if (!device(pub)->struck())
        return complete(pub, csw);
    device(pub)->mend();
    progress_[position_of(pub)].passed_status = csw.unit;
    restart(pub, csw.last_ccw());
}

void ChannelScheduler::abandon(PubIndex pub, const devices::Csw& csw, Termination cause) {
    const auto [task, ccb] = running(pub);
    ccb.flags().turn_on(Ccb::unrecoverable_error);
    task.post_cancel(std::move(cause));
    complete(pub, csw);
}

void ChannelScheduler::complete(PubIndex pub, const devices::Csw& csw) {
    const auto [task, ccb] = running(pub);
    devices::Device& source = *device(pub);
    post_ccb(ccb, csw);
    ccb.unit_status().turn_on(progress_[position_of(pub)].passed_status);
    source.mend_hard_fault(); // It lasts for one request.
    if (source.device_class() == sysgen::DeviceClass::reader && !source.struck())
        watch_job_stream(task, pub, ccb);
    release(pub);
    dequeue(nucleus_.pub(pub).queue());
    start_next(pub);
}

void ChannelScheduler::release(PubIndex pub) {
    divert(pub, nullptr, nullptr);
    nucleus_.pub(pub).flags().turn_off(Pub::busy | Pub::intervention);
}

void ChannelScheduler::became_ready(PubIndex pub) {
    const Pub block = nucleus_.pub(pub);
    progress_[position_of(pub)].readied = true;
    if (block.flags().test(Pub::intervention)) {
        block.flags().turn_off(Pub::intervention);
        restart(pub, progress_[position_of(pub)].ccw);
    }
    system_.wake_all(Awaited::cards);
}

void ChannelScheduler::meter(Task& task, PubIndex pub) {
    const devices::Device& source = *device(pub);
    meter_device(task, source, std::exchange(progress_[position_of(pub)].metered, source.usage()));
}

/// One channel program could otherwise write gigabytes, or run for hours. The supervisor's own are short.
bool ChannelScheduler::may_chain(PubIndex pub, std::uint32_t commands) {
    if (nucleus_.reqid(nucleus_.pub(pub).queue().get()).test(request::own_storage))
        return true;
    Task& task = running(pub).task;
    meter(task, pub);
    if (commands > 1) {
        system_.charge_time();
        meter_time(task.job());
    }
    std::optional<Termination> cause = due_cancellation(task);
    if (!cause)
        return true;
    task.job().cut_off = true;
    task.post_cancel(std::move(*cause));
    return false;
}

void ChannelScheduler::divert(PubIndex pub, std::shared_ptr<devices::CardStack> cards,
                              std::shared_ptr<formats::PackImage> pack) const {
    if (device(pub)->device_class() == sysgen::DeviceClass::reader)
        static_cast<devices::CardReader*>(device(pub))->divert(std::move(cards));
    else if (device(pub)->device_class() == sysgen::DeviceClass::disk)
        static_cast<devices::DiskDrive*>(device(pub))->divert(std::move(pack));
}

} // namespace deckhand::kernel

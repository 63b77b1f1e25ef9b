#include "kernel/track_hold.hpp"

#include "kernel/supervisor.hpp"

#include <algorithm>

namespace deckhand::kernel {
namespace {

struct Track {
    PubIndex pub;
    std::uint64_t address;
};

std::optional<Track> track_of(const Task& task, Ccb ccb) {
    const Supervisor& system = task.system;
    if (system.configuration.supervisor.track_holds == 0)
        cancel(CancelCode::illegal_svc, "this supervisor holds no tracks",
               "raise `track_holds` in the sysgen file's [supervisor]");
    const PubIndex pub = system.channels.resolve(task, ccb.unit());
    const devices::Device* drive = system.channels.device(pub);
    if (!drive || drive->device_class() != sysgen::DeviceClass::disk)
        return std::nullopt;
    const auto first = devices::Ccw::unpack(task.storage().view(ccb.ccw().get(), devices::Ccw::size));
    if (first.command != devices::command::seek)
        return std::nullopt;
    return Track{pub, TrackHold::TrackField(task.storage(), first.data).get()};
}

template <class Predicate>
std::optional<TrackHold> find_hold(const Task& task, Predicate wanted) {
    const std::vector<TrackHold> table = task.system.nucleus.track_holds();
    const auto found = std::ranges::find_if(table, wanted);
    return found == table.end() ? std::nullopt : std::optional(*found);
}

std::optional<TrackHold> hold_owned_by(const Task& task, Pik owner) {
    return find_hold(task, [&](TrackHold hold) { return hold.owner().get() == owner; });
}

std::optional<TrackHold> hold_on(const Task& task, Track track) {
    return find_hold(task, [&](TrackHold hold) {
        return hold.owner().get() != Pik::nobody && hold.pub().get() == track.pub &&
               hold.track().get() == track.address;
    });
}

void release_hold(const Task& task, TrackHold hold) {
    task.storage().fill(hold.address(), TrackHold::size, 0);
    task.system.wake_all(Awaited::track);
    task.system.wake_all(Awaited::hold_entry);
}

} // namespace

Routine<> hold_track(Task& task, Ccb ccb) {
    const std::optional<Track> track = track_of(task, ccb);
    while (track) {
        if (const auto held = hold_on(task, *track); held && held->owner().get() != task.pik) {
            refuse_deadlock(task, {Awaited::track, held->address()});
            co_await task.wait(Awaited::track, held->address());
        } else if (held) {
            if (held->repeats().get() >= TrackHold::most_repeats)
                cancel(CancelCode::illegal_svc, "a task may hold one track only 16 times over",
                       "FREE it after each hold");
            held->repeats().set(held->repeats().get() + 1);
            break;
        } else if (const auto free = hold_owned_by(task, Pik::nobody)) {
            free->pub().set(track->pub);
            free->ccb().set(ccb.address());
            free->track().set(track->address);
            free->owner().set(task.pik);
            break;
        } else {
            refuse_deadlock(task, {Awaited::hold_entry});
            co_await task.wait(Awaited::hold_entry);
        }
    }
}

void free_track(Task& task, Ccb ccb) {
    const std::optional<Track> track = track_of(task, ccb);
    const auto held = track ? hold_on(task, *track) : std::nullopt;
    if (!held || held->owner().get() != task.pik)
        cancel(CancelCode::illegal_svc, "FREE names a track that the task does not hold",
               "the CCB's first CCW must be the seek with which it was held");
    if (held->repeats().get() == 0)
        release_hold(task, *held);
    else
        held->repeats().set(held->repeats().get() - 1);
}

bool holds_tracks(const Task& task) {
    return hold_owned_by(task, task.pik).has_value();
}

void free_tracks(const Task& task) {
    while (const auto held = hold_owned_by(task, task.pik))
        release_hold(task, *held);
}

} // namespace deckhand::kernel

// What an access method is, and the help that they all share.
#pragma once

#include "kernel/iocs/dtf.hpp"
#include "kernel/task.hpp"

namespace deckhand::kernel::iocs {

/// How an error routine has sent a macro back: the slots from entry::skip on.
enum class Resumption { none, skip, ignore, retry };

/// One imperative macro, on its way through an access method.
class Call {
public:
    Call(Task& task, Dtf dtf, std::string_view module_name);

    Resumption resumption = Resumption::none;

    Task& task() const { return *task_; }

    template <class View>
    View dtf() const {
        return dtf_.at<View>(0);
    }

    std::uint32_t& gr(std::uint32_t number) const { return task_->state.gr[number]; }
    Address work_area() const { return Address(gr(0)); }
    bool asa_characters() const { return asa_characters_; }

    /// Whether the file's unit is assigned IGN.
    bool ignored() const;

    /// Runs the channel program at `ccw`, through the DTF's CCB, and waits for it.
    Routine<> perform(CcwView ccw) const;

    /// Copies a record for the program, which must be able to store at `to` itself.
    void move(Address to, Address from, std::uint32_t length) const;

    /// The same for bytes from elsewhere. `what` names the place.
    void store(Address to, ByteView bytes, std::string_view what = "work area or I/O area") const;

    /// Points IOREG, if the file has one, at a record.
    void point(RegisterInstruction ioreg, Address record) const;

    /// Returns to a routine of the program's, instead of to the macro.
    void exit_to(Address routine) const { task_->state.psw.address = routine; }

    /// The same for EOFADDR. Cancels the task if the file has none.
    void reach_end_of_file(Address routine) const;

    /// The same for a bad block, which it finds at register 1. By register 14 it can have the macro go on.
    void enter_error_routine(Address routine, Address block) const;

private:
    Task* task_;
    Dtf dtf_;
    bool asa_characters_;
};

using Operation = Routine<> (*)(Call);

/// What a slot of a logic module's branch vector does.
struct Entry {
    std::uint32_t offset = 0;
    Operation operation = nullptr;
};

// The offsets that the sequential methods share.
namespace entry {
inline constexpr std::uint32_t control = 0;
inline constexpr std::uint32_t test_overflow = 4;
inline constexpr std::uint32_t release = 4;
inline constexpr std::uint32_t get = 8;
inline constexpr std::uint32_t put = 12;
inline constexpr std::uint32_t end_volume = 16;
inline constexpr std::uint32_t truncate = 20;
/// Where an error routine returns.
inline constexpr std::uint32_t skip = 24;
} // namespace entry

using Entries = std::array<Entry, 10>;
/// Offsets of a DTF's own three-byte address constants, for OPENR; zero ends them.
using AddressConstants = std::array<std::uint32_t, 24>;

/// For a stacker to choose, or a seek to start early.
Routine<> do_nothing(Call call);

template <sysgen::DeviceClass Wanted>
constexpr bool is_of_class(sysgen::DeviceClass device) {
    return device == Wanted;
}

struct AccessMethod {
    DtfType type;
    std::string_view name;
    std::uint32_t dtf_size;
    AddressConstants address_constants;
    bool (*suits)(sysgen::DeviceClass device);
    /// Readies the file, setting the program's registers in its save area.
    void (*open)(Dtf dtf, SaveArea program) = nullptr;
    /// For a file that has labels: the transients that $$BOPEN and $$BCLOSE leave it to.
    std::string_view open_phase, close_phase;
    Entries entries;
    /// If the type alone does not tell.
    bool (*describes)(Dtf dtf) = nullptr;
    /// As `open`, for a file of blocks.
    void (*ready)(Task& task, Dtf dtf) = nullptr;
    /// The address constants that have no fixed offset.
    std::vector<std::uint32_t> (*other_constants)(const Task& task, Dtf dtf) = nullptr;
};

extern const AccessMethod reader_method;
extern const AccessMethod punch_method;
extern const AccessMethod printer_method;
extern const AccessMethod console_method;
extern const AccessMethod independent_method;
extern const AccessMethod tape_work_method;
extern const AccessMethod disk_work_method;
/// DTFMT and DTFSD for data, and DTFPH.
extern const std::span<const AccessMethod> sequential_methods;
extern const AccessMethod direct_method;
/// One for each IOROUT.
extern const std::array<AccessMethod, 4> indexed_methods;
/// DTFCP, short and long, for input and for output.
extern const std::array<AccessMethod, 4> compiler_methods;

/// Cancels the task unless this much of the DTF is in its own storage.
void require_own(const Task& task, Dtf dtf, std::uint32_t size);

/// Cancels the task unless this is a DTF that we know, in the task's own storage.
const AccessMethod& access_method_of(const Task& task, Dtf dtf);

/// Exchanges two I/O areas, and returns the one that `first` held.
Address swap_areas(AddressField first, AddressField second);

} // namespace deckhand::kernel::iocs

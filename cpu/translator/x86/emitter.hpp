// What each instruction's translation is written with: guest registers, storage operands and ways onward.
#pragma once

#include "cpu/translator/plan.hpp"
#include "cpu/translator/x86/gateway.hpp"

#include <deque>
#include <functional>
#include <optional>

namespace deckhand::cpu::translator::x86 {

/// A guest address: known now, or else in a host register when the code runs.
struct Place {
    std::optional<Address> fixed;
    Gp holder; ///< Until the place has been checked or `masked`, its left byte may hold anything.
    /// With this, the holder is a general register's home and may not be changed. The address is their sum.
    std::optional<Address> beyond;
    Gp scratch; ///< Where the sum may be put.

    /// What there is to the address besides the holder.
    std::int32_t known_part() const {
        return static_cast<std::int32_t>(fixed.value_or(beyond.value_or(Address())).value());
    }

    /// The storage there, which must have been checked.
    Mem at(std::uint32_t offset, std::uint32_t size) const {
        const std::int32_t displacement = known_part() + static_cast<std::int32_t>(offset);
        return fixed ? ptr(storage_base, displacement, size)
                     : ptr(storage_base, holder.r64(), 0, displacement, size);
    }
};

/// The instruction being translated.
struct Current {
    const Node* node = nullptr;
    Address next;
    interpreter::Instruction fields{}; ///< Under EX, those of its subject.
    Text varying = 0;
    std::optional<unsigned> modifier; ///< The register that EX ORs into the second byte.
    bool is_code_seen = true; ///< False if the condition code is set again before anything could see it.
    bool follows_comparison = false;
    bool goes_on = true;
    std::optional<Address> onward;   ///< Where it goes instead. The jump is left to whatever is emitted next.
    std::optional<Address> expected; ///< The one target worth guessing, for a return that has been inlined.

    bool second_byte_varies() const { return (varying & field::second_byte) != 0 || modifier; }
};

/// What holds at a point in the code.
struct Point {
    Facts facts;
    std::int32_t unpaid = 0; ///< Work since the fuel was last charged.
    RegisterSet unsaved = 0; ///< These may be newer in their homes than in the core.
    bool has_compared =
        false; ///< The host's flags are a signed comparison of the witness with zero, and not code 3.
};

class Emitter : public Assembler {
public:
    struct Task {
        const Plan& plan;
        Region& region;
        const Gateway& gateway;
    };

    Emitter(asmjit::CodeHolder& holder, interpreter::Core& core, Extensions extensions, const Task& task);

    const Plan& plan;
    Region& region;
    const Gateway& gateway;
    Current current;
    Point point;

    const interpreter::Instruction* operator->() const { return &current.fields; }

    // General registers, in registers.cpp. None of these changes the host's flags.

    /// Its home, or else `scratch` with its value. To change either calls for `write`.
    Gp read(unsigned number, const Gp& scratch);
    void read_into(const Gp& to, unsigned number);
    /// Where best to put a new value for it.
    Gp home_or(unsigned number, const Gp& scratch) const { return homes_[number].value_or(scratch.r32()); }
    void write(unsigned number, const Gp& value, std::optional<Address> known = std::nullopt);
    /// Replaces some of its bits with a value that has no others on. This one changes EAX and the flags.
    void insert(unsigned number, const Gp& value, std::uint32_t bits);
    void save_homes(std::size_t from = 0);
    void reload_homes(std::size_t from = 0);

    /// Ends a comparison, whose first operand is in the witness. Neither has more than 63 bits.
    void compare_witness(const asmjit::Operand& second) {
        emit(Inst::kIdSub, witness, second);
        point.has_compared = true;
    }

    /// Calls a C++ function, whose first argument has been put in RAX rather than RDI.
    template <class Function>
    void call_routine(Function* function) {
        save_homes(lasting_homes);
        mov(rdi, rax);
        call_host(function);
        reload_homes(lasting_homes);
    }

    // Storage operands, in operands.cpp. They may change RCX.

    Place first_address(const Gp& holder = esi);
    Place second_address(const Gp& holder = edx);
    Place indexed_address(const Gp& holder = esi);
    Place masked(Place place);
    void load_second_byte(const Gp& to);

    /// Puts the guest address, or the host's, in a register. The place must have been checked or masked.
    void load_address(const Gp& to, const Place& place);
    void load_pointer(const Gp& to, const Place& place);

    /// A big-endian field of 1 to 8 bytes. Storing changes the value's register.
    void load_field(const Gp& to, const Place& place, std::uint32_t offset, std::uint32_t length);
    void store_field(const Place& place, std::uint32_t offset, std::uint32_t length, const Gp& value);

    // Checks, in access_checks.cpp. They may change RAX, RCX and XMM0-1.

    // Each takes the detour unless its operand is ordinary.
    Place readable(Place place, std::uint32_t length);
    Place writable(Place place, std::uint32_t length);

    /// How far the first operand of an SS instruction is after the second, if that is always the same.
    std::optional<std::int32_t> distance(const Place& first, const Place& second) const;
    void detour_if_distance(const Place& first, const Place& second, std::int32_t least, std::int32_t most);

    // Control, in control.cpp.

    /// Has the interpreter run this instruction instead. No register or storage may have changed, nor the
    /// witness, unless the instruction is by now sure to set the code.
    Label detour();
    /// The same, always. It will change no general registers but these.
    void interpret(RegisterSet changes);
    void add_work(std::uint32_t work);
    void add_work(const Gp& work);
    void end_instruction();

    /// Charges the fuel for all but so much, and leaves the host's flags alone.
    void leave_unpaid(std::int32_t work);
    /// Charges the fuel. If it has run out, the interpreter takes the branch, and may end the slice.
    void pay_to_turn_back();

    /// Leaves the region for `address` unless the facts are so. They are then known.
    void require(const Facts& wanted, Address address);
    void check(const Facts& wanted, RegisterSet registers, const Label& otherwise);
    Label exit_to(Address address);

    /// Control may have fallen through, from a point that has been made to `conform`.
    void bind_label(const Node& node);
    /// Makes the present point what the label takes for granted, or else leaves the region.
    void conform(const Node& node);
    void go_to(Address target);
    void go_to_if(CondCode condition, Address target);
    void go_to(const Place& target);
    /// The same, but if one target is much the likeliest it is made the instruction's `onward`.
    void leave_for(const Place& target);

    /// Emits something after the region's main line, as of the present point.
    Label out_of_line(std::function<void()> emit);
    void finish();

private:
    struct Aside {
        Label label;
        Point point;
        std::function<void()> emit;
    };

    struct OpenDetour {
        Detour* record;
        Label start;
        Label rejoin;
    };

    /// The first way to a label decides what is unpaid there, so most branches forward charge nothing.
    struct Arrival {
        Label label;
        std::optional<std::int32_t> unpaid;
    };

    /// Storage that the region's key may store in, all of it.
    struct Window {
        std::uint32_t first = 0;
        std::uint32_t size = 0;
    };

    void assign_homes();
    RegisterSet housed(std::size_t from) const;
    Place locate(const Gp& holder, unsigned base, unsigned index, std::uint32_t displacement,
                 std::optional<std::uint32_t> varying_at);
    static Window find_window(const Storage& storage, Storage::KeySet key);
    Label unless_tagged(const Place& place);
    void detour_if_outside(const Place& place, const std::function<void()>& compare);
    Mem in_code_map(const Byte* table) const;
    void test_marks_of(const Place& place, std::uint32_t length, const Mem& first, const Label& if_decoded);
    void test_marks(const Mem& first, std::uint32_t count, const Label& if_decoded);
    Arrival& arrival_at(const Node& node);
    void settle_for(const Node& node);
    void pay();
    void prepare_to_leave();
    void look_up(const Gp& target);
    Detour& new_detour();
    void call_interpreter(const Detour& record);

    std::array<std::optional<Gp>, register_count> homes_;
    std::optional<Window> window_;
    std::vector<Arrival> arrivals_; ///< In step with the nodes.
    std::deque<Aside> asides_;
    std::optional<OpenDetour> open_detour_;
    Detour* interpreted_ = nullptr;
    Label interpreter_; ///< A subroutine of the region's, as it reloads the homes.
};

inline bool may_interrupt_for_overflow(const Emitter& e) {
    return (e.plan.mode.program_mask & program_mask::fixed_point_overflow) != 0;
}

/// Of an SS instruction that has one length.
inline std::uint32_t field_length(const Emitter& e) {
    return e->immediate + 1U;
}

/// Of an SS instruction that has two.
struct Lengths {
    explicit Lengths(const Emitter& e) : first(e->r1 + 1U), second(e->r2 + 1U) {}

    /// The distance at which the fields' right ends meet.
    std::int32_t aligned() const { return static_cast<std::int32_t>(second - first); }
    /// The least at which they overlap.
    std::int32_t touching() const { return 1 - static_cast<std::int32_t>(first); }

    std::uint32_t first;
    std::uint32_t second;
};

/// Calls `visit(offset, size)` for pieces of a field, each a power of two and the largest first. Whatever
/// stores a field and whatever loads it cut it alike, so that the host can forward the one to the other.
template <class Visit>
void for_each_piece(std::uint32_t length, std::uint32_t largest, Visit visit) {
    for (std::uint32_t offset = 0, size = 0; offset < length; offset += size) {
        size = std::min(largest, std::bit_floor(length - offset));
        visit(offset, size);
    }
}

} // namespace deckhand::cpu::translator::x86

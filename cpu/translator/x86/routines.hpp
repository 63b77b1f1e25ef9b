// Calls to the arithmetic that the interpreter uses too. Each is built twice, and the host picks.
#pragma once

#include "cpu/translator/x86/emitter.hpp"

namespace deckhand::cpu::translator::x86 {

/// Returned in RAX and RDX.
struct Outcome {
    std::uint64_t value = 0;
    Witness witness = 0;

    /// For an exception, or anything else that the interpreter had better see to.
    static constexpr Witness unusual = witnesses[overflow_code];
};

template <auto Function>
struct Builds;

template <class Result, class... Arguments, Result (*Function)(Arguments...)>
struct Builds<Function> {
    [[gnu::flatten]] static Result plain(Arguments... arguments) noexcept { return Function(arguments...); }
    [[gnu::flatten, gnu::target("bmi,bmi2,lzcnt")]] static Result extended(Arguments... arguments) noexcept {
        return Function(arguments...);
    }
};

/// The arguments are in RAX, RSI, RDX and RCX.
template <auto Function>
void call_best(Emitter& e) {
    e.call_routine(e.extensions().bit_manipulation ? Builds<Function>::extended : Builds<Function>::plain);
}

template <auto Function>
void call_for_outcome(Emitter& e, const Label& if_unusual) {
    call_best<Function>(e);
    e.cmp(rdx, witness_in_frame(overflow_code));
    e.je(if_unusual);
}

/// Emits `general()`. If there is a shortcut it goes out of line, and `shortcut(otherwise)` takes its place.
template <class General, class Shortcut>
void with_shortcut(Emitter& e, bool has_shortcut, General general, Shortcut shortcut) {
    if (!has_shortcut)
        return general();
    const Label done = e.newLabel();
    shortcut(e.out_of_line([&e, general, done] {
        general();
        e.jmp(done);
    }));
    e.bind(done);
}

/// Keeps an operand's address, if it is in ESI, across a call.
class SavedPlace {
public:
    SavedPlace(Emitter& e, const Place& place) : e_(e), place_(place) {
        if (!place.fixed && !place.beyond)
            e.mov(in_frame(offsetof(Frame, saved_address)), rsi);
    }

    Place restore() const {
        if (!place_.fixed && !place_.beyond)
            e_.mov(rsi, in_frame(offsetof(Frame, saved_address)));
        return place_;
    }

private:
    Emitter& e_;
    Place place_;
};

} // namespace deckhand::cpu::translator::x86

#include "tests/cpu/latitude.hpp"

#include <algorithm>
#include <array>

namespace deckhand::cpu::reference {
namespace {

using enum ProgramException;

bool is_one_of(const Disagreement& about, std::initializer_list<std::string_view> mnemonics) {
    return std::ranges::find(mnemonics, about.opcode.mnemonic) != mnemonics.end();
}

ProgramException exception_in(const Snapshot& snapshot) {
    return snapshot.reason == Stop::Reason::program_check
               ? ProgramException{snapshot.state.psw.interruption_code}
               : none;
}

bool is_access_exception(const Snapshot& snapshot) {
    return exception_in(snapshot) == addressing || exception_in(snapshot) == protection;
}

bool is_edit(const Disagreement& about) {
    return is_one_of(about, {"ED", "EDMK"});
}

void disregard_outcome(const Disagreement&, Snapshot& snapshot) {
    snapshot.reason = Stop::Reason::budget;
    snapshot.state.psw = {};
}

struct Latitude {
    std::string_view reason;
    bool (*applies)(const Disagreement&);
    /// Blanks out what may differ. Everything else must still agree.
    void (*disregard)(const Disagreement&, Snapshot&);
};

constexpr auto latitudes = std::to_array<Latitude>({
    {"Hercules gives the ILC of the target of EX after a program check; it should be EX's own, 2",
     [](const Disagreement& about) {
         return about.trial.is_under_execute() && exception_in(about.ours) != none &&
                about.ours.state.psw.ilc == 2;
     },
     [](const Disagreement&, Snapshot& snapshot) { snapshot.state.psw.ilc = 0; }},

    {"the model may lack direct control, and then WRD and RDD are operation exceptions",
     [](const Disagreement& about) {
         return is_one_of(about, {"WRD", "RDD"}) && exception_in(about.ours) == privileged_operation &&
                exception_in(about.theirs) == operation;
     },
     [](const Disagreement&, Snapshot& snapshot) { snapshot.state.psw.interruption_code = 0; }},

    {"ED and EDMK may report either of a protected pattern and an invalid digit",
     [](const Disagreement& about) {
         return is_edit(about) && is_access_exception(about.ours) && exception_in(about.theirs) == data;
     },
     [](const Disagreement&, Snapshot& snapshot) { snapshot.state.psw.interruption_code = 0; }},

    {"an exception terminates ED and EDMK, leaving the pattern and register 1 unpredictable",
     [](const Disagreement& about) { return is_edit(about) && exception_in(about.ours) != none; },
     [](const Disagreement&, Snapshot& snapshot) {
         snapshot.window.clear();
         snapshot.state.gr[1] &= ~Address::mask;
     }},

    {"ED and EDMK are unpredictable when the source overlaps the pattern",
     [](const Disagreement& about) {
         const std::uint32_t length = about.trial.instruction[1] + 1U;
         const Address pattern = about.trial.first_operand;
         const Address source = about.trial.second_operand;
         return is_edit(about) && std::min(pattern - source, source - pattern) < length;
     },
     [](const Disagreement& about, Snapshot& snapshot) {
         disregard_outcome(about, snapshot);
         snapshot.window.clear();
         snapshot.state.gr[1] &= ~Address::mask;
     }},

    {"CLM may or may not need the bytes after the first difference",
     [](const Disagreement& about) {
         return is_one_of(about, {"CLM"}) && exception_in(about.ours) == addressing &&
                exception_in(about.theirs) == none && about.theirs.state.psw.condition_code != 0;
     },
     disregard_outcome},

    {"after an access exception in MVCL or CLCL, the code is unpredictable and the top bytes may be cleared",
     [](const Disagreement& about) {
         return is_one_of(about, {"MVCL", "CLCL"}) && is_access_exception(about.ours);
     },
     [](const Disagreement& about, Snapshot& snapshot) {
         snapshot.state.psw.condition_code = 0;
         snapshot.state.gr[about.trial.instruction[1] >> 4] &= Address::mask;
         snapshot.state.gr[about.trial.instruction[1] & 0xF] &= Address::mask;
     }},
});

} // namespace

std::optional<std::string_view> excuse(const Disagreement& disagreement) {
    Snapshot ours = disagreement.ours;
    Snapshot theirs = disagreement.theirs;
    for (const Latitude& latitude : latitudes) {
        if (!latitude.applies(disagreement))
            continue;
        latitude.disregard(disagreement, ours);
        latitude.disregard(disagreement, theirs);
        if (ours == theirs)
            return latitude.reason;
    }
    return std::nullopt;
}

bool crashes_hercules(const Opcode& opcode, const Trial& trial) {
    // Hercules 3.13 hands the most negative dividend to the host, which traps if the divisor is -1.
    if (opcode.mnemonic == "D" || opcode.mnemonic == "DR") {
        const unsigned even = trial.instruction[1] >> 4 & 0xE;
        return trial.before.state.gr[even] == 0x8000'0000 && trial.before.state.gr[even + 1] == 0;
    }
    // It finds the right end of these operands without wrapping, and reads outside its storage.
    if (opcode.mnemonic != "PACK" && opcode.mnemonic != "UNPK" && opcode.mnemonic != "MVO")
        return false;
    const auto wraps = [](Address first, unsigned length_code) { return first + length_code < first; };
    return wraps(trial.first_operand, trial.instruction[1] >> 4) ||
           wraps(trial.second_operand, trial.instruction[1] & 0xFU);
}

} // namespace deckhand::cpu::reference

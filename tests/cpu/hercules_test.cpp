// Random trials of every instruction, run here and on Hercules.
//
// DECKHAND_CPU_SEEDS=n repeats the comparison with n seeds rather than two.
#include "cpu/disassembler.hpp"
#include "tests/cpu/engines.hpp"
#include "tests/cpu/latitude.hpp"
#include "tests/cpu/trial_generator.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

namespace deckhand::cpu::reference {
namespace {

std::string describe_difference(const Trial& trial, const Snapshot& ours, const Snapshot& theirs) {
    const Snapshot& before = trial.before;
    std::string text = fmt::format("{}{}, operands at {:06X} and {:06X}\n", disassemble(trial.instruction),
                                   trial.is_under_execute() ? " under EX" : "", trial.first_operand.value(),
                                   trial.second_operand.value());
    const auto row = [&](const std::string& what, auto was, auto here, auto there) {
        text += fmt::format("  {:6} was {:X}, here {:X}, Hercules {:X}\n", what, was, here, there);
    };
    row("PSW", before.state.psw.pack(), ours.state.psw.pack(), theirs.state.psw.pack());
    for (std::size_t at = 0; at < ours.state.gr.size(); ++at)
        if (ours.state.gr[at] != theirs.state.gr[at])
            row(fmt::format("GR{}", at), before.state.gr[at], ours.state.gr[at], theirs.state.gr[at]);
    for (std::size_t at = 0; at < ours.state.fr.size() && ours.state.fr != theirs.state.fr; ++at)
        row(fmt::format("FR{}", 2 * at), before.state.fr[at], ours.state.fr[at], theirs.state.fr[at]);
    const auto at = static_cast<std::uint32_t>(std::ranges::mismatch(ours.window, theirs.window).in1 -
                                               ours.window.begin());
    if (at < ours.window.size()) {
        const auto from_there = [at](const Snapshot& snapshot) {
            const ByteView rest = ByteView(snapshot.window).subspan(at);
            return fmt::format("{:02X}", fmt::join(rest.first(std::min<std::size_t>(rest.size(), 16)), ""));
        };
        text += fmt::format("  {:06X} was {}, here {}, Hercules {}\n", (trial.window_address + at).value(),
                            from_there(before), from_there(ours), from_there(theirs));
    }
    return text;
}

/// What STCK stored on Hercules, for our clock to repeat.
std::uint64_t stored_time(const Trial& trial, const Snapshot& theirs) {
    const std::uint32_t at = trial.first_operand - trial.window_address;
    return at + 8 <= theirs.window.size()
               ? read_big_endian<std::uint64_t>(ByteView(theirs.window).subspan(at, 8))
               : 0;
}

class Comparison {
public:
    explicit Comparison(std::uint32_t storage_size)
        : storage_size_(storage_size),
          machine_(storage_size, interpreting.engine), translating_{{{storage_size, eager.engine},
                                                                     {storage_size, eager_and_wary.engine}}} {
    }

    void run_batch(std::uint64_t seed) {
        Dice dice(seed ^ storage_size_);
        std::vector<Trial> trials;
        for (bool first_round = true; trials.size() + opcodes().size() <= batch_capacity(storage_size_);
             first_round = false)
            for (const Opcode& opcode : opcodes())
                if (!opcode.privileged || first_round)
                    if (Trial trial = generate_trial(opcode, storage_size_, dice);
                        !crashes_hercules(opcode, trial))
                        trials.push_back(std::move(trial));

        const std::vector<Snapshot> outcomes = run_trials_on_hercules(trials, storage_size_);
        for (std::size_t at = 0; at < trials.size(); ++at)
            compare(trials[at], outcomes[at]);
    }

    /// Guards against a generator that has stopped reaching what it is meant to.
    void expect_coverage() const {
        for (const Opcode& opcode : opcodes()) {
            // EX's own row is EX of an EX, which cannot complete.
            const bool can_complete = !opcode.privileged && opcode.mnemonic != "EX";
            EXPECT_EQ(completed_.contains(&opcode), can_complete) << opcode.mnemonic;
            EXPECT_EQ(completed_under_execute_.contains(&opcode), can_complete) << opcode.mnemonic;
        }
        for (std::uint16_t code = 1; code <= 0xF; ++code) {
            const ProgramException exception{code};
            const bool impossible =
                exception == ProgramException::operation ||
                (exception == ProgramException::addressing && storage_size_ == Address::space);
            EXPECT_TRUE(impossible || exceptions_.contains(exception)) << name(exception);
        }
        for (const TrialMachine& other : translating_)
            EXPECT_EQ(other.translated() >= compared_, has_translator());
        std::size_t excused = 0;
        for (const auto& [reason, count] : excused_) {
            fmt::print("{:6} excused: {}\n", count, reason);
            excused += count;
        }
        fmt::print("{:6} compared\n", compared_);
        EXPECT_LT(excused, compared_ / 50);
    }

private:
    void compare(const Trial& trial, const Snapshot& theirs) {
        const Opcode* const opcode = find_opcode(trial.instruction[0], trial.instruction[1]);
        const Snapshot ours = machine_.run(trial, TrialMachine::Mode::blocks, stored_time(trial, theirs));
        const Snapshot stepped =
            machine_.run(trial, TrialMachine::Mode::single_steps, stored_time(trial, theirs));
        EXPECT_TRUE(ours == stepped) << "stepping differs: " << describe_difference(trial, stepped, theirs);
        for (TrialMachine& other : translating_) {
            const Snapshot translated =
                other.run(trial, TrialMachine::Mode::blocks, stored_time(trial, theirs));
            if (translated != ours && ++failures_[opcode] <= 3)
                ADD_FAILURE() << "translation differs: " << describe_difference(trial, translated, theirs);
        }
        ++compared_;

        if (ours != theirs) {
            if (const auto reason = excuse({*opcode, trial, ours, theirs}))
                ++excused_[*reason];
            else if (++failures_[opcode] <= 3)
                ADD_FAILURE() << describe_difference(trial, ours, theirs);
        } else if (theirs.reason == Stop::Reason::program_check) {
            exceptions_.insert(ProgramException{theirs.state.psw.interruption_code});
        } else {
            (trial.is_under_execute() ? completed_under_execute_ : completed_).insert(opcode);
        }
    }

    std::uint32_t storage_size_;
    TrialMachine machine_;
    std::array<TrialMachine, 2> translating_;
    std::size_t compared_ = 0;
    std::set<const Opcode*> completed_;
    std::set<const Opcode*> completed_under_execute_;
    std::set<ProgramException> exceptions_;
    std::map<const Opcode*, int> failures_;
    std::map<std::string_view, std::size_t> excused_;
};

void compare_with_hercules(std::uint32_t storage_size) {
    const char* const seeds = std::getenv("DECKHAND_CPU_SEEDS");
    Comparison comparison(storage_size);
    for (std::uint64_t seed = 0; seed < (seeds == nullptr ? 2 : std::stoull(seeds)); ++seed)
        comparison.run_batch(370 + seed);
    comparison.expect_coverage();
}

TEST(Hercules, AgreesWhereStorageEnds) {
    compare_with_hercules(15 << 20);
}

TEST(Hercules, AgreesWhereStorageWraps) {
    compare_with_hercules(Address::space);
}

} // namespace
} // namespace deckhand::cpu::reference

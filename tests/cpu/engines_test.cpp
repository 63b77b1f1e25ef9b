// Random programs on the translator and on the interpreter, which must agree after every slice.
//
// DECKHAND_CPU_SEEDS=n runs n times as many.
#include "tests/cpu/machine.hpp"
#include "tests/cpu/program_generator.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace deckhand::cpu::reference {
namespace {

constexpr std::uint32_t rival_storage = 0x8000;
constexpr Key partition_key{3};

class Rivals {
public:
    Rivals(const Engine& engine, std::uint64_t seed)
        : dice_(seed), machines_{Machine(rival_storage, interpreting.engine),
                                 Machine(rival_storage, engine)} {}

    /// As FETCH does, perhaps over the last program.
    void load() {
        const Bytes text = generate_program(dice_);
        size_ = static_cast<std::uint32_t>(text.size());
        origin_ = Address(dice_.one_of({0x2000U, 0x2000U, 0x27F0U, rival_storage - size_}));
        for (Machine& machine : machines_)
            machine.storage.write(origin_, text);
        if (dice_.one_in(4))
            set_keys(Address(0x2000), rival_storage - 0x2000, partition_key);
        restart();
    }

    void run_slice() {
        interfere();
        const std::uint64_t budget = dice_.one_of({1U, 7U, 100U, 3000U, 3000U});
        auto& [theirs, ours] = machines_;
        const Psw first = theirs.state.psw;
        const Stop expected = theirs.cpu.run(theirs.state, budget);
        const Stop stop = ours.cpu.run(ours.state, budget);
        instructions += stop.instructions;
        translated += stop.translated;
        checks += stop.reason == Stop::Reason::program_check;

        const auto seen = [](const Stop& each, const State& state) {
            return std::tuple(each.reason, each.instructions, each.work, state.psw.pack(), state.gr,
                              state.fr);
        };
        ASSERT_EQ(seen(stop, ours.state), seen(expected, theirs.state))
            << "from " << std::hex << first.pack();
        ASSERT_TRUE(std::ranges::equal(ours.storage.view(Address(), rival_storage),
                                       theirs.storage.view(Address(), rival_storage)));
    }

    std::uint64_t instructions = 0;
    std::uint64_t translated = 0;
    std::uint64_t checks = 0;

private:
    void restart() {
        State state{.psw = {.key = dice_.one_in(2) ? partition_key : Key{}, .address = origin_}};
        state.psw.program_mask = dice_.one_in(4) ? dice_.byte() & 0xF : 0;
        std::ranges::generate(state.gr, [&] { return dice_.integer(); });
        std::ranges::generate(state.fr, [&] { return dice_.floating(); });
        for (Machine& machine : machines_)
            machine.state = state;
    }

    void set_keys(Address first, std::uint32_t length, Key key) {
        for (Machine& machine : machines_)
            machine.storage.set_key(first, length, key);
    }

    /// Does what a supervisor or a channel might between slices.
    void interfere() {
        if (machines_[0].state.psw.address - origin_ >= size_ || dice_.one_in(100))
            restart();
        if (dice_.one_in(1000))
            set_keys(origin_ + dice_.below(size_), 1, dice_.one_in(2) ? partition_key : Key{5});
        if (dice_.one_in(200)) {
            const Address address = origin_ + dice_.below(0x100);
            const auto value =
                static_cast<Byte>(machines_[0].storage.view(address, 1)[0] ^ 1U << dice_.below(8));
            for (Machine& machine : machines_)
                machine.storage.fill(address, 1, value);
        }
    }

    Dice dice_;
    std::array<Machine, 2> machines_;
    Address origin_;
    std::uint32_t size_ = 0;
};

class Engines : public testing::TestWithParam<NamedEngine> {};

TEST_P(Engines, AgreeWithTheInterpreterOnRandomPrograms) {
    const char* const seeds = std::getenv("DECKHAND_CPU_SEEDS");
    const std::uint64_t programs = 100 * (seeds == nullptr ? 1 : std::stoull(seeds));
    Rivals rivals(GetParam().engine, GetParam().name.size());
    for (std::uint64_t number = 0; number < programs; ++number) {
        rivals.load();
        for (int slice = 0; slice < 400; ++slice)
            ASSERT_NO_FATAL_FAILURE(rivals.run_slice()) << "program " << number << ", slice " << slice;
    }
    fmt::print("{} instructions, {} translated, {} program checks\n", rivals.instructions, rivals.translated,
               rivals.checks);
    EXPECT_GT(rivals.instructions, 10'000 * programs) << "the programs hardly run";
    EXPECT_GT(rivals.checks, 10 * programs);
    EXPECT_EQ(rivals.translated > rivals.instructions / 4, has_translator());
}

INSTANTIATE_TEST_SUITE_P(Each, Engines,
                         testing::Values(as_shipped, recording, cramped, eager, eager_and_wary),
                         testing::PrintToStringParamName());

} // namespace
} // namespace deckhand::cpu::reference

// Random programs that branch into themselves and store all over themselves. Run as decoded blocks, they must
// do just what they do when every instruction is read from storage; and none may harm the host.
#include "tests/cpu/dice.hpp"
#include "tests/cpu/machine.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace deckhand::cpu::reference {
namespace {

constexpr std::uint32_t jumble_size = 256;
constexpr unsigned jumble_base = 12;

/// Instructions whose operands mostly lie among them.
Bytes make_jumble(Dice& dice) {
    Bytes text;
    while (text.size() < jumble_size) {
        const Opcode& opcode =
            dice.one_in(2) ? opcodes()[dice.below(opcodes().size())]
                           : *find_opcode(dice.one_of({"BC", "BCT", "STC", "XI", "MVC", "EX", "LA", "AR"}));
        text.push_back(opcode.first_byte());
        text.push_back(dice.byte() & dice.one_of<Byte>({0xFF, 0x66, 0x70, 0x03, 0x03}));
        for (std::uint32_t at = 2; at < opcode.length(); at += 2) {
            text.push_back(dice.one_in(16) ? dice.byte() : jumble_base << 4);
            text.push_back(dice.byte() & (dice.one_in(4) ? 0xFF : 0xFE));
        }
    }
    text.resize(jumble_size);
    return text;
}

class Twins {
public:
    Twins(std::uint32_t size, Address origin)
        : blocks_(size), steps_(size, interpreting.engine), origin_(origin) {}

    void load(ByteView text) {
        for (std::uint32_t at = 0; at < text.size(); ++at)
            for (Machine* machine : {&blocks_, &steps_})
                machine->storage.write(origin_ + at, text.subspan(at, 1));
    }

    void restart(Dice& dice) {
        State& state = blocks_.state;
        state.psw.address = origin_ + 2 * dice.below(jumble_size / 2);
        state.psw.program_mask = dice.byte() & 0xF;
        // Small values keep the long instructions short, and most indexed addresses near.
        std::ranges::generate(state.gr, [&] { return 2 * dice.below(8); });
        state.gr[jumble_base] = origin_.value();
        steps_.state = state;
    }

    /// Returns how many instructions both ran.
    std::uint64_t run_slice(std::uint64_t budget) {
        const Stop stop = blocks_.cpu.run(blocks_.state, budget);
        for (std::uint64_t left = stop.instructions; left > 0; --left)
            EXPECT_EQ(steps_.cpu.step(steps_.state).reason, left == 1 ? stop.reason : Stop::Reason::budget);
        EXPECT_TRUE(blocks_.state == steps_.state)
            << std::hex << blocks_.state.psw.pack() << " and " << steps_.state.psw.pack();
        return stop.instructions;
    }

    bool has_strayed() const { return blocks_.state.psw.address - origin_ >= jumble_size; }

    bool has_same_storage() const {
        return std::ranges::equal(blocks_.storage.view(Address(), blocks_.storage.size()),
                                  steps_.storage.view(Address(), steps_.storage.size()));
    }

private:
    Machine blocks_;
    Machine steps_;
    Address origin_;
};

void run_jumbles(std::uint32_t storage_size, Address origin) {
    constexpr int programs = 300;
    constexpr int slices = 100;
    Dice dice(origin.value());
    Twins twins(storage_size, origin);
    std::uint64_t instructions = 0;
    for (int number = 0; number < programs; ++number) {
        twins.load(make_jumble(dice));
        for (int slice = 0; slice < slices; ++slice) {
            if (slice == 0 || twins.has_strayed() || dice.one_in(8))
                twins.restart(dice);
            instructions += twins.run_slice(dice.one_of({1U, 20U, 200U, 2500U}));
            ASSERT_FALSE(testing::Test::HasFailure()) << "program " << number << ", slice " << slice;
        }
    }
    EXPECT_TRUE(twins.has_same_storage());
    EXPECT_GT(instructions, 5 * programs * slices) << "the programs hardly run";
}

TEST(RandomPrograms, AcrossABlockBoundary) {
    run_jumbles(Machine::usual_size, Address(0x1000 - jumble_size / 2));
}

TEST(RandomPrograms, AtTheEndOfStorage) {
    run_jumbles(Machine::usual_size, Address(Machine::usual_size - jumble_size));
}

TEST(RandomPrograms, AcrossTheWrap) {
    run_jumbles(Address::space, Address(0) - jumble_size / 2);
}

} // namespace
} // namespace deckhand::cpu::reference

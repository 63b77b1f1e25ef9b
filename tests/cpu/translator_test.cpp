// What the translator promises beyond the interpreter's results.
#include "tests/cpu/machine.hpp"

#include <gtest/gtest.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <fstream>

namespace deckhand::cpu::reference {
namespace {

constexpr std::uint32_t many_passes = 1'000'000;

class Translating : public testing::Test {
protected:
    /// Runs the body that many times, counting in register 2.
    Stop repeat(MachineCode body, std::uint32_t passes = many_passes) {
        machine_.put(body.rx("BCT", 2, {body.origin()}).svc(0));
        machine_.state.gr[2] = passes;
        return machine_.run_from(body.origin());
    }

    /// Whether a hot loop gives the right sum, having been translated or not.
    bool counts(bool is_translated) {
        machine_.state.gr[1] = 0;
        const Stop stop = repeat(program().rx("LA", 1, {3, 1}));
        return machine_.state.gr[1] == 3 * many_passes && (stop.translated != 0) == is_translated;
    }

    static void expect_mostly_translated(const Stop& stop) {
        EXPECT_GT(stop.translated, stop.instructions / 10 * 8);
    }

    Machine machine_{Machine::usual_size, as_shipped.engine};
};

/// From now on, this process's calls of mmap and mprotect for all these permissions get the verdict.
void filter_mappings(std::uint32_t permissions, std::uint32_t verdict) {
    auto filter = std::to_array<sock_filter>({
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 1, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 4),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
        BPF_STMT(BPF_ALU | BPF_AND | BPF_K, permissions),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, permissions, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, verdict),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    });
    const sock_fprog whole{filter.size(), filter.data()};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &whole) != 0)
        std::_Exit(2);
}

/// Of the executable mappings that no file backs.
std::size_t generated_bytes() {
    std::ifstream maps("/proc/self/maps");
    std::size_t total = 0;
    for (std::string line; std::getline(maps, line);)
        if (line.find(" r-xp ") != std::string::npos && line.find_first_of("/[") == std::string::npos)
            total +=
                std::stoull(line.substr(line.find('-') + 1), nullptr, 16) - std::stoull(line, nullptr, 16);
    return total;
}

TEST_F(Translating, LeavesAShortProgramAlone) {
    const Stop stop = repeat(program().rx("LA", 1, {1, 1}), 10'000);
    EXPECT_EQ(stop.instructions, 20'001);
    EXPECT_EQ(stop.translated, 0);
    EXPECT_EQ(generated_bytes(), 0);
}

TEST_F(Translating, KeepsALoopThatStoresBesideItsCode) {
    expect_mostly_translated(repeat(program()
                                        .rx("BC", 15, {program_origin + 8})
                                        .halfword(0)
                                        .halfword(0)
                                        .rx("ST", 2, {program_origin + 4})));
    EXPECT_EQ(machine_.hex(program_origin + 4, 4), "00000001");
}

TEST_F(Translating, KeepsALoopThatFlipsItsOwnBranchMask) {
    expect_mostly_translated(repeat(program()
                                        .si("XI", {program_origin + 5}, 0xF0)
                                        .rx("BC", 0, {program_origin + 12})
                                        .rx("LA", 1, {1, 1})));
    EXPECT_EQ(machine_.state.gr[1], many_passes / 2);
}

TEST_F(Translating, KeepsRoutinesThatTakeTurnsInOneArea) {
    constexpr std::uint32_t area = 0x800;
    constexpr std::uint32_t passes = 4000;
    constexpr std::uint32_t turns = 200;
    machine_.put(MachineCode(field_a).rr("AR", 1, 3).rx("BCT", 4, {area}).rr("BCR", 15, 14));
    machine_.put(
        MachineCode(field_b).rx("BCT", 4, {area + 6}).rr("BCR", 15, 14).rr("AR", 5, 3).rx("BC", 15, {area}));
    machine_.state.gr[3] = 1;
    MachineCode turn = program();
    for (const std::uint32_t routine : {field_a, field_b})
        turn.ss("MVC", {area}, 12, {routine}).rx("LA", 4, {passes}).rx("BAL", 14, {area});
    expect_mostly_translated(repeat(turn, turns));
    EXPECT_EQ(machine_.state.gr[1], turns * passes);
    EXPECT_EQ(machine_.state.gr[5], turns * (passes - 1));
}

TEST_F(Translating, SeesAStoreIntoDataThatHasSinceBecomeCode) {
    machine_.put(MachineCode(field_a).rx("LA", 1, {0}).svc(0));
    machine_.put(program().rx("STC", 3, {field_a + 3}).rx("BCT", 2, {program_origin}).svc(0));
    for (std::uint32_t value = 1; value < 10; ++value) {
        machine_.state.gr[2] = many_passes;
        machine_.state.gr[3] = value;
        expect_mostly_translated(machine_.run_from(program_origin));
        machine_.run_from(field_a);
        EXPECT_EQ(machine_.state.gr[1], value);
    }
}

TEST_F(Translating, WrapsAnIndexThatTurnsNegativeOnceItIsHot) {
    machine_.put(program()
                     .rr("XR", 3, 5)
                     .rx("ST", 4, {field_a, 3})
                     .rx("L", 6, {field_a, 3})
                     .rx("BCT", 2, {program_origin})
                     .svc(0));
    machine_.state.gr[5] = 0x40; // So that the index is not taken for a base register.
    for (const std::uint32_t index : {4U, 0U - 4, 0x8000'0008U, 0x00FF'FFF8U}) {
        machine_.state.gr[3] = index;
        machine_.state.gr[4] = index + 1;
        machine_.state.gr[2] = many_passes;
        expect_mostly_translated(machine_.run_from(program_origin));
        EXPECT_EQ(machine_.hex((field_a + index) & Address::mask, 4), fmt::format("{:08X}", index + 1));
        EXPECT_EQ(machine_.state.gr[6], index + 1);
    }
}

TEST_F(Translating, InterruptsAtTheInstructionThatLeavesStorageOrItsKey) {
    constexpr std::uint32_t first = 0x1000;
    constexpr std::uint32_t foreign = 0xF000;
    machine_.storage.set_key(Address(first), foreign - first, Key{3});
    for (const auto& [key, end, exception] :
         {std::tuple(Key{0}, Machine::usual_size, ProgramException::addressing),
          std::tuple(Key{3}, foreign, ProgramException::protection)}) {
        for (int round = 0; round < 4; ++round) {
            machine_.storage.fill(Address(first), Machine::usual_size - first, 0);
            machine_.state.psw.key = key;
            machine_.state.gr[1] = 0xFF00'0000 | first;
            machine_.state.gr[3] = 1;
            const Stop stop = repeat(program().rr("AR", 1, 3).rx("ST", 1, {0, 1}));
            // The first word to fail is the one whose last byte is the first outside.
            EXPECT_EQ(machine_.state.gr[1], 0xFF00'0000 | (end - 3));
            EXPECT_EQ(stop.instructions, 3 * (end - 3 - first) - 1);
            EXPECT_EQ(ProgramException{machine_.state.psw.interruption_code}, exception);
            EXPECT_EQ(machine_.state.psw.address, Address(program_origin + 6));
            EXPECT_EQ(machine_.state.psw.ilc, 2);
            EXPECT_EQ(machine_.condition_code(), 1);
            EXPECT_EQ(machine_.hex(end - 4, 4), fmt::format("FF{:06X}", end - 4));
            if (round != 0)
                expect_mostly_translated(stop);
        }
    }
}

TEST_F(Translating, NeverAsksForMemoryThatIsWritableAndExecutable) {
    const auto run = [this] {
        filter_mappings(PROT_WRITE | PROT_EXEC, SECCOMP_RET_KILL_PROCESS);
        std::_Exit(counts(true) ? 0 : 1);
    };
    EXPECT_EXIT(run(), testing::ExitedWithCode(0), "");
}

TEST_F(Translating, InterpretsOnceTheHostRefusesExecutableMemory) {
    const auto run = [this](bool has_begun) {
        const bool began_well = !has_begun || counts(true);
        filter_mappings(PROT_EXEC, SECCOMP_RET_ERRNO | EACCES);
        std::_Exit(began_well && counts(false) ? 0 : 1);
    };
    EXPECT_EXIT(run(false), testing::ExitedWithCode(0), "");
    EXPECT_EXIT(run(true), testing::ExitedWithCode(0), "");
}

TEST_F(Translating, StartsAfreshWhenTheCacheIsFull) {
    Machine machine(Machine::usual_size, cramped.engine);
    for (std::uint32_t version = 1; version <= 2000; ++version) {
        machine.put(program().rx("LA", 1, {version, 1}).rx("BCT", 2, {program_origin}).svc(0));
        machine.state.gr[1] = 0;
        machine.state.gr[2] = 1000;
        ASSERT_GT(machine.run_from(program_origin).translated, 1000);
        ASSERT_EQ(machine.state.gr[1], 1000 * version);
    }
    EXPECT_GT(generated_bytes(), 0);
    EXPECT_LE(generated_bytes(), cramped.engine.cache_size);
}

} // namespace
} // namespace deckhand::cpu::reference

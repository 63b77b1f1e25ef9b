// Seeded random decks and programs: whatever they do, the run ends, and with a documented status.
#include "tests/decks/sandbox.hpp"

#include <fmt/core.h>

#include <random>

namespace deckhand::test {
namespace {

class RandomInput : public Sandbox {
protected:
    std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(random_() % limit); }

    template <class Items>
    const auto& one_of(const Items& items) {
        return items[below(items.size())];
    }

    /// Every job must reach its EOJ, and the one after them must run.
    void expect_survival(const std::string& jobs) {
        const Outcome outcome =
            run(jobs + job(" SAY 'SURVIVED'\n EOJ"), {"--limit", "cpu=1,lines=2000,cards=100"});
        EXPECT_THAT(outcome.status, testing::AnyOf(0, 1));
        EXPECT_THAT(outcome.said(), testing::Contains("SURVIVED"));
    }

private:
    std::mt19937 random_{360};
};

TEST_F(RandomInput, JobControl) {
    const Lines verbs = {"EXEC", "OPTION", "ASSGN", "RESET", "LISTIO", "UPSI",
                         "DATE", "LBLTYP", "JOB",   "DLBL",  "PAUSE"};
    const Lines pieces = {",",    ",",      ",",      "'",    "(",      ")",        "=",
                          " ",    "SYS001", "SYSLST", "SYS",  "X'",     "X'180'",   "00E",
                          "UA",   "IGN",    "ALT",    "LINK", "SIZE=",  "PARM=",    "9999999999K",
                          "AUTO", "NSD",    "1",      "/",    "LNKEDT", "ASSEMBLY", "SYSPARM="};
    std::string jobs;
    for (int count = 0; count < 1500; ++count) {
        jobs += fmt::format("// JOB J{}\n// {} ", count, one_of(verbs));
        for (std::uint32_t left = below(6); left > 0; --left)
            jobs += one_of(pieces);
        jobs += "\n/&\n";
    }
    expect_survival(jobs);
}

TEST_F(RandomInput, SupervisorCallsOnDamagedTables) {
    const Lines calls = {"OPEN (2)",    "OPENR (2)",      "CLOSE (2)",        "GET (2),(3)",
                         "PUT (2),(3)", "CNTRL (2),SP,1", "PRTOV (2),12",     "EXCP (2)",
                         "WAIT (2)",    "LOAD (2),(3)",   "STXIT OC,(2),(3)", "LR 0,2\n LR 1,3\n SVC 5"};
    const Lines tables = {"DTFPR DEVADDR=SYSLST,IOAREA1=A,WORKA=YES,RECFORM=VARUNB",
                          "DTFCD DEVADDR=SYSIPT,IOAREA1=A,WORKA=YES", "DTFDI DEVADDR=SYSPCH,IOAREA1=A",
                          "DTFCN IOAREA1=A,WORKA=YES"};
    const Lines areas = {"A", "A", "F", "0", "X'3FFFFE'", "X'FFFFFF'"};
    std::string jobs;
    for (int count = 0; count < 200; ++count) {
        std::string source = fmt::format(" LA 2,F\n L 3,=A({})\n", one_of(areas));
        for (int step = 0; step < 3; ++step) {
            // The module's address is spared: a wild branch tests only the CPU limit.
            const std::uint32_t offset = below(2) == 0 ? below(16) : 20 + below(30);
            source += fmt::format(" MVI F+{},{}\n", offset, below(256));
            source += fmt::format(" {}\n", one_of(calls));
        }
        jobs += job(fmt::format("{} EOJ\nF {}\nA DC H'20',CL130' '", source, one_of(tables)),
                    "// EXEC\nDATA\n/*\n");
    }
    expect_survival(jobs);
}

TEST_F(RandomInput, MachineCode) {
    std::string jobs;
    for (int count = 0; count < 150; ++count) {
        std::string source = " STXIT PC,SKIP,S\n LA 1,CODE\n LR 2,1\n LR 3,1\n B CODE\nSKIP SP LEFT,=P'1'\n "
                             "BZ STOP\n EXIT PC\nSTOP EOJ\n"
                             "LEFT DC P'50'\nS DS 9D\n LTORG\nCODE DS 0H\n";
        for (int word = 0; word < 40; ++word)
            source += fmt::format(" DC X'{:08X}'\n", below(1U << 31) * 2);
        jobs += job(source);
    }
    expect_survival(jobs);
}

} // namespace
} // namespace deckhand::test

// What `deckhand run` cannot show: several partitions at once, and an operator who acts while they wait.
#include "devices/card_reader.hpp"
#include "devices/console.hpp"
#include "devices/printer.hpp"
#include "jobs/job_control.hpp"
#include "kernel/exits.hpp"
#include "kernel/partition_control.hpp"
#include "kernel/supervisor.hpp"
#include "programs/programs.hpp"
#include "transients/transients.hpp"

#include <gmock/gmock.h>

namespace deckhand::kernel {
namespace {

using testing::HasSubstr;
using testing::Not;
using enum PartitionId;

std::string program(std::string_view name, std::string_view source, std::string_view go_step = "// EXEC\n") {
    return fmt::format(
        "// JOB {}\n// OPTION LINK,NOLIST,NOXREF\n// EXEC ASSEMBLY\n BALR 12,0\n USING *,12\n{}\n END\n/*\n"
        "// EXEC LNKEDT\n{}/&\n",
        name, source, go_step);
}

constexpr std::string_view ask_operator =
    " EXCP ASK\n WAIT ASK\n B ON\nASK CCB SYSLOG,READ\nREAD CCW 10,ANSWER,X'20',1\nANSWER DS H\nON EQU *\n";

class System : public testing::Test {
protected:
    System() {
        transients::install(system.built_in);
        programs::install(system.built_in);
        jobs::install(system.built_in);
        console().attach([this](std::string_view text) { log += text; });
    }

    template <class Kind>
    Kind& device(PartitionId partition, LogicalUnit unit) {
        return *system.peripherals.find<Kind>(
            system.configuration.partition(partition).device_of(unit).value());
    }

    devices::Console& console() { return device<devices::Console>(bg, sysgen::syslog); }

    void submit(PartitionId partition, const std::string& deck) {
        device<devices::CardReader>(partition, sysgen::sysrdr)
            .load(formats::deck_from_text(deck, formats::Origin::of_file("deck")));
        if (system.task(partition).started())
            return;
        device<devices::Printer>(partition, sysgen::syslst).attach([this, partition](std::string_view text) {
            paper[partition] += text;
        });
        start_batch(system.task(partition));
    }

    PibStatus status(PartitionId partition) { return system.task(partition).pib.status().get(); }

    std::vector<std::string> ended_names() const {
        std::vector<std::string> names(ended.size());
        std::ranges::transform(ended, names.begin(), &Jit::name);
        return names;
    }

    std::string log;
    std::map<PartitionId, std::string> paper;
    std::vector<Jit> ended;
    Supervisor system{sysgen::default_configuration(),
                      {.job_ended = [this](const Jit& jit) { ended.push_back(jit); }}};
};

TEST_F(System, TheHighestReadyPartitionRuns) {
    const std::string work = " L 2,=F'2000000'\n BCT 2,*\n EOJ";
    submit(bg, program("LOW", work));
    submit(f1, program("HIGH", work));
    submit(f2, program("MIDDLE", work));
    system.run_until_idle();
    EXPECT_THAT(ended_names(), testing::ElementsAre("HIGH", "MIDDLE", "LOW"));
    EXPECT_THAT(paper[f1], HasSubstr("PHASE***  380878"));
}

TEST_F(System, OnePartitionComputesWhileAnotherWaits) {
    submit(f1, program("ASKS", std::string(ask_operator) + " EOJ"));
    system.run_until_idle();
    submit(bg, program("WORKS", " EOJ"));
    system.run_until_idle();
    EXPECT_THAT(ended_names(), testing::ElementsAre("WORKS"));
    EXPECT_EQ(status(f1), PibStatus::io_bound);

    system.desk.question_of(f1)->answer("Y");
    system.run_until_idle();
    EXPECT_THAT(ended_names(), testing::ElementsAre("WORKS", "ASKS"));
}

TEST_F(System, APartitionCannotStoreInAnother) {
    submit(f2, program("INTRUDER", " L 2,=A(X'6000')\n MVI 0(2),1\n EOJ"));
    system.run_until_idle();
    EXPECT_THAT(paper[f2], HasSubstr("PROTECTION EXCEPTION"));
}

TEST_F(System, ARunningPartitionKeepsItsDevices) {
    submit(f1, "");
    submit(bg, "// JOB A\n// ASSGN SYS001,X'02E'\n// ASSGN SYS001,X'01E'\n/&\n");
    system.run_until_idle();
    EXPECT_THAT(paper[bg], HasSubstr("X'02E'\n// ASSGN SYS001,X'01E'\n1A14D  CONFLICTING I/O ASSIGNMENT"));
}

TEST_F(System, AnEmptyPrinterHoldsTheLtaUntilItIsLoaded) {
    submit(
        bg,
        "// JOB CATALOG\n// OPTION CATAL\n PHASE $$BPRINT,+0\n// EXEC ASSEMBLY\n USING *,15\n DC "
        "CL8'$$BPRINT'\n"
        " LR 1,0\n EXCP (1)\n WAIT (1)\n SVC 11\n END\n/*\n// EXEC LNKEDT\n/&\n" +
            program(
                "HOLDER",
                " LA 0,B\n LA 1,=C'$$BPRINT'\n SVC 2\n EOJ\nB CCB SYS009,C\nC CCW 9,T,X'20',4\nT DC C'LATE'",
                "// ASSGN SYS009,X'02E'\n// EXEC\n"));
    system.run_until_idle();
    EXPECT_THAT(log, HasSubstr("BG  0P08A   INTERV REQ SYS009=02E\n"));

    submit(f1, program("WAITER", " EOJ"));
    system.run_until_idle();
    EXPECT_EQ(status(bg), PibStatus::io_bound);
    EXPECT_EQ(status(f1), PibStatus::lta_bound);
    EXPECT_EQ(system.task(f1).comreg.ltk().get(), Pik{0x10});

    std::string late;
    device<devices::Printer>(f2, sysgen::syslst).attach([&](std::string_view text) { late += text; });
    system.run_until_idle();
    EXPECT_EQ(late, "LATE\n");
    EXPECT_THAT(ended_names(), testing::UnorderedElementsAre("CATALOG", "HOLDER", "WAITER"));
    EXPECT_THAT(log, Not(HasSubstr("CANCELED")));
}

TEST_F(System, TheOperatorsCallEntersTheOcExit) {
    submit(bg, program("CALLED", " STXIT OC,EXIT,SAVED\n" + std::string(ask_operator) +
                                     " CLI FLAG,1\n BNE *+6\n EOJ\n CANCEL\nEXIT MVI FLAG,1\n EXIT OC\nFLAG "
                                     "DC X'00'\nSAVED DS 9D"));
    system.run_until_idle();
    call_exit(system.task(bg), ExitKind::operator_communication);
    system.desk.question_of(bg)->answer("");
    system.run_until_idle();
    ASSERT_EQ(ended.size(), 1);
    EXPECT_FALSE(ended[0].canceled);
}

TEST_F(System, EachJobHasItsOwnJit) {
    submit(bg, program("COUNTED", " LA 2,100\n BCT 2,*\n SVC 33\n EOJ") +
                   "// JOB FAILS\n// EXEC NOTHING\nDATA\n/&\n");
    system.run_until_idle();
    ASSERT_EQ(ended.size(), 2);
    EXPECT_EQ(ended[0].number, 1);
    EXPECT_EQ(ended[0].meters.instructions, 104);
    EXPECT_EQ(ended[0].meters.supervisor_calls, 2);
    EXPECT_FALSE(ended[0].canceled);
    EXPECT_EQ(ended[1].number, 2);
    EXPECT_EQ(ended[1].meters.instructions, 0);
    EXPECT_EQ(ended[1].meters.cards_read, 3);
    EXPECT_TRUE(ended[1].canceled);
}

TEST_F(System, AnIdlePartitionWakesForNewCards) {
    submit(bg, "// JOB A\n/&\n");
    system.run_until_idle();
    submit(bg, "// JOB B\n/&\n");
    system.run_until_idle();
    EXPECT_THAT(ended_names(), testing::ElementsAre("A", "B"));
}

} // namespace
} // namespace deckhand::kernel

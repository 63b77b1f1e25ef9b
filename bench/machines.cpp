#include "bench/machines.hpp"

#include "bench/image.hpp"
#include "cpu/opcodes.hpp"
#include "tests/cpu/hercules.hpp"

#include <fmt/core.h>

namespace deckhand::bench {
namespace {

constexpr std::uint32_t storage_size = 4 << 20;
constexpr cpu::Address origin{0x6000};
constexpr std::uint32_t partition_size = storage_size - origin.value();
constexpr cpu::Psw first_psw{.key = cpu::Key{1}, .problem_state = true, .address = origin};
constexpr std::uint16_t end_of_job = 14;
constexpr std::uint64_t slice = 200'000;
constexpr std::uint64_t most_instructions = 10'000'000'000;

/// Where supervisor.asm takes its orders and leaves its results.
namespace mailbox {
constexpr std::size_t psw = 0x200;
constexpr std::size_t began = 0x208;
constexpr std::size_t ended = 0x210;
constexpr std::size_t floats = 0x218;
constexpr std::size_t generals = 0x238;
constexpr std::size_t first = 0x278;
constexpr std::size_t limit = 0x27C;
} // namespace mailbox

using TodUnits = std::chrono::duration<double, std::ratio<1, 4'096'000'000>>;

struct StoppedClock final : cpu::TodClock {
    std::uint64_t read() override { return 0; }
};

Bytes partition_of(ByteView storage) {
    return {storage.begin() + origin.value(), storage.end()};
}

} // namespace

Bytes load_workload(const std::filesystem::path& source) {
    Bytes image(storage_size);
    assemble_into(image, source);
    assemble_into(image, BENCH_FOLDER "/supervisor.asm");
    write_big_endian(std::span(image).subspan(mailbox::psw, 8), first_psw.pack());
    write_big_endian(std::span(image).subspan(mailbox::first, 4), origin.value());
    write_big_endian(std::span(image).subspan(mailbox::limit, 4), storage_size);
    return image;
}

Run time_deckhand(ByteView image, cpu::Engine::Kind engine) {
    cpu::Storage storage(storage_size);
    storage.write(cpu::Address(), image);
    storage.set_key(origin, partition_size, first_psw.key);
    StoppedClock clock;
    cpu::Cpu processor(storage, clock, {engine});

    Run run;
    cpu::State& state = run.answer.state;
    state.psw = first_psw;
    cpu::Stop stop;
    const auto began = std::chrono::steady_clock::now();
    while (stop.reason == cpu::Stop::Reason::budget && run.instructions < most_instructions) {
        stop = processor.run(state, slice);
        run.instructions += stop.instructions;
    }
    run.time = std::chrono::steady_clock::now() - began;

    if (stop.reason != cpu::Stop::Reason::supervisor_call || state.psw.interruption_code != end_of_job)
        throw std::runtime_error(
            fmt::format("no SVC {}: the last PSW is {:016X}", end_of_job, state.psw.pack()));
    run.answer.storage = partition_of(storage.view(cpu::Address(), storage_size));
    return run;
}

Run time_hercules(ByteView image) {
    const Bytes storage = cpu::reference::run_on_hercules(image);
    const auto doubleword = [&](std::size_t at) {
        return read_big_endian<std::uint64_t>(ByteView(storage).subspan(at, 8));
    };
    Run run{.answer = {.storage = partition_of(storage)},
            .time = TodUnits(doubleword(mailbox::ended) - doubleword(mailbox::began))};
    cpu::State& state = run.answer.state;
    state.psw = cpu::Psw::unpack(doubleword(mailbox::psw));
    for (std::size_t number = 0; number < state.fr.size(); ++number)
        state.fr[number] = doubleword(mailbox::floats + 8 * number);
    for (std::size_t number = 0; number < state.gr.size(); ++number)
        state.gr[number] = read_big_endian(ByteView(storage).subspan(mailbox::generals + 4 * number, 4));
    return run;
}

void start_processor() {
    cpu::Storage storage(storage_size);
    StoppedClock clock;
    cpu::Cpu processor(storage, clock);
    const cpu::Opcode& call = *cpu::find_opcode("SVC");
    storage.write(origin, Bytes{call.first_byte(), end_of_job});
    cpu::State state{.psw = first_psw};
    processor.run(state, slice);
}

} // namespace deckhand::bench

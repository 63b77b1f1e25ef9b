#include "tests/cpu/trial.hpp"

#include "tests/cpu/hercules.hpp"
#include "tests/cpu/machine_code.hpp"

#include <algorithm>

namespace deckhand::cpu::reference {
namespace {

/// A trial in Hercules' storage. The driver overwrites it with the outcome.
namespace record {
constexpr std::uint32_t psw = 0;
constexpr std::uint32_t fr = 8;
constexpr std::uint32_t gr = 40;
constexpr std::uint32_t code = 104;
constexpr std::uint32_t window_address = 120;
constexpr std::uint32_t window_length = 124;
constexpr std::uint32_t reason = 128;
constexpr std::uint32_t window = 136;
constexpr std::uint32_t size = window + window_size;
} // namespace record

namespace low_core {
constexpr std::uint32_t restart_new_psw = 0x00;
constexpr std::uint32_t svc_old_psw = 0x20;
constexpr std::uint32_t program_old_psw = 0x28;
constexpr std::uint32_t svc_new_psw = 0x60;
constexpr std::uint32_t program_new_psw = 0x68;
constexpr std::uint32_t wait_psw = 0x200;
constexpr std::uint32_t trial_psw = 0x208;
constexpr std::uint32_t cursor = 0x210;
constexpr std::uint32_t end_of_records = 0x214;
constexpr std::uint32_t code_pointer = 0x218;
constexpr std::uint32_t registers = 0x220;
constexpr std::uint32_t key_table = 0x280;
constexpr std::uint32_t driver = 0x400;
} // namespace low_core

constexpr std::uint32_t first_record = 0x8000;
constexpr std::uint64_t ample_budget = 1000;

struct KeyedBlock {
    Address address;
    Key key;
};

std::array<KeyedBlock, 6> keyed_blocks(std::uint32_t storage_size) {
    return {{{Address(0), own_key},
             {open_boundary - Storage::block_size, own_key},
             {open_boundary, own_key},
             {foreign_block, foreign_key},
             {foreign_block + Storage::block_size, own_key},
             {Address(storage_size - Storage::block_size), own_key}}};
}

Bytes landing_code() {
    MachineCode code;
    while (code.here() < landing_size)
        code.svc(code.here());
    return code.bytes();
}

void put_number(Bytes& image, std::size_t at, std::size_t size, std::uint64_t value) {
    write_big_endian(std::span(image).subspan(at, size), value);
}

/// The supervisor that Hercules runs: it starts each trial, and records the interruption that ends it.
void install_driver(Bytes& image) {
    using namespace low_core;
    MachineCode code(driver);
    const auto floating_registers = [&](std::string_view operation) {
        for (unsigned number = 0; number < 8; number += 2)
            code.rx(operation, number, {record::fr + 4 * number, 1});
    };
    const auto move_window = [&](unsigned to, unsigned from) {
        code.rs("LM", 2, 3, {record::window_address, 1}).rx("LA", 4, {record::window, 1});
        code.rr("LR", 5, 3).rr("MVCL", to, from);
    };

    const std::uint32_t start_trial = code.here();
    code.rx("L", 2, {code_pointer}).ss("MVC", {0, 2}, code_size, {record::code, 1});
    move_window(2, 4);
    floating_registers("LD");
    code.ss("MVC", {trial_psw}, 8, {record::psw, 1}).rs("LM", 0, 15, {record::gr, 1}).si("LPSW", {trial_psw});

    const auto end_trial = [&](std::uint32_t new_psw, std::uint32_t old_psw, Stop::Reason reason) {
        put_number(image, new_psw, 8, code.here());
        code.rs("STM", 0, 15, {registers}).rx("L", 1, {cursor}).ss("MVC", {record::gr, 1}, 64, {registers});
        code.ss("MVC", {record::psw, 1}, 8, {old_psw})
            .si("MVI", {record::reason, 1}, static_cast<unsigned>(reason));
        floating_registers("STD");
        move_window(4, 2);
        code.rx("LA", 1, {record::size, 1}).rx("ST", 1, {cursor}).rx("C", 1, {end_of_records});
        code.rx("BC", 4, {start_trial}).si("LPSW", {wait_psw});
    };
    end_trial(svc_new_psw, svc_old_psw, Stop::Reason::supervisor_call);
    end_trial(program_new_psw, program_old_psw, Stop::Reason::program_check);

    put_number(image, restart_new_psw, 8, code.here());
    std::uint32_t entry = key_table;
    for (const auto& [address, key] : keyed_blocks(static_cast<std::uint32_t>(image.size()))) {
        put_number(image, entry, 4, address.value());
        code.rx("L", 2, {entry}).rx("LA", 1, {static_cast<unsigned>(key) << 4}).rr("SSK", 1, 2);
        entry += 4;
    }
    code.rx("L", 1, {cursor}).rx("BC", 15, {start_trial});

    put_number(image, wait_psw, 8, Psw{.wait = true}.pack());
    put_number(image, cursor, 4, first_record);
    put_number(image, code_pointer, 4, code_address.value());
    std::ranges::copy(code.bytes(), &image[driver]);
    std::ranges::copy(landing_code(), &image[code_address.value() + code_size]);
}

void write_record(Bytes& image, std::size_t at, const Trial& trial) {
    const State& state = trial.before.state;
    put_number(image, at + record::psw, 8, state.psw.pack());
    for (std::size_t number = 0; number < state.fr.size(); ++number)
        put_number(image, at + record::fr + 8 * number, 8, state.fr[number]);
    for (std::size_t number = 0; number < state.gr.size(); ++number)
        put_number(image, at + record::gr + 4 * number, 4, state.gr[number]);
    put_number(image, at + record::window_address, 4, trial.window_address.value());
    put_number(image, at + record::window_length, 4, trial.before.window.size());
    std::ranges::copy(trial.code, &image[at + record::code]);
    std::ranges::copy(trial.before.window, &image[at + record::window]);
}

Snapshot read_record(ByteView bytes) {
    Snapshot after{.reason = static_cast<Stop::Reason>(bytes[record::reason])};
    after.state.psw = Psw::unpack(read_big_endian<std::uint64_t>(bytes.subspan(record::psw, 8)));
    for (std::size_t number = 0; number < after.state.fr.size(); ++number)
        after.state.fr[number] = read_big_endian<std::uint64_t>(bytes.subspan(record::fr + 8 * number, 8));
    for (std::size_t number = 0; number < after.state.gr.size(); ++number)
        after.state.gr[number] = read_big_endian(bytes.subspan(record::gr + 4 * number, 4));
    const ByteView window =
        bytes.subspan(record::window, read_big_endian(bytes.subspan(record::window_length, 4)));
    after.window.assign(window.begin(), window.end());
    return after;
}

} // namespace

std::size_t batch_capacity(std::uint32_t storage_size) {
    return (storage_size - Storage::block_size - first_record) / record::size;
}

std::vector<Snapshot> run_trials_on_hercules(const std::vector<Trial>& trials, std::uint32_t storage_size) {
    if (trials.empty() || trials.size() > batch_capacity(storage_size))
        throw std::length_error("the trials do not make one batch");
    const auto place = [](std::size_t trial) { return first_record + trial * record::size; };
    Bytes image(storage_size);
    install_driver(image);
    put_number(image, low_core::end_of_records, 4, place(trials.size()));
    for (std::size_t at = 0; at < trials.size(); ++at)
        write_record(image, place(at), trials[at]);

    image = run_on_hercules(image);
    std::vector<Snapshot> outcomes(trials.size());
    for (std::size_t at = 0; at < trials.size(); ++at)
        outcomes[at] = read_record(ByteView(image).subspan(place(at), record::size));
    return outcomes;
}

TrialMachine::TrialMachine(std::uint32_t storage_size, const Engine& engine)
    : storage_(storage_size), cpu_(storage_, *this, engine) {
    for (const auto& [address, key] : keyed_blocks(storage_size))
        storage_.set_key(address, Storage::block_size, key);
    storage_.write(code_address + code_size, landing_code());
}

Snapshot TrialMachine::run(const Trial& trial, Mode mode, std::uint64_t time_of_day) {
    const ByteView window = trial.before.window;
    const auto size = static_cast<std::uint32_t>(window.size());
    const std::uint32_t before_wrap = std::min(size, Address::space - trial.window_address.value());
    storage_.write(code_address, trial.code);
    storage_.write(trial.window_address, window.first(before_wrap));
    storage_.write(Address(), window.subspan(before_wrap));
    time_of_day_ = time_of_day;

    Snapshot after{.state = trial.before.state};
    if (mode == Mode::blocks) {
        const Stop stop = cpu_.run(after.state, ample_budget);
        after.reason = stop.reason;
        translated_ += stop.translated;
    } else if (after.reason = cpu_.step(after.state).reason; after.reason == Stop::Reason::budget) {
        after.reason = cpu_.step(after.state).reason;
    }

    for (const ByteView part :
         {storage_.view(trial.window_address, before_wrap), storage_.view(Address(), size - before_wrap)})
        after.window.insert(after.window.end(), part.begin(), part.end());
    return after;
}

} // namespace deckhand::cpu::reference

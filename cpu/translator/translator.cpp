#include "cpu/translator/translator.hpp"

#include "cpu/interpreter/run.hpp"
#include "cpu/translator/backend.hpp"
#include "cpu/translator/directory.hpp"

#include <algorithm>
#include <limits>
#include <system_error>

namespace deckhand::cpu::translator {
namespace {

constexpr Byte visits_to_be_hot = 128;
constexpr Byte visits_if_effortless = 16;
constexpr unsigned never_hot = std::numeric_limits<unsigned>::max();
constexpr std::uint64_t worth_entering = 12;
constexpr std::int32_t most_native_fuel = 1 << 30;

/// What translation takes, in the time of one interpreted instruction.
namespace cost {
constexpr std::int64_t start = 100'000;
constexpr std::int64_t region = 12'000;
constexpr std::int64_t instruction = 250;
constexpr std::int64_t recorded_step = 30;
} // namespace cost

constexpr std::int64_t most_credit = 10'000'000;
/// Translated code saves most of the time that interpreting would take, and some of that may be spent again.
constexpr std::uint64_t translated_per_credit = 2;

// A recording ends after so many steps: in all, with no new instruction, and in borrowed code.
constexpr unsigned most_steps = 8192;
constexpr unsigned most_familiar_steps = 512;
constexpr unsigned most_borrowed_steps = 100;

// About how many bytes the directory and the regions hold, dropped or not, until the cache is next cleared.
constexpr std::size_t bookkeeping_of_region = 2048;
constexpr std::size_t bookkeeping_of_instruction = 128;

constexpr std::size_t most_read_ahead = 16;

} // namespace

Translator::Translator(interpreter::Core& core, const Engine& engine)
    : core_(core), engine_(engine), credit_(-cost::start) {
    const unsigned visits = engine.limits_effort ? visits_to_be_hot : visits_if_effortless;
    core_.hot = engine.kind == Engine::Kind::eager ? 0 : visits;
}

Translator::~Translator() = default;

std::uint64_t Translator::run() {
    if (std::exchange(key_changes_, core_.storage.key_changes()) != core_.storage.key_changes() && backend_)
        clear();
    std::uint64_t translated = 0;
    while (core_.is_running()) {
        if (const std::uint64_t count = enter(); count != 0)
            translated += count;
        else if (should_translate())
            translate();
        else
            interpret();
    }
    credit_ = std::min(credit_ + static_cast<std::int64_t>(translated / translated_per_credit), most_credit);
    return translated;
}

/// Returns how many instructions ran: at least one if any entry fits.
std::uint64_t Translator::enter() {
    const Address address = core_.resume_address;
    if (!backend_ || !directory_->has_entry(address))
        return 0;
    const std::uint64_t before = core_.instructions;
    interpreter::run_metered(core_, most_native_fuel, [this] { backend_->enter(); });
    const std::uint64_t count = core_.instructions - before;
    // A few instructions do not repay coming and going, so the interpreter may keep them for a while.
    if (count != 0)
        core_.visits[address.value() / 2] = count < worth_entering ? 0 : visits_to_be_hot;
    return count;
}

void Translator::interpret() {
    const std::uint64_t before = core_.instructions;
    interpreter::run_blocks(core_);
    credit_ += static_cast<std::int64_t>(core_.instructions - before);
}

bool Translator::should_translate() {
    const Address address = core_.resume_address;
    if (!Recording::is_well_inside(core_.storage, address))
        return false;
    Byte& visits = core_.visits[address.value() / 2];
    if (visits < core_.hot) {
        ++visits;
        return false;
    }
    if (credit_ >= 0 || !engine_.limits_effort || engine_.kind == Engine::Kind::eager)
        return backend_ || start_backend();
    visits = 0;
    return false;
}

bool Translator::start_backend() {
    directory_ = std::make_unique<Directory>(core_);
    try {
        backend_ = make_backend(core_, directory_->table(), engine_);
    } catch (const std::system_error&) {
        give_up();
    }
    return backend_ != nullptr;
}

void Translator::translate() {
    Lessons lessons = directory_->lessons();
    if (!engine_.trusts_base_registers)
        lessons.fickle = all_registers;
    Recording recording(core_);
    if (engine_.kind == Engine::Kind::eager)
        read_ahead(recording);
    else
        record(recording);
    install(recording, lessons);
    credit_ -= cost::region + cost::instruction * std::ssize(recording.spots());
}

/// Runs the program a step at a time. It borrows code that has been translated before, in the hope of coming
/// back: a short subroutine, or the rest of a loop, is worth having twice. If it does not, that is cut off.
void Translator::record(Recording& recording) {
    constexpr std::size_t none = std::numeric_limits<std::size_t>::max();
    std::size_t first_borrowed = none;
    unsigned familiar_steps = 0;
    unsigned borrowed_steps = 0;
    bool has_jumped = true;
    for (unsigned steps = 0; steps < most_steps; ++steps) {
        const Address address = core_.resume_address;
        if (!core_.is_running() || !recording.can_observe(address))
            break;
        const std::size_t index = recording.index_of(address);
        const bool is_new = index == recording.spots().size();
        const bool has_entry = is_new && directory_->has_fitting_entry();
        if (has_entry)
            first_borrowed = std::min(first_borrowed, index);
        else if (is_new ? has_jumped : index < first_borrowed)
            first_borrowed = none;
        familiar_steps = is_new ? 0 : familiar_steps + 1;
        borrowed_steps = first_borrowed == none ? 0 : borrowed_steps + 1;
        if (familiar_steps > most_familiar_steps || borrowed_steps > most_borrowed_steps)
            break;

        Spot& spot = recording.observe(address);
        spot.has_entry |= has_entry;
        const Address next = address + instruction_length(core_.bytes[address.value()]);
        interpreter::run_one_instruction(core_);
        has_jumped = core_.resume_address != next;
        if (has_jumped)
            Recording::note_target(spot, core_.resume_address);
        credit_ -= cost::recorded_step;
    }
    recording.truncate(std::min(first_borrowed, recording.spots().size()));
}

/// Guesses instead, that what follows will run with the registers as they are now.
void Translator::read_ahead(Recording& recording) const {
    Address address = core_.resume_address;
    while (recording.spots().size() < most_read_ahead && recording.can_observe(address)) {
        const Text text = recording.observe(address).forms.front().text;
        interpreter::Instruction fields{};
        if (core_.decoder.decode_to_keep(fields, bytes_of(text).data()))
            break;
        address += length_of(text);
    }
}

void Translator::install(const Recording& recording, Lessons lessons) {
    const Plan plan(recording, core_.storage, lessons);
    const std::size_t bookkeeping = bookkeeping_of_region + bookkeeping_of_instruction * plan.nodes.size();
    try {
        if (bookkeeping_ + bookkeeping > 2 * engine_.cache_size || !compile(plan, lessons)) {
            clear();
            if (!compile(plan, lessons))
                return give_up();
        }
        bookkeeping_ += bookkeeping;
    } catch (const std::system_error&) {
        give_up();
    }
}

bool Translator::compile(const Plan& plan, Lessons lessons) {
    auto region = std::make_unique<Region>(Region{.mode = plan.mode, .fickle = lessons.fickle});
    region->sources = plan.sources();
    for (const auto& [first, length] : region->sources)
        core_.storage.code().mark_decoded(first, length);
    if (!backend_->compile(plan, *region))
        return false;
    directory_->add(std::move(region));
    return true;
}

/// The interpreter can do everything, so a host that will not run generated code is no error.
void Translator::give_up() {
    directory_->clear();
    backend_.reset();
    core_.hot = never_hot;
}

void Translator::clear() {
    directory_->clear();
    backend_->clear();
    bookkeeping_ = 0;
}

} // namespace deckhand::cpu::translator

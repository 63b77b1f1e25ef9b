#include "programs/sort_caller.hpp"

#include "kernel/getvis.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace deckhand::programs::sorting {
namespace {

using cpu::Address;
using kernel::CancelCode;
using kernel::Routine;
using kernel::WordAddressField;
using kernel::WordField;

constexpr std::uint32_t word_size = 4;

/// The parameter list has the addresses of six statements, of a branch table for each of IBM's three phases,
/// and of a halfword for the return code. Any but the first two may be zero.
namespace parameter_place {
constexpr std::uint32_t statements = 6;
constexpr std::uint32_t first_table = 6;
constexpr std::uint32_t return_code = 9;
constexpr std::uint32_t end = 10;
} // namespace parameter_place

/// The standard save area of 72 bytes.
struct LinkageArea : kernel::Block {
    using Block::Block;
    static constexpr std::uint32_t size = 72;

    auto previous() const { return at<WordAddressField>(4); }
    auto next() const { return at<WordAddressField>(8); }
    /// They lie in the order 14, 15, 0 to 12.
    auto gr(std::uint32_t number) const { return at<WordField>(12 + word_size * ((number + 2) % 16)); }
};

constexpr std::uint32_t save_register = 13;

/// Its name, blanks, and its operands, which a blank ends.
std::string statement_at(cpu::Storage& storage, Address address) {
    constexpr std::size_t longest = 4096;
    std::string text;
    bool quoted = false;
    for (int words = 0; words < 2 && text.size() < longest; address += 1) {
        const char character = formats::from_ebcdic(kernel::ByteField(storage, address).get());
        quoted = quoted != (character == '\'');
        if (character != ' ' || quoted)
            text += character;
        else if (!text.empty() && text.back() != ' ' && ++words < 2)
            text += ' ';
    }
    return text;
}

/// A statement of any length, broken after commas.
void punch_statement(std::string_view text, const formats::Origin& origin, formats::Deck& cards) {
    constexpr std::size_t room = 55;
    constexpr std::size_t continuation_indent = 15;
    for (std::size_t indent = 1; !text.empty(); indent = continuation_indent) {
        std::size_t length = text.size();
        if (length > room) {
            bool quoted = false;
            length = room;
            for (std::size_t at = 0; at < room; ++at) {
                quoted = quoted != (text[at] == '\'');
                length = text[at] == ',' && !quoted ? at + 1 : length;
            }
        }
        cards.push_back(
            formats::Card::of_text(std::string(indent, ' ').append(text.substr(0, length)), origin));
        text.remove_prefix(length);
    }
}

} // namespace

struct Caller::WorkArea : LinkageArea {
    using LinkageArea::LinkageArea;

    auto exit_parameter(std::uint32_t index) const { return at<WordAddressField>(size + word_size * index); }
    auto action() const { return at<kernel::Field<Action>>(88); }
    auto list() const { return at<WordAddressField>(92); }
    auto kept_records() const { return at<WordField>(96); }
    auto kept_bytes() const { return at<WordField>(100); }
    auto stage() const { return at<kernel::Field<Stage>>(104); }
};

bool Caller::has_list(const kernel::Task& task) {
    const Address list(task.state.gr[1]);
    if (!task.region.holds(list, word_size * parameter_place::end))
        return false;
    const Address first = WordAddressField(task.storage(), list).get();
    if (!task.region.holds(first, formats::card_columns))
        return false;
    const std::string text = statement_at(task.storage(), first);
    return text.starts_with("SORT ") || text.starts_with("MERGE ");
}

Caller::Caller(kernel::Task& task, kernel::LoadedSubroutine phase) : task_(task), phase_(phase) {
    if (phase.gate != kernel::Gate::call) {
        restarted_at_ = work().stage().get();
        work().stage().set(Stage::none);
        if (restarted_at_ != Stage::before_input && restarted_at_ != Stage::before_output)
            kernel::cancel(CancelCode::illegal_svc,
                           "the program has returned to SORT, which has not called it",
                           "only a checkpoint that E11 or E31 takes can be restarted within a sort");
        return;
    }
    const LinkageArea callers(task.storage(), Address(task.state.gr[save_register]));
    task.require_writable(callers.address(), LinkageArea::size, "save area");
    for (std::uint32_t number = 0; number < task.state.gr.size(); ++number)
        if (number != save_register)
            callers.gr(number).set(task.state.gr[number]);
    task.storage().fill(work().address(), kernel::LoadedSubroutine::work_size, 0);
    callers.next().set(work().address());
    work().previous().set(callers.address());
    work().list().set(Address(task.state.gr[1]));
}

Caller::WorkArea Caller::work() const {
    return {task_.storage(), phase_.work_area()};
}

Address Caller::parameter(std::uint32_t index) const {
    return WordAddressField(task_.storage(), work().list().get() + word_size * index).get();
}

formats::Deck Caller::statements() const {
    formats::Deck cards;
    for (std::uint32_t index = 0; index < parameter_place::statements; ++index)
        if (parameter(index) != Address())
            punch_statement(statement_at(task_.storage(), parameter(index)), task_.jit().statement.origin,
                            cards);
    return cards;
}

void Caller::prepare(const sort::Plan& plan) {
    constexpr std::uint32_t doubleword = 8;
    constexpr std::uint32_t file_size = 0x8200;
    const std::uint32_t longest = std::max(plan.input.format.record_size, plan.output.format.record_size);
    const std::uint32_t buffer_size = (longest + doubleword - 1) / doubleword * doubleword;
    plan_ = &plan;
    shown_ = phase_.work_area() + kernel::LoadedSubroutine::work_size;
    last_written_ = shown_ + buffer_size;
    file_space_ = last_written_ + buffer_size;
    kept_ = file_space_ + (plan.output.by_exit ? 0 : file_size);
    limit_ =
        std::min(task_.comreg.partition_end().get(), task_.region.last_byte() - kernel::caller_area_size);
    if (plan.program_storage)
        limit_ = Address(std::min(limit_.value(), phase_.origin.value() + *plan.program_storage));
}

void Caller::put(Address address, ByteView bytes) const {
    task_.require_writable(address, static_cast<std::uint32_t>(bytes.size()), "record area of SORT");
    task_.storage().write(address, bytes);
}

/// Register 15 has the branch table, and register 1 a list that ends with the address of the action word.
Routine<Action> Caller::enter(sort::Exit exit, std::vector<Address> parameters) {
    const sort::ExitPlace place = sort::place_of(exit);
    const Address table = parameter(parameter_place::first_table + place.phase - 1);
    if (table == Address())
        kernel::cancel(
            CancelCode::invalid_address,
            fmt::format("MODS names {}, and the parameter list has no branch table for it", place.name));
    for (std::uint32_t index = 0; const Address address : parameters)
        work().exit_parameter(index++).set(address);
    work().action().set(Action::accept);
    task_.state.gr[1] = work().exit_parameter(0).address().value();
    task_.state.gr[save_register] = work().address().value();
    task_.state.gr[15] = table.value();
    co_await phase_.call(task_, table + word_size * place.slot);
    co_return work().action().get();
}

Bytes Caller::record_at(Address address, sort::Exit exit) const {
    const formats::RecordFormat& format = (exit == sort::Exit::input ? plan_->input : plan_->output).format;
    const bool given = task_.region.holds(address, 2);
    const std::uint32_t length = given && format.has_descriptors()
                                     ? kernel::HalfField(task_.storage(), address).get()
                                     : format.record_size;
    const auto refuse = [&](const std::string& fault) {
        throw sort::Refusal{
            "7908A    WRONG LENGTH RECORD",
            {.message = fmt::format("exit {} has given {}", sort::place_of(exit).name, fault)}};
    };
    if (!given || !task_.region.holds(address, length))
        refuse("no record in the partition");
    if (length > format.record_size || (format.has_descriptors() && length <= formats::Descriptor::size))
        refuse(fmt::format("a record of {} bytes, and RECORD LENGTH is {}", length, format.record_size));
    const ByteView bytes = task_.storage().view(address, length);
    return {bytes.begin(), bytes.end()};
}

Routine<ExitAnswer> Caller::show(sort::Exit exit, std::optional<ByteView> record) {
    if (record)
        put(shown_, *record);
    const Address shown = record ? shown_ : Address();
    const Address action_word = work().action().address();
    Routine<Action> asking =
        exit == sort::Exit::input
            ? enter(exit, {shown, action_word})
            : enter(exit, {shown, any_written_ ? last_written_ : Address(), action_word});
    const Action action = co_await asking;
    if (action == Action::insert || (action == Action::accept && record))
        co_return ExitAnswer{action, record_at(work().exit_parameter(0).get(), exit)};
    if (action == Action::finish || (action == Action::remove && record))
        co_return ExitAnswer{action};
    const std::string_view name = sort::place_of(exit).name;
    throw sort::Refusal{
        "7902A    SORT ENDED BY USER EXIT",
        {.message = action == Action::terminate
                        ? fmt::format("exit {} has asked for the sort to be given up", name)
                        : fmt::format("exit {} has answered {}, when shown {}", name,
                                      static_cast<std::uint32_t>(action), record ? "a record" : "no record"),
         .hint = action == Action::terminate
                     ? ""
                     : "it answers 0 to accept, 4 to delete, 8 when done and 12 to insert"}};
}

void Caller::note_written(ByteView record) {
    put(last_written_, record);
    any_written_ = true;
}

/// The second parameter would list the work tapes that a restart must move.
Routine<> Caller::offer_checkpoint(sort::Exit exit, Stage stage) {
    work().stage().set(stage);
    Routine<Action> asking = enter(exit, {work().action().address(), Address()});
    co_await asking;
    work().stage().set(Stage::none);
}

bool Caller::keep(ByteView record) {
    const std::uint32_t used = work().kept_bytes().get();
    const auto size = static_cast<std::uint32_t>(2 + record.size());
    if (std::uint64_t{kept_.value()} + used + size > limit_.value())
        return false;
    std::array<Byte, 2> length{};
    write_big_endian(length, record.size());
    put(kept_ + used, length);
    put(kept_ + used + 2, record);
    work().kept_bytes().set(used + size);
    work().kept_records().set(records_kept() + 1);
    return true;
}

std::uint32_t Caller::records_kept() const {
    return work().kept_records().get();
}

std::optional<Bytes> Caller::next_kept() {
    if (bytes_given_ >= work().kept_bytes().get())
        return std::nullopt;
    const Address place = kept_ + bytes_given_;
    const std::uint32_t length = kernel::HalfField(task_.storage(), place).get();
    if (length == 0 || length > plan_->output.format.record_size || !task_.region.holds(place, 2 + length))
        kernel::cancel(CancelCode::invalid_address,
                       "the program has overwritten the records that SORT keeps above itself",
                       "LOAD SORT above all that the program uses");
    bytes_given_ += 2 + length;
    const ByteView record = task_.storage().view(place + 2, length);
    return Bytes(record.begin(), record.end());
}

void Caller::leave(bool failed) {
    constexpr Byte failure_code = 16;
    if (const Address code = parameter(parameter_place::return_code); code != Address())
        put(code, std::array<Byte, 2>{0, failed ? failure_code : Byte{0}});
    const LinkageArea callers(task_.storage(), work().previous().get());
    for (std::uint32_t number = 0; number < task_.state.gr.size(); ++number)
        task_.state.gr[number] =
            number == save_register ? callers.address().value() : callers.gr(number).get();
    task_.state.psw.address = Address(task_.state.gr[14]);
}

} // namespace deckhand::programs::sorting

#include "transients/files/label_check.hpp"

#include "formats/fields.hpp"
#include "kernel/iocs/logic_module.hpp"
#include "kernel/iocs/record_io.hpp"
#include "kernel/supervisor.hpp"
#include "kernel/system_io.hpp"
#include "kernel/transient_area.hpp"

namespace deckhand::transients {
namespace {

namespace iocs = kernel::iocs;
using cpu::Address;
using kernel::CancelCode;

constexpr std::uint32_t label_size = 80;
/// The end of the LTA, which a built-in phase does not fill.
Address label_buffer() {
    return kernel::Nucleus::lta() + (kernel::Nucleus::lta_size - label_size);
}

} // namespace

kernel::iocs::Dtf file_in_hand(const Task& task, std::string_view opener, std::size_t gr) {
    const kernel::iocs::Dtf dtf(task.storage(), Address(task.state.gr[gr]));
    const kernel::iocs::AccessMethod& method = kernel::iocs::access_method_of(task, dtf);
    if (method.open_phase != opener)
        kernel::cancel(CancelCode::illegal_svc, fmt::format("that phase is not for a {} file", method.name));
    return dtf;
}

Routine<> refuse_device(Task& task, kernel::iocs::Dtf dtf, std::string_view kind,
                        const devices::Device& device) {
    const std::string unit = dtf.unit().name();
    co_await kernel::log(task,
                         fmt::format("4883I INVALID LOGICAL UNIT {}={}", unit, device.address().name()));
    kernel::cancel(CancelCode::program_request,
                   fmt::format("a {} file cannot be opened on {}, which is {} {}", kind, unit,
                               sysgen::name_of(device.device_class()), device.address().name()),
                   fmt::format("put // ASSGN {},X'cuu' before the EXEC, or change DEVADDR", unit));
}

Routine<bool> visit_routine(Task& task, Address routine, std::uint32_t gr0, std::uint32_t gr1) {
    task.state.gr[0] = gr0;
    task.state.gr[1] = gr1;
    task.state.gr[14] = routine.value();
    const kernel::Flow flow = co_await kernel::visit_program(task);
    if (flow != kernel::Flow::resume)
        kernel::cancel(CancelCode::illegal_svc, "a label routine must end with LBRET");
    co_return task.state.gr[1] != 0;
}

Routine<> show_user_labels(Task& task, Address routine, Occasion occasion, std::vector<Bytes> labels) {
    for (Bytes& label : labels) {
        label.resize(label_size, formats::ebcdic_blank);
        task.storage().write(label_buffer(), label);
        const bool more =
            co_await visit_routine(task, routine, static_cast<Byte>(occasion), label_buffer().value());
        if (!more)
            break;
    }
}

Routine<std::vector<Bytes>> build_user_labels(Task& task, Address routine, Occasion occasion,
                                              std::string_view name) {
    constexpr std::size_t most_labels = 8;
    std::vector<Bytes> labels;
    for (bool more = routine != Address(); more && labels.size() < most_labels;) {
        more = co_await visit_routine(task, routine, static_cast<Byte>(occasion), label_buffer().value());
        const Address built(task.state.gr[0]);
        // COBOL's routine is entered at every occasion, and leaves a small number if it has no label for one.
        if (!more && built.value() < static_cast<Byte>(Occasion::end_of_file))
            break;
        if (!task.region.holds(built, label_size))
            kernel::cancel(CancelCode::invalid_address, "the label routine has given no label",
                           "before LBRET, point register 0 at the label's 80 bytes");
        const ByteView bytes = task.storage().view(built, label_size);
        Bytes& label = labels.emplace_back(bytes.begin(), bytes.end());
        if (!formats::label_name(label).starts_with(name))
            formats::write_text(std::span(label).first(4), fmt::format("{}{}", name, labels.size()));
    }
    co_return labels;
}

/// The last block is written with the program's key, since it is the program that says where that is.
Routine<> finish_blocks(Task& task, iocs::Dtf dtf) {
    iocs::BlockedFile file(task, dtf);
    file.closing = true;
    task.state.psw.key = kernel::key_of(task.id);
    if (file.is_open() && file.is_input() && iocs::has_our_module(dtf))
        co_await iocs::finish_update(file);
    else if (file.is_open() && !file.is_input() &&
             (iocs::has_our_module(dtf) || file.kind() == iocs::BlockedFile::Kind::fixed))
        co_await iocs::flush_block(file);
    task.state.psw.key = cpu::Key{0};
}

void return_to(Task& task, Address end_of_file_routine) {
    const auto stored = task.save_area().psw();
    cpu::Psw psw = cpu::Psw::unpack(stored.get());
    psw.address = end_of_file_routine;
    stored.set(psw.pack());
}

Routine<> LabelCheck::define() {
    const bool tape = family_ == Family::tape;
    const std::string_view wanted = tape ? "TLBL" : "DLBL";
    const auto found = kernel::find_definition(task, filename);
    if (found)
        definition = *found;
    Complaint complaint{{"81I", "NO LABEL INFORMATION"},
                        fmt::format("{} has no {} statement", filename, wanted),
                        fmt::format("put // {} {},'file-id' before the EXEC, or give --file {}=PATH", wanted,
                                    filename, filename)};
    if (!definition.fault.empty())
        complaint = {complaint.message,
                     fmt::format("the label of {} was refused: {}", filename, definition.fault)};
    else if (definition.source == kernel::FileDefinition::Source::vol && found)
        complaint.reason =
            fmt::format("the VOL statement of {} is followed by neither TPLAB nor DLAB", filename);
    else if (found && definition.is_tape() == tape)
        co_return;
    co_await refuse(complaint);
}

Routine<> LabelCheck::tell(LabelMessage message) const {
    const devices::Device* drive =
        unit && task.assignments.exists(*unit) ? kernel::device_of(task, *unit) : nullptr;
    const std::string line =
        fmt::format("4{}{} {} {}{}", static_cast<char>(family_), message.number, message.text, filename,
                    drive ? fmt::format(" {}={}", unit->name(), drive->address().name()) : "");
    co_await kernel::log(task, line);
}

void LabelCheck::give_up(std::string reason, std::string hint) const {
    // The label statement is more to the point than the EXEC.
    if (definition.card.origin.file && task.is_main())
        task.jit().statement = definition.card;
    kernel::cancel(task.partition.in_step ? CancelCode::program_request
                                          : CancelCode::job_control_open_failure,
                   std::move(reason), std::move(hint));
}

Routine<> LabelCheck::refuse(Complaint complaint) const {
    co_await tell(complaint.message);
    give_up(complaint.reason, complaint.hint);
}

Routine<std::string> LabelCheck::ask(Complaint complaint, std::string_view answer,
                                     std::string_view other) const {
    for (;;) {
        co_await tell(complaint.message);
        const std::optional<std::string> reply = co_await kernel::read_reply(task);
        std::string_view text = reply ? std::string_view(*reply) : "";
        std::string word = formats::to_upper(formats::take_word(text));
        if (word.empty() || word.starts_with("CANCEL"))
            give_up(complaint.reason, complaint.hint);
        if (word == answer || word == other)
            co_return word;
        const std::string choices = fmt::format("4{}90I REPLY {}{}{} OR CANCEL", static_cast<char>(family_),
                                                answer, other.empty() ? "" : ", ", other);
        co_await kernel::log(task, choices);
    }
}

std::string day_of(formats::LabelDate date) {
    return fmt::format("{:02}/{:03}", date.year % 100, date.day);
}

} // namespace deckhand::transients

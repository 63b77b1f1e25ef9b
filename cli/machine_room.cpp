#include "cli/machine_room.hpp"

#include "cli/job_choice.hpp"
#include "cli/option_values.hpp"
#include "devices/card_punch.hpp"
#include "devices/console.hpp"
#include "devices/printer.hpp"
#include "formats/host_text.hpp"
#include "jobs/job_reader.hpp"

#include <unistd.h>

#include <algorithm>
#include <utility>

namespace deckhand::cli {
namespace {

using sysgen::DeviceClass;

/// Each line goes after the printer's address. Blank lines and page breaks would only push messages off the
/// screen.
devices::TextSink labelled(devices::TextSink screen, sysgen::DeviceAddress printer) {
    return [screen = std::move(screen), label = printer.name() + "|"](std::string_view text) {
        if (text.find_first_not_of("\n\f") != text.npos)
            screen(label + std::string(text));
    };
}

} // namespace

bool takes_files(const devices::Device& device) {
    return device.device_class() != DeviceClass::console;
}

devices::Device* MachineRoom::standard_device(sysgen::LogicalUnit unit, sysgen::PartitionId partition) const {
    const auto address = system_.configuration.partition(partition).device_of(unit);
    return address ? system_.peripherals.find(*address) : nullptr;
}

MachineRoom::Attachment MachineRoom::parse_attachment(const std::string& argument) const {
    const std::size_t equals = argument.find('=');
    const auto address = sysgen::DeviceAddress::parse(argument.substr(0, equals));
    if (!address || equals == std::string::npos || equals + 1 == argument.size())
        refuse_option("--attach", argument, "write CUU=FILE, such as 01C=cards.txt");
    devices::Device* device = system_.peripherals.find(*address);
    if (!device)
        refuse_option("--attach", argument, "the machine has no device at that address");
    if (!takes_files(*device))
        refuse_option("--attach", argument, "that is a console");
    Attachment attachment{device, CardFile(argument.substr(equals + 1))};
    if (relay_)
        refuse_shared(attachment, argument);
    return attachment;
}

void MachineRoom::refuse_shared(const Attachment& attachment, const std::string& argument) const {
    const DeviceClass kind = attachment.device->device_class();
    if (kind == DeviceClass::printer || kind == DeviceClass::punch)
        refuse_option("--attach", argument, "with -j, the decks would race to write this file",
                      "standard output and --punch keep the order of the decks");
    if (sysgen::holds_volumes(kind) && !parse_image(attachment.file.path).read_only)
        refuse_option("--attach", argument, "with -j, the decks would race to write this volume",
                      "add ,ro if they only read it");
}

/// At a console it is the operator's.
formats::Deck MachineRoom::cards_of_standard_input() const {
    if (screen_)
        return {};
    if (relay_)
        return relay_->standard_input();
    if (isatty(STDIN_FILENO) != 0)
        show({.severity = formats::Severity::note, .message = "type the program's cards, and then Ctrl-D"});
    return read_deck(CardFile(standard_stream), options_.encoding);
}

formats::Deck MachineRoom::read_cards(const CardFile& file) {
    auto [deck, is_tape] =
        relay_ ? DeckFile{relay_->read_deck(file)} : read_deck_file(file, options_.encoding);
    if (is_tape)
        tapes_.insert(*origin_of(file.path).file);
    inputs_.push_back(file.path);
    if (deck.empty())
        system_.host.report(
            {formats::Severity::warning, formats::Origin::of_file(file.path), "the deck has no cards"});
    return std::move(deck);
}

void MachineRoom::load_job(devices::CardReader& reader, const CardFile& file) {
    load_job(reader, read_cards(file));
}

void MachineRoom::load_job(devices::CardReader& reader, formats::Deck deck) {
    job_readers_.insert(&reader);
    // Standard input is left alone unless the program asks for a card.
    jobs::load_job(system_.configuration, reader, std::move(deck), options_.list,
                   [this] { return cards_of_standard_input(); });
}

std::size_t MachineRoom::load_decks() {
    std::vector<formats::Deck> decks;
    for (const std::string& deck : options_.decks)
        decks.push_back(read_cards(CardFile(deck)));
    JobChoice choice(options_);
    const bool counting = !tapes_.empty() || !options_.only.empty() || !options_.skip.empty();
    for (formats::Deck& deck : decks)
        load_job(dynamic_cast<devices::CardReader&>(*standard_device(sysgen::sysrdr)),
                 counting ? choice.apply(std::move(deck)) : std::move(deck));
    choice.require_matches();
    return choice.chosen().size();
}

bool MachineRoom::may_replace_built_in(const formats::Origin& card) const {
    return !options_.only.empty() || !card.file || !tapes_.contains(*card.file);
}

std::unique_lock<std::mutex> MachineRoom::make_way(std::string_view text) {
    return progress_ ? progress_->make_way(text) : std::unique_lock<std::mutex>();
}

std::size_t MachineRoom::set_up(const devices::TextSink& log) {
    std::vector<Attachment> attachments;
    for (const std::string& argument : options_.attachments)
        attachments.push_back(parse_attachment(argument));
    if (!options_.punch.empty() && !standard_device(sysgen::syspch))
        refuse_option("--punch", options_.punch, "the sysgen file does not assign BG's SYSPCH");
    if (!options_.punch.empty())
        attachments.push_back({standard_device(sysgen::syspch), CardFile(options_.punch)});

    inputs_.push_back(options_.config);
    const std::size_t jobs = load_decks();
    std::vector<std::string> outputs;
    for (const auto& [device, file] : attachments) {
        if (device->device_class() == DeviceClass::reader)
            mount(*device, file);
        else if (device->device_class() != DeviceClass::tape &&
                 std::ranges::count(attachments, device, &Attachment::device) > 1)
            refuse_option("--attach", device->address().name(), "the device is given two files");
        else
            outputs.push_back(sysgen::holds_volumes(device->device_class()) ? parse_image(file.path).path
                                                                            : file.path);
    }
    for (const auto& device : system_.peripherals.all())
        if (auto* console = dynamic_cast<devices::Console*>(device.get()))
            console->attach(log);
    for (const std::string& reply : options_.replies)
        dynamic_cast<devices::Console&>(*standard_device(sysgen::syslog))
            .reply(formats::to_guest_text(reply, formats::Origin::of_file("--reply")));
    outputs.insert(outputs.end(), {options_.report, options_.pdf});
    check_outputs(inputs_, outputs);
    // A program may replace a --file, which must then be none of these. Two of them may be one file.
    outputs.insert(outputs.end(), inputs_.begin(), inputs_.end());
    for (const std::string& binding : options_.files)
        check_outputs(outputs, {CardFile(binding.substr(binding.find('=') + 1)).path});

    if (!relay_)
        records_.emplace(options_, system_.configuration);
    inputs_.insert(inputs_.end(), {options_.report, options_.pdf});
    for (const auto& [device, file] : attachments)
        if (sysgen::holds_volumes(device->device_class()))
            mount(*device, file);
    for (const auto& [device, file] : attachments)
        attach_output(*device, file, OutputFile::Mode::replace);
    return jobs;
}

void MachineRoom::set_up_unattended() {
    const std::size_t jobs = set_up([this](std::string_view text) {
        const auto way = make_way(text);
        write_standard_error(text);
    });
    if (!tapes_.empty())
        progress_.emplace(jobs, "jobs");
    provide_paper();
    drop_unwanted_cards();
}

void MachineRoom::set_up_relayed(Relay relay) {
    relay_.emplace(std::move(relay));
    set_up([this](std::string_view text) { relay_->outlet.write(Outlet::Stream::log, text); });
    provide_paper();
    drop_unwanted_cards();
}

void MachineRoom::drop_unwanted_cards() {
    if (auto* punch = dynamic_cast<devices::CardPunch*>(standard_device(sysgen::syspch));
        punch && !punch->ready())
        punch->attach([this](const formats::CardImage&) { ++cards_dropped_; });
}

void MachineRoom::set_up_attended(devices::TextSink screen) {
    screen_ = std::move(screen);
    set_up(screen_);
    provide_paper();
}

/// A deck may print on another partition's printer.
void MachineRoom::provide_paper() {
    for (const sysgen::PartitionId partition : system_.configuration.partition_ids())
        if (devices::Device* printer = standard_device(sysgen::syslst, partition);
            printer && !printer->ready())
            attach_output(*printer, CardFile(standard_stream), OutputFile::Mode::replace);
}

bool MachineRoom::try_writing(const std::function<void()>& action) try {
    action();
    return true;
} catch (const formats::InputError& error) {
    write_failed_ = true;
    system_.host.report(error.diagnostic());
    return false;
}

void MachineRoom::write_printout(devices::Device& printer, const std::function<void()>& action) {
    if (!screen_)
        return action();
    // The printer may be in the middle of a line, so its paper is taken away afterwards.
    if (destinations_.contains(&printer) && !try_writing(action)) {
        destinations_.erase(&printer);
        system_.loop.post([this, &printer] {
            if (!destinations_.contains(&printer))
                printer.unload();
        });
    }
}

void MachineRoom::relay_output(devices::Device& device) {
    Outlet& outlet = relay_->outlet;
    if (auto* printer = dynamic_cast<devices::Printer*>(&device))
        printer->attach([&outlet](std::string_view text) { outlet.write(Outlet::Stream::printout, text); });
    if (auto* punch = dynamic_cast<devices::CardPunch*>(&device))
        punch->attach([&outlet](const formats::CardImage& card) {
            outlet.write(Outlet::Stream::punch, {reinterpret_cast<const char*>(card.data()), card.size()});
        });
}

/// The PDF has what BG's standard printer prints, wherever that goes, and all that `run` puts on standard
/// output.
devices::TextSink MachineRoom::paper_for(devices::Device& printer, const Destination& destination) {
    devices::TextSink paper = labelled(screen_, printer.address());
    if (destination.printout)
        paper = [this, &printer, printout = destination.printout,
                 on_terminal = destination.path == standard_stream &&
                               isatty(STDOUT_FILENO) != 0](std::string_view text) {
            const auto way = on_terminal ? make_way(text) : std::unique_lock<std::mutex>();
            write_printout(printer, [&] { printout->write(text); });
        };
    if (options_.pdf.empty() ||
        (&printer != standard_device(sysgen::syslst) && (screen_ || destination.path != standard_stream)))
        return paper;
    return [this, paper = std::move(paper)](std::string_view text) {
        records_->print(text);
        paper(text);
    };
}

void MachineRoom::attach_output(devices::Device& device, const CardFile& file, OutputFile::Mode mode) {
    if (relay_)
        return relay_output(device);
    auto* const printer = dynamic_cast<devices::Printer*>(&device);
    auto* const punch = dynamic_cast<devices::CardPunch*>(&device);
    if (!printer && !punch)
        return;
    // The file is opened first, so that if it cannot be, the device keeps what it has.
    Destination destination{file.path};
    if (punch)
        destination.cards = punch_files_.emplace_back(std::make_shared<PunchFile>(file, mode));
    else if (!screen_ || file.path != standard_stream)
        destination.printout = std::make_shared<OutputFile>(file.path, mode);
    unmount(device);
    if (punch && destination.cards->is_one_file() && unwritten_.contains(punch))
        destination.cards->take_cards_of(*unwritten_.extract(punch).mapped());

    if (punch)
        punch->attach(
            [this, cards = destination.cards,
             pub = system_.nucleus.find_pub(device.address()).value()](const formats::CardImage& card) {
                cards->add(card, system_.channels.running(pub).task.jit());
            });
    else
        printer->attach(paper_for(device, destination));
    destinations_[&device] = std::move(destination);
}

void MachineRoom::mount(devices::Device& device, const CardFile& file) {
    if (auto* reader = dynamic_cast<devices::CardReader*>(&device))
        return reader->load(read_cards(file));
    if (sysgen::holds_volumes(device.device_class())) {
        const kernel::Attachment image = parse_image(file.path);
        system_.volumes.attach(device, image);
        return inputs_.push_back(image.path);
    }
    std::vector<std::string> taken = inputs_;
    for (const auto& [other, destination] : destinations_)
        if (other != &device)
            taken.push_back(destination.path);
    check_outputs(taken, {file.path});
    attach_output(device, file, OutputFile::Mode::append);
}

void MachineRoom::unmount(devices::Device& device) {
    if (sysgen::holds_volumes(device.device_class()))
        return system_.volumes.detach(device);
    device.unload();
    const auto gone = destinations_.extract(&device);
    if (gone && gone.mapped().printout)
        try_writing([&] { gone.mapped().printout->flush(); });
    if (gone && gone.mapped().cards && !try_writing([&] { gone.mapped().cards->finish(); }))
        unwritten_[&device] = gone.mapped().cards;
}

std::string MachineRoom::destination_of(devices::Device& device) const {
    const auto found = destinations_.find(&device);
    return found == destinations_.end() ? system_.volumes.path(device) : found->second.path;
}

void MachineRoom::flush() {
    for (const auto& entry : std::map(destinations_))
        if (const auto& printout = entry.second.printout)
            write_printout(*entry.first, [&] { printout->flush(); });
}

void MachineRoom::end_job(const kernel::Jit& jit) {
    keep_job(jit);
    flush();
    if (progress_)
        progress_->count(jit.canceled);
}

void MachineRoom::keep_job(const kernel::Jit& jit) {
    if (relay_)
        relay_->outlet.end_job(jit);
    else
        records_->add_job(jit);
    for (const auto& file : punch_files_)
        try_writing([&] { file->end_job(jit); });
    if (const std::uint64_t cards = std::exchange(cards_dropped_, 0))
        system_.host.report({.severity = formats::Severity::warning,
                             .message = fmt::format("job {} punched {} card{}, with no file to take them",
                                                    jit.name, cards, cards == 1 ? "" : "s"),
                             .hint = "keep them with --punch FILE"});
}

void MachineRoom::finish() {
    progress_.reset();
    for (const auto& device : system_.peripherals.all()) {
        try_writing([&] { device->run_out(); });
        if (destinations_.contains(device.get()))
            unmount(*device);
    }
    if (!records_)
        return;
    for (const formats::Diagnostic& failure : records_->finish()) {
        write_failed_ = true;
        system_.host.report(failure);
    }
}

} // namespace deckhand::cli

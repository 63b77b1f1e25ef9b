#include "programs/sort/plan.hpp"

#include "formats/number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace deckhand::sort {
namespace {

using formats::Descriptor;
using Kind = formats::RecordFormat::Kind;

constexpr std::uint32_t longest_block = formats::RecordFormat::longest_block;
constexpr std::uint32_t most_files = 9;
constexpr std::uint32_t last_unit = 221;
constexpr std::size_t longest_filename = 7;
constexpr std::string_view no_exits = "SORT has no user exits, unless a program calls it";

struct Draft : Plan {
    bool called = false;
    /// RECORD's second and third, which must agree with the statements that follow.
    std::optional<Value> sorted_length, output_length;

    FieldReader field_reader(Keywords& keywords) const { return {keywords, input.format.record_size}; }

    void warn(const Statement& statement, std::string text) {
        const formats::Card& card = *statement.card_at(0);
        warnings.push_back({formats::Severity::warning, card.origin, std::move(text), card.text()});
    }
};

void read_record(Draft& plan, Keywords& keywords) {
    const bool variable = keywords.require("TYPE").choice({"F", "V"}, message::record_type) != 0;
    const std::vector<Value> lengths = keywords.require("LENGTH").items(5);
    plan.input.format = {
        variable ? Kind::variable : Kind::fixed,
        lengths[0].number(variable ? Descriptor::size + 1 : 1, longest_block, message::record_length)};
    for (std::size_t at = 1; at < lengths.size(); ++at) {
        if (lengths[at].text.empty())
            continue;
        lengths[at].number(1, longest_block, message::record_length);
        if (at <= 2)
            (at == 1 ? plan.sorted_length : plan.output_length) = lengths[at];
    }
}

void read_sort(Draft& plan, Keywords& keywords) {
    if (!plan.inputs.empty())
        keywords.statement.refuse(message::sort_and_merge, "there is a SORT statement too");
    plan.merging = keywords.statement.name == "MERGE";
    plan.key = Key::parse(keywords.require("FIELDS"), plan.field_reader(keywords));

    std::optional<Value> files = keywords.take("FILES");
    if (!files && plan.merging && !(files = keywords.take("ORDER")))
        keywords.require("FILES");
    const std::uint32_t count = files ? files->number(1, most_files, message::files) : 1;
    for (std::uint32_t number = 1; number <= count; ++number)
        plan.inputs.push_back({fmt::format("SORTIN{}", number), static_cast<Byte>(number + 1)});

    if (const auto work = keywords.take("WORK"); work && work->text != "DA")
        plan.work_files = work->number(0, most_files);
    if (const auto size = keywords.take("SIZE"))
        plan.estimate =
            formats::parse_number(size->text.substr(size->text.starts_with('E') ? 1 : 0)).value_or(0);
    if ((keywords.take_flag("CKPT") || keywords.take_flag("CHKPT")) && !plan.has(Exit::last_checkpoint))
        plan.warn(keywords.statement, "SORT takes no checkpoints: a sort that is stopped must be run again");
}

/// Calls `set(file, value)` for a list of the output, the inputs and the work files. Returns the last.
template <class Set>
std::optional<Value> for_each_file(Draft& plan, const std::optional<Value>& list, Set set) {
    const std::vector<Value> values = list ? list->items(most_files + 2) : std::vector<Value>();
    for (std::size_t at = 0; at < values.size(); ++at) {
        if (values[at].text.empty())
            continue;
        if (at > plan.inputs.size())
            return values[at];
        set(at == 0 ? plan.output_file : plan.inputs[at - 1], values[at]);
    }
    return std::nullopt;
}

void read_files(Draft& plan, Keywords& keywords) {
    for_each_file(plan, keywords.take("LABEL"), [](File& file, const Value& type) {
        file.labelled = type.choice({"S", "U", "N"}) == 0;
        if (type.text == "N")
            type.refuse(message::nonstandard_labels, "only an exit could deal with nonstandard labels");
    });
    const auto work = for_each_file(plan, keywords.take("FILNM"), [](File& file, const Value& name) {
        if (name.text.size() > longest_filename || name.is_list())
            name.refuse(message::parameter, name.text + " is not a file name of up to seven characters");
        file.name = name.text;
    });
    if (work)
        plan.work_name.replace(0, 4, work->text.substr(0, 4));

    if (const auto unit = keywords.take("SORTOUT"))
        plan.output_file.unit = static_cast<Byte>(unit->items(1)[0].number(0, last_unit));
    if (const auto list = keywords.take("SORTIN")) {
        auto file = plan.inputs.begin();
        for (const Value& unit : list->items(plan.inputs.size())) {
            file->unit = unit.text.empty() ? file->unit : static_cast<Byte>(unit.number(0, last_unit));
            ++file;
        }
    }
}

/// A size in bytes or K is one of a System/360's, and means nothing to the host.
void read_storage(Draft& plan, const Value& size) {
    constexpr std::uint64_t most = std::uint64_t{2048} * formats::megabyte;
    const auto bytes = formats::parse_size(size.text);
    if (!formats::parse_number(size.text) && (!bytes || *bytes == 0 || *bytes > most))
        size.refuse(message::parameter, "expected a size from 1M to 2048M, and found " + size.shown());
    if (size.text.ends_with('M'))
        plan.memory = *bytes;
    else
        plan.program_storage = static_cast<std::uint32_t>(
            std::min<std::uint64_t>(bytes.value_or(formats::parse_number(size.text).value_or(0)), most));
}

void read_option(Draft& plan, Keywords& keywords) {
    read_files(plan, keywords);
    if (const auto print = keywords.take("PRINT"))
        plan.print = static_cast<Plan::Print>(print->choice({"ALL", "CRITICAL", "NONE"}));
    if (const auto route = keywords.take("ROUTE"))
        plan.route = route->choice({"LST", "LOG"}) == 0 ? Plan::Route::printer : Plan::Route::console;
    if (const auto storage = keywords.take("STORAGE"))
        read_storage(plan, storage->items(2)[0]);
    if (const auto length = keywords.take("KEYLEN")) {
        plan.disk_key_length =
            static_cast<Byte>(length->number(0, std::min(255U, plan.input.format.record_size - 1)));
        if (plan.disk_key_length != 0 && plan.input.format.has_descriptors())
            length->refuse(message::parameter, "KEYLEN is for fixed records");
    }
    if (const auto addresses = keywords.take("ADDROUT")) {
        plan.addresses =
            addresses->choice({"A", "D"}) == 0 ? Plan::Addresses::alone : Plan::Addresses::with_keys;
        if (plan.merging)
            addresses->refuse(message::parameter, "ADDROUT is not for a merge");
        if (plan.has(Exit::input))
            addresses->refuse(message::parameter, "ADDROUT cannot be used with E15");
    }
    plan.calculate_only = keywords.take_flag("CALCAREA");
}

void read_alternate(Draft& plan, Keywords& keywords) {
    for (const Value& code : keywords.require("CODE").items()) {
        const auto pair = formats::parse_number<std::uint16_t>(code.text, 16);
        if (!pair || code.text.size() != 4)
            code.refuse(message::syntax, "expected four hexadecimal digits, and found " + code.shown());
        plan.alternate[*pair >> 8] = static_cast<Byte>(*pair);
    }
}

void read_condition(Draft& plan, Keywords& keywords) {
    if (plan.condition)
        keywords.statement.refuse(message::duplicate, "there is an INCLUDE statement too");
    plan.omitting = keywords.statement.name == "OMIT";
    plan.condition = Condition::parse(keywords.require("COND"), plan.field_reader(keywords));
}

void refuse_addresses(const Draft& plan, const Statement& statement, std::string_view what) {
    if (plan.addresses != Plan::Addresses::no)
        statement.refuse(message::syntax, fmt::format("{} cannot be used with ADDROUT", what));
}

void read_sum(Draft& plan, Keywords& keywords) {
    refuse_addresses(plan, keywords.statement, "SUM");
    if (plan.key.fields.empty())
        keywords.statement.refuse(message::syntax, "SUM needs keys, and a copy has none");
    const Value list = keywords.require("FIELDS");
    const FieldReader reader = plan.field_reader(keywords);
    plan.sums.emplace();
    if (list.items()[0].text == "NONE" && list.items().size() == 1)
        return;
    std::vector<Field> taken(plan.key.fields.begin(), plan.key.fields.end());
    if (plan.input.format.has_descriptors())
        taken.push_back({.length = Descriptor::size});
    for (Items items(list); !items.done();) {
        const Field field = reader.take(items);
        if (!field.is_number())
            items.refuse(message::long_field,
                         "a sum is BI or FI of up to 8 bytes, or PD or ZD of up to 31 digits");
        if (std::ranges::any_of(taken, [&](const Field& other) { return field.overlaps(other); }))
            items.refuse(message::position, "a sum may not overlap a key, a length field or another sum");
        taken.push_back(field);
        plan.sums->push_back(field);
    }
}

void read_layout(Draft& plan, Keywords& keywords) {
    refuse_addresses(plan, keywords.statement, "OUTREC");
    plan.layout.emplace(keywords.require("FIELDS"), plan.input.format);
}

void read_side(const Draft& plan, Side& side, Exit exit, Keywords& keywords) {
    const Statement& statement = keywords.statement;
    formats::RecordFormat& format = side.format;
    side.by_exit = keywords.take_flag("EXIT");
    if (side.by_exit && !plan.has(exit))
        statement.refuse(message::exits, plan.called
                                             ? fmt::format("EXIT needs {} in MODS", place_of(exit).name)
                                             : std::string(no_exits));
    if (keywords.take_flag("SPAN")) {
        refuse_addresses(plan, statement, "SPAN");
        if (!format.has_descriptors())
            statement.refuse(message::syntax, "SPAN needs RECORD TYPE=V");
        format.kind = Kind::spanned;
    }
    if (const auto open = keywords.take("OPEN"))
        side.at_open = static_cast<Rewind>(open->choice({"RWD", "NORWD"}));
    if (const auto close = keywords.take("CLOSE"))
        side.at_close = static_cast<Rewind>(close->choice({"RWD", "NORWD", "UNLD"}));

    const std::uint32_t unblocked = format.record_size + (format.has_descriptors() ? Descriptor::size : 0);
    const auto size = keywords.take("BLKSIZE");
    side.block_size_given = size.has_value();
    format.block_size =
        size ? size->number(1, longest_block, message::block_size) : std::min(unblocked, longest_block);
    const bool fits = format.kind == Kind::fixed     ? format.block_size % unblocked == 0
                      : format.kind == Kind::spanned ? format.block_size > 2 * Descriptor::size
                                                     : format.block_size >= unblocked;
    if (!fits)
        statement.refuse(message::block_size,
                         fmt::format("blocks of {} bytes do not suit records of {}", format.block_size,
                                     format.record_size),
                         size ? size->at : 0);
}

void read_input(Draft& plan, Keywords& keywords) {
    read_side(plan, plan.input, Exit::input, keywords);
    plan.bypass = keywords.take_flag("BYPASS");
    if (const auto data = keywords.take("DATA"))
        data->choice({"E"});
    if (plan.disk_key_length != 0 && plan.input.format.block_size != plan.input.format.record_size)
        keywords.statement.refuse(message::block_size, "KEYLEN is for unblocked records");
    if (const auto list = keywords.take("VOLUME")) {
        auto file = plan.inputs.begin();
        for (const Value& count : list->items(plan.inputs.size()))
            if (!file++->labelled && !count.text.empty() && count.number(1, 255, message::volumes) > 1)
                count.refuse(message::volumes, "a file with no labels ends at its first tape mark");
    }
}

void check_length(const std::optional<Value>& given, std::uint32_t actual, const Message& message) {
    if (given && formats::parse_number(given->text) != actual)
        given->refuse(message, fmt::format("the length is given as {}, and will be {}", given->text, actual));
}

void read_output(Draft& plan, Keywords& keywords) {
    formats::RecordFormat& format = plan.output.format;
    if (plan.addresses != Plan::Addresses::no) {
        format.record_size =
            plan.addresses == Plan::Addresses::alone ? Plan::address_size : plan.address_and_keys();
        check_length(plan.output_length, format.record_size, message::address_length);
    } else {
        format = {plan.input.format.has_descriptors() ? Kind::variable : Kind::fixed,
                  plan.layout ? plan.layout->length() : plan.input.format.record_size};
        check_length(plan.sorted_length, plan.input.format.record_size, message::altered_length);
        check_length(plan.output_length, format.record_size, message::altered_length);
    }
    read_side(plan, plan.output, Exit::output, keywords);
    plan.tape_mark = !keywords.take_flag("NOTPMK");
}

/// PHn=(,,Ennn,...). The empty items are for a phase that holds the routines, and its length.
void read_exits(Draft& plan, Keywords& keywords) {
    // These are for an intermediate merge's checkpoint, and for I/O errors. Neither arises.
    constexpr auto never_taken = std::to_array<std::string_view>({"E18", "E21", "E28", "E29", "E38", "E39"});
    if (!plan.called)
        keywords.statement.refuse(message::exits, std::string(no_exits));
    for (const std::string_view phase : {"PH1", "PH2", "PH3"}) {
        const std::optional<Value> list = keywords.take(phase);
        for (const Value& name : list ? list->items() : std::vector<Value>()) {
            const auto* const place = std::ranges::find(exit_places, name.text, &ExitPlace::name);
            if (place != exit_places.end())
                plan.exits[static_cast<std::size_t>(place - exit_places.begin())] = true;
            else if (!name.text.empty() && std::ranges::count(never_taken, name.text) == 0)
                name.refuse(message::exits,
                            "the exits are the caller's own E11, E15, E31 and E35, and not " + name.text);
        }
    }
}

struct Reader {
    std::string_view name;
    void (*read)(Draft&, Keywords&);
    /// The operands that change nothing here.
    std::string_view harmless;
    /// It runs even if there is no such statement.
    bool has_defaults = false;
};

constexpr std::string_view sort_tuning = "EQUALS,NOEQUALS";

/// Each may rely on those before it.
constexpr auto readers = std::to_array<Reader>({
    {"MODS", read_exits},
    {"RECORD", read_record},
    {"SORT", read_sort, sort_tuning},
    {"MERGE", read_sort, sort_tuning},
    {"OPTION", read_option,
     "ALTWK,DIAG,NODIAG,DUMP,NODUMP,EQUALS,NOEQUALS,ERASE,NOERASE,SORTWK,VERIFY,NOVERIFY,WORKNM"},
    {"ALTSEQ", read_alternate},
    {"INCLUDE", read_condition},
    {"OMIT", read_condition},
    {"SUM", read_sum},
    {"OUTREC", read_layout},
    {"INPFIL", read_input, "NOCHAIN,PRESEQ", true},
    {"OUTFIL", read_output, "", true},
});

} // namespace

std::uint32_t Plan::address_and_keys() const {
    std::uint32_t size = address_size;
    for (const Field& field : key.fields)
        size += field.length;
    return size;
}

Plan read_plan(std::span<const formats::Card> cards, bool called) {
    std::array<std::string_view, readers.size()> names;
    std::ranges::transform(readers, names.begin(), &Reader::name);
    const std::vector<Statement> statements = read_statements(cards, names);
    const auto find = [&](std::string_view name) {
        const auto found = std::ranges::find(statements, name, &Statement::name);
        return found == statements.end() ? nullptr : &*found;
    };
    for (const std::string_view name : {find("MERGE") ? "MERGE" : "SORT", "RECORD"})
        if (!find(name))
            refuse(message::missing_statement, name, fmt::format("there is no {} statement", name), nullptr);

    Draft plan;
    plan.called = called;
    std::iota(plan.alternate.begin(), plan.alternate.end(), Byte{0});
    for (const Reader& reader : readers) {
        const Statement* const given = find(reader.name);
        if (!given && !reader.has_defaults)
            continue;
        const Statement blank{std::string(reader.name), "", find("RECORD")->cards};
        Keywords keywords(given ? *given : blank);
        reader.read(plan, keywords);
        keywords.finish(reader.harmless);
    }
    return plan;
}

} // namespace deckhand::sort

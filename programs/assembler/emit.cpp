#include "programs/assembler/encode.hpp"
#include "programs/assembler/passes.hpp"

namespace deckhand::assembler {
namespace {

constexpr std::size_t deepest_push = 255;
constexpr std::size_t longest_title = 100;
constexpr std::uint16_t no_operation = 0x0700;

class Emitter {
public:
    explicit Emitter(Program& program) : program_(program) {}

    void run() {
        for (Statement& statement : program_.statements) {
            program_.visit(statement);
            // A PRINT statement is itself listed under the options before it.
            statement.print = print_;
            if (has_code(statement))
                emit_code(statement);
            else if (!statement.spoiled)
                program_.attempt([&] { carry_out(statement); });
        }
    }

private:
    static bool has_code(const Statement& statement) {
        using enum Directive;
        const Directive directive = statement.operation.directive;
        return statement.location && (directive == machine || directive == dc || directive == literal ||
                                      directive == ccw || directive == cnop || directive == cxd);
    }

    /// A statement in error assembles as zeros.
    void emit_code(Statement& statement) {
        const std::size_t start = program_.text.size() + statement.padding;
        Program::check_limit(start + statement.size, program_.limits.text_bytes, "bytes of object code");
        program_.text.resize(start + statement.size);
        statement.text = static_cast<std::uint32_t>(start);

        const std::span<Byte> code = std::span(program_.text).subspan(start);
        std::vector<formats::RldItem>& relocations = program_.module.relocations;
        const std::size_t earlier_relocations = relocations.size();
        if (statement.spoiled || program_.attempt([&] { encode(statement, code); }))
            return;
        std::fill(code.begin(), code.end(), 0);
        relocations.resize(earlier_relocations);
        statement.addresses = {};
    }

    void encode(Statement& statement, std::span<Byte> code) {
        switch (statement.operation.directive) {
        case Directive::machine: encode_instruction(program_, usings_, statement, code); break;
        case Directive::ccw: encode_ccw(program_, statement, code); break;
        case Directive::cxd: encode_cxd(program_, statement); break;
        case Directive::cnop:
            for (; !code.empty(); code = code.subspan(2))
                write_big_endian(code.first(2), no_operation);
            break;
        default: encode_constants(program_, usings_, statement, code);
        }
    }

    void carry_out(Statement& statement) {
        using enum Directive;
        const Scanner operands(statement.fields.operands);
        Evaluator evaluator(program_, Evaluator::Symbols::all, Evaluator::References::recorded);
        if (statement.location)
            evaluator.locate(*statement.location);
        switch (statement.operation.directive) {
        case ds: encode_constants(program_, usings_, statement, {}); break;
        case use: statement.value = program_.address_of(usings_.use(operands, evaluator, program_)); break;
        case drop: usings_.drop(operands, evaluator, program_); break;
        case push: push_or_pop(operands, true); break;
        case pop: push_or_pop(operands, false); break;
        case print: set_print_options(operands); break;
        case space: statement.value = space_count(operands); break;
        case title: set_title(statement); break;
        case punch: set_punched_text(operands); break;
        case end: set_entry_point(statement, operands, evaluator); break;
        case equ:
            if (const auto name = Name::parse(statement.fields.name))
                statement.value = program_.address_of(program_.symbols[*name].value);
            break;
        default: break;
        }
    }

    template <class State>
    static void stack(std::vector<State>& saved, State& state, bool pushing, std::string_view what) {
        if (pushing && saved.size() == deepest_push)
            throw fault(Message::invalid_push, "PUSH {} is nested more than {} deep", what, deepest_push);
        if (!pushing && saved.empty())
            throw fault(Message::unbalanced_pop, "POP {0} has no PUSH {0} before it", what);
        if (pushing) {
            saved.push_back(state);
        } else {
            state = saved.back();
            saved.pop_back();
        }
    }

    void push_or_pop(Scanner operands, bool pushing) {
        do {
            const std::string what = operands.take_symbol().text();
            if (what == "USING")
                stack(saved_usings_, usings_, pushing, what);
            else if (what == "PRINT")
                stack(saved_prints_, print_, pushing, what);
            else
                throw fault(Message::invalid_push, "{} is neither USING nor PRINT", what);
        } while (operands.take(','));
        operands.expect_end();
    }

    void set_print_options(Scanner operands) {
        do {
            const std::string option = operands.take_symbol().text();
            if (option == "ON" || option == "OFF")
                print_.on = option == "ON";
            else if (option == "GEN" || option == "NOGEN")
                print_.generated = option == "GEN";
            else if (option == "DATA" || option == "NODATA")
                print_.data = option == "DATA";
            else
                throw fault(Message::invalid_print, "{} is not an option of PRINT", option)
                    .with_hint("the options are ON, OFF, GEN, NOGEN, DATA and NODATA");
        } while (operands.take(','));
        operands.expect_end();
    }

    static std::uint32_t space_count(Scanner operands) {
        if (operands.at_end() || operands.text() == ",")
            return 1;
        const auto count = self_defining_value(operands.text());
        if (!count || *count < 0)
            throw fault(Message::invalid_space, "SPACE needs a number of lines, not {}", operands.text());
        return static_cast<std::uint32_t>(*count);
    }

    static std::string quoted_operand(Scanner operands) {
        const std::string_view quoted = operands.take_quoted();
        operands.expect_end();
        return unquote(quoted, LoneAmpersand::kept);
    }

    void set_title(Statement& statement) {
        const Fields& fields = statement.fields;
        const std::string title = quoted_operand(Scanner(fields.operands));
        statement.string = program_.keep(std::string_view(title).substr(0, longest_title));
        if (title.size() > longest_title)
            program_.flag(fault(Message::title_too_long, "the title is cut to {} characters", longest_title));
        if (fields.name.empty() || fields.name == program_.deck_name)
            return;
        if (fields.name.size() > Name::longest ||
            !std::all_of(fields.name.begin(), fields.name.end(), is_alphanumeric))
            throw fault(Message::invalid_name, "the deck's name, {}, is not up to eight letters and digits",
                        fields.name);
        if (!program_.deck_name.empty())
            throw fault(Message::second_deck_name, "the deck is already named {}", program_.deck_name);
        program_.deck_name = fields.name;
    }

    void set_punched_text(Scanner operands) {
        const std::string card = quoted_operand(operands);
        if (card.empty() || card.size() > formats::card_columns)
            throw fault(Message::invalid_punch, "PUNCH needs 1 to 80 characters, not {}; no card is punched",
                        card.size());
        program_.current().string = program_.keep(card);
    }

    void set_entry_point(Statement& statement, Scanner operands, Evaluator& evaluator) {
        formats::EndRecord& end = program_.module.end;
        if (const formats::Card* card = statement.provenance.card)
            end.origin = card->origin;
        if (!operands.at_end() && operands.peek() != ',') {
            const Value entry = evaluator.expression(operands);
            const Section* const section = entry.section() ? &program_.sections[*entry.section()] : nullptr;
            statement.value = program_.address_of(entry) % address_space;
            if (section != nullptr && section->kind == SectionKind::control)
                end.entry = {section->esd_id, *statement.value};
            else if (section != nullptr && section->kind >= SectionKind::external && entry.offset == 0)
                end.entry_name = section->name.text();
            else
                throw fault(Message::invalid_entry, "entry point {} is not in a control section",
                            operands.since(0));
        }
        if (operands.take(',') && !operands.at_end())
            throw fault(Message::invalid_end, "the second operand of END is not supported, and is left out");
        operands.expect_end();
    }

    Program& program_;
    Usings usings_;
    PrintOptions print_;
    std::vector<Usings> saved_usings_;
    std::vector<PrintOptions> saved_prints_;
};

} // namespace

void emit(Program& program) {
    Emitter(program).run();
}

} // namespace deckhand::assembler

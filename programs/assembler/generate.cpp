#include "programs/assembler/frame.hpp"
#include "programs/assembler/passes.hpp"
#include "programs/assembler/scanner.hpp"

#include <unordered_set>

namespace deckhand::assembler {
namespace {

constexpr std::int32_t standard_branch_limit = 4096;
constexpr int deepest_call = 255;
constexpr std::int32_t highest_mnote_severity = 255;

/// Ends every macro expansion in progress; open code goes on.
struct Runaway {
    Fault fault;
};

/// The state of one body that is being run.
struct Expansion {
    const Macro* macro = nullptr; ///< Null for open code.
    Frame frame;
    int depth = 0;
    std::size_t next = 0;
    std::int32_t branch_limit = standard_branch_limit;
    std::int32_t branches = 0;
    bool finished = false;
};

const formats::Card* first_card(const Model& model) {
    return model.fields.cards.empty() ? nullptr : &model.fields.cards.front();
}

/// A blank that substitution puts among the operands ends them, like any other.
std::string_view up_to_blank(std::string_view operands) {
    operands.remove_prefix(std::min(operands.find_first_not_of(' '), operands.size()));
    std::size_t end = 0;
    while (end < operands.size() && operands[end] != ' ')
        end = step_over(operands, end);
    return operands.substr(0, end);
}

class Generator {
public:
    Generator(Program& program, Dictionary& dictionary, const Body& open_code)
        : program_(program), dictionary_(dictionary),
          open_code_(open_code), environment_{program, LookAhead(program, open_code)} {}

    void run_open_code() {
        Expansion expansion{.frame = Frame(environment_, open_code_.locals)};
        while (!ended_) {
            const Model& model = open_code_.models[expansion.next++];
            if (const auto* definition = std::get_if<Model::Definition>(&model.action)) {
                define(*definition->macro);
                continue;
            }
            list_source(model);
            try {
                perform(model, expansion);
            } catch (Runaway& runaway) {
                program_.flag(std::move(runaway.fault));
            }
        }
    }

private:
    Statement& add_statement(const Fields& fields) {
        Program::check_limit(program_.statements.size() + 1, program_.limits.statements, "statements");
        Statement& statement = program_.statements.emplace_back();
        statement.fields = fields;
        statement.provenance = program_.provenance();
        program_.visit(statement);
        return statement;
    }

    void list_source(const Model& model) {
        // An END that the editor supplied is blamed on the card before it.
        if (const formats::Card* card = first_card(model))
            card_ = card;
        program_.blame({card_});
        source_statement_ = &add_statement(model.fields);
        for (const Fault& fault : model.faults)
            program_.flag(fault);
    }

    void define(const Macro& macro) {
        for (const Model& model : macro.body.models)
            list_source(model);
        reported_.insert(&macro);
        if (!macro.name.empty())
            dictionary_.macros[macro.name] = &macro;
    }

    void perform(const Model& model, Expansion& expansion) {
        program_.attempt([&] {
            std::visit([&](const auto& action) { this->act(action, model, expansion); }, model.action);
        });
    }

    static void act(const Model::Inert&, const Model&, Expansion&) {}
    static void act(const Model::Definition&, const Model&, Expansion&) {}
    static void act(const Model::Exit&, const Model&, Expansion& expansion) { expansion.finished = true; }

    static void act(const Model::Assignment& assignment, const Model&, Expansion& expansion) {
        expansion.frame.assign(*assignment.target, *assignment.value);
    }

    static void act(const Model::BranchLimit& limit, const Model&, Expansion& expansion) {
        expansion.branch_limit = expansion.frame.number(*limit.count);
        expansion.branches = 0;
    }

    static void act(const Model::Branch& branch, const Model&, Expansion& expansion) {
        if (branch.condition && expansion.frame.number(*branch.condition) == 0)
            return;
        if (expansion.branches++ < expansion.branch_limit) {
            expansion.next = branch.target;
            return;
        }
        Fault endless = fault(Message::actr_exceeded, "more than {} AIF and AGO branches, the last to .{}",
                              expansion.branch_limit, branch.label.text());
        if (expansion.macro == nullptr)
            throw Abandonment{std::move(endless).with_severity(fatal_severity)};
        throw Runaway{std::move(endless)};
    }

    void act(const Model::Ordinary& ordinary, const Model& model, Expansion& expansion) {
        if (expansion.macro == nullptr && !ordinary.name && !ordinary.operation && !ordinary.operands) {
            pass_on(*source_statement_, model.operation);
            return;
        }
        // Were substitution to fail in the last statement, nothing would be left to run.
        ended_ = &model == &open_code_.models.back();

        Fields fields = model.fields;
        if (!fields.operation.empty())
            fields.cards = {};
        const auto substitute = [&](const std::unique_ptr<Term>& term, std::string_view& field) {
            if (term)
                field =
                    formats::trim_right(program_.keep(expansion.frame.text(*term, longest_generated_field)));
        };
        substitute(ordinary.name, fields.name);
        substitute(ordinary.operation, fields.operation);
        substitute(ordinary.operands, fields.operands);
        if (ordinary.operands)
            fields.operands = up_to_blank(fields.operands);
        // The later passes read shared text once for every statement that has it.
        program_.spend_on_text(fields.operands.size() + fields.remarks.size());

        Statement& statement = add_statement(fields);
        statement.generated = true;
        pass_on(statement, ordinary.operation ? generated_operation(fields.operation) : model.operation);
    }

    Operation generated_operation(std::string_view text) {
        const auto operation = dictionary_.operations.find(Name::parse(text).value_or(Name()));
        if (!operation || !operation->is_assembled() || operation->directive == Directive::repro)
            throw fault(Message::invalid_generated_operation, "operation '{}' cannot be generated", text)
                .with_hint(
                    "substitution can make an instruction, but not a macro call or conditional assembly");
        return *operation;
    }

    /// Hands a statement to the later passes, noting what generation itself needs from it.
    void pass_on(Statement& statement, const Operation& operation) {
        using enum Directive;
        statement.operation = operation;
        switch (operation.directive) {
        case com:
        case csect:
        case dsect:
        case start: section_ = statement.fields.name; break;
        case end: ended_ = true; break;
        case mnote: note(statement.fields.operands); break;
        default: break;
        }
    }

    void note(std::string_view operands) {
        Scanner scanner(operands);
        std::int32_t severity = 0;
        if (scanner.peek() != '\'') {
            const std::string_view code = split_operands(operands).front();
            scanner.skip(code.size());
            scanner.expect_operand();
            if (code != "*")
                severity = code.empty() ? 1 : mnote_severity(code);
        }
        const std::string text = unquote(scanner.take_quoted(), LoneAmpersand::kept);
        scanner.expect_end();
        if (severity > 0)
            program_.flag(make_fault(Message::mnote, text).with_severity(severity));
    }

    std::int32_t mnote_severity(std::string_view code) {
        const std::int32_t severity =
            Frame(environment_, 0).number(parse_set_expression(code, SetType::arithmetic, {}));
        if (severity < 0 || severity > highest_mnote_severity)
            throw fault(Message::out_of_range, "MNOTE severity {} is not from 0 to {}", code,
                        highest_mnote_severity);
        return severity;
    }

    void act(const Model::Call& call, const Model& model, Expansion& caller) {
        const Macro* const macro = find_macro(program_, dictionary_, call.macro);
        if (macro == nullptr)
            throw fault(Message::undefined_operation, "unknown operation {}", call.macro.text());
        if (reported_.insert(macro).second)
            report_definition(*macro, call.macro);
        if (!macro->callable)
            throw fault(Message::invalid_prototype, "macro {} is not expanded: its definition is in error",
                        call.macro.text());
        if (caller.depth == deepest_call)
            throw Runaway{
                fault(Message::too_complex, "macro calls are nested more than {} deep", deepest_call)};

        program_.spend((macro->body.locals + macro->positionals + macro->keywords.size()) * 2);
        Expansion expansion{
            .macro = macro,
            .frame = Frame(environment_, macro->body.locals, bind(*macro, call, model, caller.frame)),
            .depth = caller.depth + 1};
        while (!ended_ && !expansion.finished && expansion.next < macro->body.models.size()) {
            const Model& next = macro->body.models[expansion.next++];
            blame_model(next, macro->name);
            perform(next, expansion);
        }
    }

    /// Faults in a statement that generates nothing are shown under the outermost call.
    void blame_model(const Model& model, Name macro) {
        program_.visit(*source_statement_);
        program_.blame({card_, first_card(model), macro});
    }

    /// Flags, at the first call, what editing found in a definition that is not listed.
    void report_definition(const Macro& macro, Name name) {
        const Provenance call = program_.provenance();
        for (const Model& model : macro.body.models) {
            for (const Fault& fault : model.faults) {
                blame_model(model, name);
                program_.flag(fault);
            }
        }
        program_.blame(call);
    }

    Arguments bind(const Macro& macro, const Model::Call& call, const Model& model, Frame& caller) {
        Arguments arguments{.sysndx = ++calls_, .sysect = section_};
        arguments.syslist.push_back(call.name ? caller.text(*call.name) : std::string(model.fields.name));
        std::vector<std::optional<std::string>> keywords(macro.keywords.size());
        for (const Model::Call::Operand& operand : call.operands) {
            std::string value = caller.text(operand.value);
            if (operand.keyword.empty()) {
                arguments.syslist.push_back(std::move(value));
                continue;
            }
            std::size_t index = 0;
            while (index < keywords.size() && macro.keywords[index].name != operand.keyword)
                ++index;
            program_.spend_on_text(index);
            if (index == keywords.size())
                program_.flag(fault(Message::undefined_keyword, "macro {} has no keyword {}",
                                    macro.name.text(), operand.keyword.text()));
            else if (keywords[index])
                program_.flag(
                    fault(Message::duplicate_keyword, "keyword {} is given twice", operand.keyword.text()));
            else
                keywords[index] = std::move(value);
        }

        arguments.parameters = arguments.syslist;
        arguments.parameters.resize(1 + macro.positionals);
        for (std::size_t index = 0; index < keywords.size(); ++index) {
            program_.spend_on_text(macro.keywords[index].standard_value.size());
            arguments.parameters.push_back(
                keywords[index].value_or(std::string(macro.keywords[index].standard_value)));
        }
        return arguments;
    }

    Program& program_;
    Dictionary& dictionary_;
    const Body& open_code_;
    Environment environment_;
    std::unordered_set<const Macro*> reported_;
    const formats::Card* card_ = nullptr; ///< Of the statement of open code in hand.
    Statement* source_statement_ = nullptr;
    std::string_view section_;
    std::uint32_t calls_ = 0;
    bool ended_ = false;
};

} // namespace

void generate(Program& program, Dictionary& dictionary, const OpenCode& open_code) {
    Generator(program, dictionary, open_code.body).run_open_code();
    if (open_code.leftover != nullptr) {
        program.blame({open_code.leftover});
        program.flag(
            fault(Message::invalid_end, "this card and any after it follow END, and are not assembled"));
    }
}

} // namespace deckhand::assembler

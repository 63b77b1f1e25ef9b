#include "programs/assembler/edit.hpp"

#include "programs/assembler/body_editor.hpp"
#include "programs/assembler/reader.hpp"
#include "programs/assembler/scanner.hpp"

namespace deckhand::assembler {
namespace {

constexpr std::size_t deepest_copy = 32;

bool is_comment(const Model& model) {
    return model.fields.name.empty() && model.fields.operation.empty();
}

const formats::Deck* read_book(Program& program, Name name) {
    if (!program.options.library)
        return nullptr;
    std::optional<formats::Deck> book = program.options.library(name.text());
    if (!book)
        return nullptr;
    program.spend_on_text(book->size() * formats::card_columns);
    return &program.books.emplace_back(std::move(*book));
}

std::vector<std::size_t> column_numbers(std::string_view operands) {
    std::vector<std::size_t> numbers;
    Scanner scanner(operands);
    do
        numbers.push_back(static_cast<std::size_t>(scanner.take_decimal()));
    while (scanner.take(','));
    scanner.expect_end();
    return numbers;
}

Columns ictl_columns(std::string_view operands) {
    const std::vector<std::size_t> numbers = column_numbers(operands);
    const Columns columns{numbers[0], numbers.size() > 1 ? numbers[1] : Columns().end,
                          numbers.size() > 2 ? numbers[2] : 0};
    constexpr std::size_t middle = formats::card_columns / 2;
    if (numbers.size() > 3 || columns.begin < 1 || columns.begin > middle || columns.end <= middle ||
        columns.end > formats::card_columns ||
        (numbers.size() == 3 && (columns.resume <= columns.begin || columns.resume > middle)))
        throw fault(Message::invalid_columns, "ICTL cannot use the columns {}", operands)
            .with_hint("begin in 1-40, end in 41-80, and continue after the begin column, by 40");
    return columns;
}

std::optional<SequenceField> iseq_field(std::string_view operands) {
    if (operands.empty() || operands == ",")
        return std::nullopt;
    const std::vector<std::size_t> numbers = column_numbers(operands);
    if (numbers.size() != 2 || numbers[0] < 1 || numbers[0] > numbers[1] ||
        numbers[1] > formats::card_columns)
        throw fault(Message::invalid_columns, "ISEQ cannot use the columns {}", operands);
    return SequenceField{numbers[0], numbers[1]};
}

/// Edits one deck, the source or a library macro, with the books that it copies.
class Editor {
public:
    Editor(Program& program, Dictionary& dictionary, std::span<const formats::Card> cards)
        : program_(program), dictionary_(dictionary), caller_(program.provenance()) {
        inputs_.push_back({Reader(program, cards)});
    }

    Body edit_open_code() {
        Body body;
        BodyEditor editor(body, dictionary_.globals, BodyEditor::Place::open_code);
        bool ended = false;
        while (!ended && has_input()) {
            Model model = read_statement();
            ended = model.operation.directive == Directive::end;
            if (model.operation.directive == Directive::macro)
                editor.add({.action = Model::Definition{&edit_source_macro(std::move(model))}});
            else
                edit_into(editor, std::move(model), BodyEditor::Place::open_code);
        }
        if (!ended || !std::holds_alternative<Model::Ordinary>(body.models.back().action)) {
            Model& end = editor.add(
                {.fields = {.operation = "END"}, .operation = {Directive::end}, .action = Model::Ordinary{}});
            if (!ended)
                end.faults.push_back(fault(Message::missing_end, "the source has no END statement"));
        }
        editor.link_branches();
        return body;
    }

    const Macro& edit_library_macro(Name name) {
        Model header;
        while (is_comment(header) && has_input())
            header = read_statement();
        if (header.operation.directive != Directive::macro) {
            Macro& macro = dictionary_.definitions.emplace_back();
            header.faults = {fault(Message::missing_macro_header, "library book {} does not start with MACRO",
                                   name.text())};
            macro.body.models.push_back(std::move(header));
            return macro;
        }
        Macro& macro = edit_macro(std::move(header));
        if (macro.callable && macro.name != name) {
            macro.callable = false;
            macro.body.models.front().faults.push_back(fault(Message::wrong_macro_name,
                                                             "library book {} defines {} instead",
                                                             name.text(), macro.name.text()));
        }
        return macro;
    }

    /// The first card with text on it that is left in the deck.
    const formats::Card* leftover() const {
        for (const formats::Card& card : inputs_.front().reader.unread())
            if (!card.text().empty())
                return &card;
        return nullptr;
    }

private:
    struct Input {
        Reader reader;
        Name book;
    };

    Reader& reader() { return inputs_.back().reader; }

    bool has_input() {
        while (reader().at_end() && inputs_.size() > 1)
            inputs_.pop_back();
        return !reader().at_end();
    }

    Model read_head() {
        const formats::Card* const card = &reader().unread().front();
        program_.blame(caller_.card == nullptr ? Provenance{card} : caller_);
        Program::check_limit(++statements_, program_.limits.statements, "statements");
        Model model;
        model.fields = reader().read_head(model.faults);
        return model;
    }

    /// A statement whose operation is neither an instruction nor generated has the syntax of a macro call.
    Model read_statement() {
        Model model = read_head();
        if (model.fields.operation.empty())
            return model;
        if (model.fields.operation.find('&') == std::string_view::npos) {
            const Name name = Name::parse(model.fields.operation).value_or(Name());
            model.operation = dictionary_.operations.find(name).value_or(Operation{.syntax = Syntax::macro});
        }
        reader().read_tail(model.fields, model.operation.syntax, model.faults);
        return model;
    }

    const Macro& edit_source_macro(Model header) {
        const Macro& macro = edit_macro(std::move(header));
        if (!macro.name.empty()) {
            dictionary_.macros.try_emplace(macro.name, &macro);
            // A deck for System/360 may supply a later instruction as a macro.
            dictionary_.operations.redefine(macro.name, std::nullopt);
        }
        return macro;
    }

    Macro& edit_macro(Model header) {
        Macro& macro = dictionary_.definitions.emplace_back();
        BodyEditor editor(macro.body, dictionary_.globals, BodyEditor::Place::macro);
        Model& first = editor.add(std::move(header));
        const bool has_prototype = edit_prototype(editor, macro);

        // How many MENDs are owed. An inner definition is flagged, and passed over whole.
        int depth = macro.body.models.back().fields.operation == "MEND" ? 0 : 1;
        while (depth > 0 && has_input()) {
            Model model = read_statement();
            const Directive directive = model.operation.directive;
            if (depth > 1)
                macro.body.models.push_back(std::move(model));
            else
                edit_into(editor, std::move(model), BodyEditor::Place::macro);
            depth += static_cast<int>(directive == Directive::macro) -
                     static_cast<int>(directive == Directive::mend);
        }
        if (depth > 0)
            first.faults.push_back(fault(Message::missing_mend, "this macro definition has no MEND"));
        editor.link_branches();
        macro.callable = has_prototype && depth == 0;
        return macro;
    }

    bool edit_prototype(BodyEditor& editor, Macro& macro) {
        std::deque<Model>& models = macro.body.models;
        do {
            if (!has_input())
                return false;
            models.push_back(read_head());
        } while (is_comment(models.back()));

        Model& prototype = models.back();
        reader().read_tail(prototype.fields, Syntax::macro, prototype.faults);
        try {
            const auto name = Name::parse(prototype.fields.operation);
            const auto taken = name ? dictionary_.operations.find(*name) : std::nullopt;
            if (!name || (taken && taken->directive != Directive::machine))
                throw fault(Message::invalid_prototype_operation, "a macro cannot be named '{}'",
                            prototype.fields.operation)
                    .with_hint("the statement after MACRO is the prototype, which names the macro");
            macro.name = *name;
            editor.edit_prototype(prototype.fields, macro);
            return true;
        } catch (Fault& fault) {
            prototype.faults.push_back(std::move(fault));
            return false;
        }
    }

    void edit_into(BodyEditor& editor, Model statement, BodyEditor::Place place) {
        if (is_comment(statement)) {
            if (!reader().is_internal_comment())
                statement.action = Model::Ordinary{};
            editor.add(std::move(statement));
            return;
        }
        Model& model = editor.add(std::move(statement));
        try {
            edit_operation(editor, model, place);
        } catch (Fault& fault) {
            model.faults.push_back(std::move(fault));
        }
        if (model.operation.directive != Directive::repro)
            return;
        if (reader().at_end())
            model.faults.push_back(fault(Message::invalid_punch, "no card follows REPRO"));
        else
            editor.add({.fields = {.cards = reader().read_card()}, .action = Model::Ordinary{}});
    }

    void edit_operation(BodyEditor& editor, Model& model, BodyEditor::Place place) {
        using enum Directive;
        const Fields& fields = model.fields;
        const Directive directive = model.operation.directive;
        if (fields.operation.empty())
            throw fault(Message::missing_operation, "the statement has a name but no operation");
        if (!model.operation.takes_name && !model.operation.is_assembled() && !fields.name.empty())
            model.faults.push_back(
                fault(Message::invalid_name, "{} cannot have the name {}", fields.operation, fields.name));
        if (place == BodyEditor::Place::macro &&
            (directive == macro || directive == ictl || directive == iseq || directive == opsyn))
            throw fault(Message::inside_macro, "{} inside a macro definition", fields.operation)
                .with_hint("is a MEND missing before it?");

        switch (directive) {
        case copy: copy_book(Scanner(fields.operands)); break;
        case iseq: reader().check_sequence(iseq_field(fields.operands)); break;
        case opsyn: define_synonym(fields); break;
        case ictl:
            if (statements_ != 1)
                throw fault(Message::too_late, "ICTL must be the first statement");
            reader().set_columns(ictl_columns(fields.operands));
            break;
        default:
            if (model.operation.syntax != Syntax::macro)
                editor.edit_statement(model);
            else if (const auto name = Name::parse(fields.operation))
                editor.edit_call(model, *name);
            else
                throw unknown_operation(fields);
        }
    }

    Fault unknown_operation(const Fields& fields) {
        Fault unknown = fault(Message::undefined_operation, "unknown operation {}", fields.operation);
        if (dictionary_.operations.find(Name::parse(fields.name).value_or(Name())))
            unknown.hint = fmt::format("{} starts in column 1, which makes it a name", fields.name);
        return unknown;
    }

    void copy_book(Scanner operands) {
        const Name name = operands.take_symbol();
        operands.expect_end();
        if (std::any_of(inputs_.begin(), inputs_.end(),
                        [&](const Input& input) { return input.book == name; }))
            throw fault(Message::copy_nesting, "book {} copies itself", name.text());
        if (inputs_.size() > deepest_copy)
            throw fault(Message::copy_nesting, "COPY {} is nested more than {} deep", name.text(),
                        deepest_copy);
        const auto [entry, is_new] = copied_.try_emplace(name);
        if (is_new)
            entry->second = read_book(program_, name);
        if (entry->second == nullptr)
            throw fault(Message::book_not_found, "book {} is not in the library", name.text());
        inputs_.push_back({Reader(program_, *entry->second), name});
    }

    void define_synonym(const Fields& fields) {
        if (fields.name.empty())
            throw fault(Message::invalid_opsyn, "OPSYN needs a name");
        const Name name = to_name(fields.name);
        const bool deletes = fields.operands.empty() || fields.operands == ",";
        const auto meaning = dictionary_.operations.find(deletes ? name : to_name(fields.operands));
        if (!meaning)
            throw fault(Message::invalid_opsyn, "{} is not an instruction",
                        deletes ? fields.name : fields.operands);
        dictionary_.operations.redefine(name, deletes ? std::nullopt : meaning);
    }

    Program& program_;
    Dictionary& dictionary_;
    Provenance caller_; ///< Of a library macro.
    std::vector<Input> inputs_;
    NameMap<const formats::Deck*> copied_;
    std::size_t statements_ = 0;
};

} // namespace

OpenCode edit(Program& program, Dictionary& dictionary, std::span<const formats::Card> source) {
    Editor editor(program, dictionary, source);
    Body body = editor.edit_open_code();
    return {std::move(body), editor.leftover()};
}

const Macro* find_macro(Program& program, Dictionary& dictionary, Name name) {
    const auto [entry, is_new] = dictionary.macros.try_emplace(name);
    if (is_new)
        if (const formats::Deck* book = read_book(program, name))
            entry->second = &Editor(program, dictionary, *book).edit_library_macro(name);
    return entry->second;
}

} // namespace deckhand::assembler

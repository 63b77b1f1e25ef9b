#include "programs/assembler/body_editor.hpp"

#include "programs/assembler/scanner.hpp"

namespace deckhand::assembler {
namespace {

constexpr std::int32_t largest_dimension = 32767;

struct SystemVariable {
    std::string_view name;
    Variable::Kind kind;
    bool in_open_code;
};

constexpr auto system_variables = std::to_array<SystemVariable>({
    {"SYSLIST", Variable::Kind::syslist, false},
    {"SYSNDX", Variable::Kind::sysndx, false},
    {"SYSECT", Variable::Kind::sysect, false},
    {"SYSPARM", Variable::Kind::sysparm, true},
    {"SYSDATE", Variable::Kind::sysdate, true},
    {"SYSTIME", Variable::Kind::systime, true},
});

/// A lone comma only sets off the remarks.
std::vector<std::string_view> macro_operands(std::string_view text) {
    if (text.empty() || text == ",")
        return {};
    check_pairing(text);
    return split_operands(text);
}

} // namespace

BodyEditor::BodyEditor(Body& body, Scope& globals, Place place)
    : body_(body), globals_(globals), place_(place) {
    for (const SystemVariable& each : system_variables)
        if (place == Place::macro || each.in_open_code)
            declare({.kind = each.kind, .name = to_name(each.name)});
}

Model& BodyEditor::add(Model model) {
    if (const std::string_view label = model.fields.name; label.starts_with('.')) {
        model.fields.name = {};
        try {
            if (!labels_.try_emplace(prefixed_name(label, '.'), body_.models.size()).second)
                throw fault(Message::duplicate_sequence_symbol, "sequence symbol {} is already defined",
                            label);
        } catch (Fault& fault) {
            model.faults.push_back(std::move(fault));
        }
    }
    return body_.models.emplace_back(std::move(model));
}

void BodyEditor::link_branches() {
    for (Model& model : body_.models) {
        auto* const branch = std::get_if<Model::Branch>(&model.action);
        if (branch == nullptr)
            continue;
        if (const auto label = labels_.find(branch->label); label != labels_.end()) {
            branch->target = label->second;
            continue;
        }
        model.faults.push_back(fault(Message::undefined_sequence_symbol, "sequence symbol .{} is not defined",
                                     branch->label.text()));
        // A macro that takes this branch ends; open code goes on.
        if (place_ == Place::macro)
            branch->target = body_.models.size();
        else
            model.action = Model::Inert{};
    }
}

void BodyEditor::declare(const Variable& variable) {
    const auto [entry, is_new] = scope_.try_emplace(variable.name, variable);
    if (is_new)
        return;
    // The first assemblers had no &SYSPARM, &SYSDATE or &SYSTIME, so old macros use those names as their own.
    const Variable::Kind taken = entry->second.kind;
    if (taken < Variable::Kind::sysparm)
        throw fault(variable.is_set_symbol() ? Message::duplicate_variable : Message::duplicate_parameter,
                    "variable symbol &{} is already declared", variable.name.text());
    if (taken != Variable::Kind::sysparm || variable.kind != Variable::Kind::global)
        entry->second = variable;
}

void BodyEditor::edit_prototype(const Fields& fields, Macro& macro) {
    if (!fields.name.empty())
        declare({.slot = 0, .name = prefixed_name(fields.name, '&')});
    for (const std::string_view operand : macro_operands(fields.operands)) {
        if (const std::size_t equals = operand.find('='); equals != std::string_view::npos)
            macro.keywords.push_back(
                {prefixed_name(operand.substr(0, equals), '&'), operand.substr(equals + 1)});
        else
            declare({.slot = ++macro.positionals, .name = prefixed_name(operand, '&')});
    }
    std::uint32_t slot = macro.positionals;
    for (const Macro::Keyword& keyword : macro.keywords)
        declare({.slot = ++slot, .name = keyword.name});
}

void BodyEditor::declare_set_symbols(Model& model, Variable::Kind kind, SetType type) {
    for (const std::string_view operand : split_operands(model.fields.operands)) {
        try {
            declare_set_symbol(operand, kind, type);
        } catch (Fault& fault) {
            model.faults.push_back(std::move(fault));
        }
    }
}

void BodyEditor::declare_set_symbol(std::string_view operand, Variable::Kind kind, SetType type) {
    Scanner scanner(operand);
    const std::string_view spelling = scanner.take_while([](char character) { return character != '('; });
    Variable variable{.kind = kind, .type = type, .name = prefixed_name(spelling, '&')};
    if (!scanner.at_end()) {
        const std::int32_t dimension = self_defining_value(scanner.take_parenthesized()).value_or(0);
        scanner.expect_end();
        if (dimension < 1 || dimension > largest_dimension)
            throw fault(Message::invalid_dimension, "the dimension of {} is not a number from 1 to {}",
                        operand, largest_dimension);
        variable.dimension = static_cast<std::uint16_t>(dimension);
    }
    if (kind == Variable::Kind::local) {
        variable.slot = body_.locals++;
    } else {
        variable.slot = static_cast<std::uint32_t>(globals_.size());
        const Variable& first = globals_.try_emplace(variable.name, variable).first->second;
        if (first.type != type || (first.dimension == 0) != (variable.dimension == 0))
            throw fault(Message::inconsistent_global, "global {} is declared otherwise elsewhere", spelling);
        variable.slot = first.slot;
    }
    declare(variable);
}

std::unique_ptr<Term> BodyEditor::field(std::string_view text) const {
    if (text.find('&') == std::string_view::npos)
        return nullptr;
    Term term = parse_model_field(text, scope_);
    const bool varies = std::any_of(term.operands.begin(), term.operands.end(),
                                    [](const Term& piece) { return piece.op == Operator::variable; });
    return varies ? std::make_unique<Term>(std::move(term)) : nullptr;
}

std::unique_ptr<Term> BodyEditor::expression(std::string_view text, SetType type) const {
    return std::make_unique<Term>(parse_set_expression(text, type, scope_));
}

void BodyEditor::edit_call(Model& model, Name macro) const {
    Model::Call call{.macro = macro, .name = field(model.fields.name)};
    for (std::string_view operand : macro_operands(model.fields.operands)) {
        Name keyword;
        if (const std::size_t equals = operand.find('='); equals != std::string_view::npos)
            keyword = Name::parse(operand.substr(0, equals)).value_or(Name());
        if (!keyword.empty())
            operand.remove_prefix(operand.find('=') + 1);
        call.operands.push_back({keyword, parse_model_field(operand, scope_)});
    }
    model.action = std::move(call);
}

Model::Assignment BodyEditor::assignment(const Fields& fields, SetType type) const {
    auto target = std::make_unique<Term>(parse_set_target(fields.name, type, scope_));
    return {std::move(target), expression(fields.operands, type)};
}

Model::Branch BodyEditor::conditional_branch(std::string_view operands) const {
    Scanner scanner(operands);
    auto condition = expression(scanner.take_parenthesized(), SetType::binary);
    return {std::move(condition), prefixed_name(scanner.rest(), '.')};
}

void BodyEditor::edit_statement(Model& model) {
    using enum Directive;
    using Kind = Variable::Kind;
    const Fields& fields = model.fields;
    switch (model.operation.directive) {
    case gbla: declare_set_symbols(model, Kind::global, SetType::arithmetic); break;
    case gblb: declare_set_symbols(model, Kind::global, SetType::binary); break;
    case gblc: declare_set_symbols(model, Kind::global, SetType::character); break;
    case lcla: declare_set_symbols(model, Kind::local, SetType::arithmetic); break;
    case lclb: declare_set_symbols(model, Kind::local, SetType::binary); break;
    case lclc: declare_set_symbols(model, Kind::local, SetType::character); break;
    case seta: model.action = assignment(fields, SetType::arithmetic); break;
    case setb: model.action = assignment(fields, SetType::binary); break;
    case setc: model.action = assignment(fields, SetType::character); break;
    case actr: model.action = Model::BranchLimit{expression(fields.operands, SetType::arithmetic)}; break;
    case aif: model.action = conditional_branch(fields.operands); break;
    case ago: model.action = Model::Branch{.label = prefixed_name(fields.operands, '.')}; break;
    case anop: break;
    case mend:
    case mexit:
        if (place_ != Place::macro)
            throw fault(Message::outside_macro, "{} outside a macro definition", fields.operation);
        model.action = Model::Exit{};
        break;
    default: {
        Model::Ordinary ordinary;
        ordinary.name = field(fields.name);
        ordinary.operation = field(fields.operation);
        ordinary.operands = field(fields.operands);
        model.action = std::move(ordinary);
    }
    }
}

} // namespace deckhand::assembler

// Edits the statements of one macro definition, or of open code, against its own variable and sequence
// symbols.
#pragma once

#include "programs/assembler/edit.hpp"

namespace deckhand::assembler {

class BodyEditor {
public:
    enum class Place { open_code, macro };

    BodyEditor(Body& body, Scope& globals, Place place);

    /// Adds a statement that does nothing yet, and notes its sequence symbol.
    Model& add(Model model);

    // These throw a Fault, and leave the statement inert.
    void edit_prototype(const Fields& fields, Macro& macro);
    void edit_call(Model& model, Name macro) const;
    void edit_statement(Model& model);

    /// Points each AIF and AGO at its target.
    void link_branches();

private:
    void declare(const Variable& variable);
    void declare_set_symbols(Model& model, Variable::Kind kind, SetType type);
    void declare_set_symbol(std::string_view operand, Variable::Kind kind, SetType type);
    std::unique_ptr<Term> field(std::string_view text) const;
    std::unique_ptr<Term> expression(std::string_view text, SetType type) const;
    Model::Assignment assignment(const Fields& fields, SetType type) const;
    Model::Branch conditional_branch(std::string_view operands) const;

    Body& body_;
    Scope& globals_;
    Place place_;
    Scope scope_;
    NameMap<std::size_t> labels_;
};

} // namespace deckhand::assembler

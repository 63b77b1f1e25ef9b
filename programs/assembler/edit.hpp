// The edit pass: reads open code and macro definitions into a form that generation can run.
//
// As in IBM's assemblers, all that does not depend on the flow of conditional assembly is settled here: COPY,
// OPSYN, declarations, and the targets of AIF and AGO.
#pragma once

#include "programs/assembler/program.hpp"
#include "programs/assembler/term.hpp"

#include <memory>
#include <variant>

namespace deckhand::assembler {

struct Macro;

/// An edited statement.
struct Model {
    /// Is only listed, and only in open code: a declaration, an internal comment, a statement in error.
    struct Inert {};

    /// Passes to the later passes. A field with nothing to substitute has no term.
    struct Ordinary {
        std::unique_ptr<Term> name, operation, operands;
    };

    struct Call {
        struct Operand {
            Name keyword; ///< Empty, if it is positional.
            Term value;
        };

        Name macro;
        std::unique_ptr<Term> name;
        std::vector<Operand> operands;
    };

    struct Assignment {
        std::unique_ptr<Term> target, value;
    };

    struct Branch {
        std::unique_ptr<Term> condition; ///< None for AGO.
        Name label;
        std::size_t target = 0;
    };

    struct BranchLimit {
        std::unique_ptr<Term> count;
    };

    struct Exit {};

    struct Definition {
        const Macro* macro = nullptr;
    };

    using Action = std::variant<Inert, Ordinary, Call, Assignment, Branch, BranchLimit, Exit, Definition>;

    Fields fields; ///< A sequence symbol is not kept as a name.
    Operation operation;
    Action action;
    std::vector<Fault> faults; ///< Held until the statement is listed, or its macro is called.
};

struct Body {
    std::deque<Model> models;
    std::uint32_t locals = 0;
};

/// The parameters have slots in this order: the name field, the positional ones, the keywords.
struct Macro {
    struct Keyword {
        Name name;
        std::string_view standard_value;
    };

    Name name; ///< Empty if the prototype gives none.
    std::uint32_t positionals = 0;
    std::vector<Keyword> keywords;
    bool callable = false; ///< Whether it has a sound prototype and a MEND.
    Body body;             ///< From MACRO to MEND, both included.
};

/// What open code and all macros share.
struct Dictionary {
    Operations operations;
    Scope globals;
    std::deque<Macro> definitions;
    NameMap<const Macro*> macros; ///< Null for a name that the library does not have.
};

struct OpenCode {
    Body body;                               ///< Its last statement is an END, supplied if need be.
    const formats::Card* leftover = nullptr; ///< The first text after that.
};

OpenCode edit(Program& program, Dictionary& dictionary, std::span<const formats::Card> source);

/// A macro of the source, or else of the library, which is then edited; null if there is neither.
const Macro* find_macro(Program& program, Dictionary& dictionary, Name name);

} // namespace deckhand::assembler

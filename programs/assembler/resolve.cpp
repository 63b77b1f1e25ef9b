#include "programs/assembler/constant.hpp"
#include "programs/assembler/passes.hpp"
#include "programs/assembler/sections.hpp"

#include <bit>
#include <utility>

namespace deckhand::assembler {
namespace {

constexpr std::uint32_t halfword = 2;
constexpr std::uint32_t fullword = 4;

/// Literals wait here, in order of first use, for the next LTORG or the END.
struct Pool {
    struct Entry {
        Literal* literal;
        Provenance first_user;
    };

    std::vector<Entry> entries;
    std::unordered_map<std::string_view, Literal*> shared;
};

/// The boundary, up to a doubleword, on which a run of literals of this size stays.
std::uint32_t natural_boundary(std::uint32_t size) {
    return 1U << std::countr_zero(size | doubleword);
}

bool is_omitted(std::string_view operands) {
    return operands.empty() || operands == ",";
}

class Resolver {
public:
    explicit Resolver(Program& program) : program_(program), sections_(program) {}

    void run() {
        for (next_ = program_.statements.begin(); next_ != program_.statements.end();) {
            Statement& statement = *next_++;
            statement.number = ++numbered_;
            program_.visit(statement);
            name_ = {};
            if (statement.operation.directive == Directive::none)
                continue;
            program_.attempt([&] { take_name(statement); });
            statement.spoiled = !program_.attempt([&] { resolve_statement(statement); });
            if (statement.spoiled)
                salvage_name(statement);
        }
        if (!pool_.entries.empty())
            program_.attempt([&] {
                sections_.enter_end_of_first();
                place_pool();
            });
        sections_.finish();
    }

private:
    void take_name(const Statement& statement) {
        const Fields& fields = statement.fields;
        if (fields.name.empty() || statement.operation.directive == Directive::title)
            return;
        if (!statement.operation.takes_name)
            throw fault(Message::invalid_name, "{} cannot have the name {}", fields.operation, fields.name);
        name_ = to_name(fields.name);
    }

    /// Defines the statement's name, once.
    void define(Value value) {
        if (!name_.empty())
            define_symbol(program_, std::exchange(name_, {}), std::move(value));
    }

    /// Gives the name of a spoiled statement some value, so that one mistake is not flagged at every use.
    void salvage_name(const Statement& statement) {
        if (statement.operation.directive == Directive::equ || !sections_.has_begun())
            define({});
        else
            define(Value::at(sections_.here(), 1));
    }

    Evaluator evaluator(Evaluator::References references = Evaluator::References::recorded) {
        Evaluator evaluator(program_, Evaluator::Symbols::defined_so_far, references);
        evaluator.locate(sections_.here());
        return evaluator;
    }

    void resolve_statement(Statement& statement) {
        using enum Directive;
        const Scanner operands(statement.fields.operands);
        switch (statement.operation.directive) {
        case machine: resolve_instruction(statement); break;
        case dc: resolve_constants(statement, Purpose::data); break;
        case ds: resolve_constants(statement, Purpose::storage); break;
        case ccw:
            reserve(statement, doubleword, doubleword);
            collect_literals(statement);
            break;
        case cxd: reserve(statement, fullword, fullword); break;
        case cnop: resolve_cnop(statement, operands); break;
        case equ: resolve_equ(statement, operands); break;
        case org: resolve_org(statement, operands); break;
        case ltorg:
            reserve(statement, doubleword, 0);
            place_pool();
            break;
        case start: resolve_start(statement, operands); break;
        case csect: enter(statement, SectionKind::control); break;
        case dsect: enter(statement, SectionKind::dummy); break;
        case com: enter(statement, SectionKind::common); break;
        case dxd: resolve_dxd(operands); break;
        case entry: for_each_symbol(operands, [&](Name name) { sections_.declare_entry(name); }); break;
        case extrn: declare_externals(operands, SectionKind::external); break;
        case wxtrn: declare_externals(operands, SectionKind::weak_external); break;
        case use: statement.location = sections_.here(); break;
        case end:
            if (sections_.has_begun())
                statement.location = sections_.here();
            break;
        default: break;
        }
    }

    /// Locates the statement at the offset given, which is at most a doubleword past the location counter.
    void locate(Statement& statement, std::uint32_t offset, std::uint32_t length_attribute) {
        const Location here = sections_.here();
        statement.padding = static_cast<std::uint8_t>(offset - here.offset);
        statement.location = {here.section, offset};
        define(Value::at(*statement.location, length_attribute));
    }

    void extend(Statement& statement, std::uint64_t end) {
        sections_.move_to(end);
        statement.size = static_cast<std::uint32_t>(end - statement.location->offset);
    }

    void reserve(Statement& statement, std::uint32_t alignment, std::uint32_t size) {
        locate(statement, round_up(sections_.here().offset, alignment), std::max(size, 1U));
        extend(statement, statement.location->offset + size);
    }

    void resolve_instruction(Statement& statement) {
        reserve(statement, halfword, statement.operation.opcode->length());
        collect_literals(statement);
    }

    void resolve_constants(Statement& statement, Purpose purpose) {
        Scanner scanner(statement.fields.operands);
        Evaluator modifiers = evaluator(Evaluator::References::ignored);
        const Location start = sections_.here();
        std::uint64_t bit = std::uint64_t{start.offset} * byte_bits;
        do {
            modifiers.locate({start.section, static_cast<std::uint32_t>(bit / byte_bits)});
            const Constant constant = parse_constant(scanner, modifiers, purpose);
            bit = constant.start_after(bit);
            if (!statement.location)
                locate(statement, static_cast<std::uint32_t>(bit / byte_bits), constant.length_attribute());
            bit += constant.total_bits();
            extend(statement, bytes_for(bit));
            if (purpose == Purpose::data)
                declare_called(constant);
        } while (scanner.take(','));
        scanner.expect_end();
    }

    void declare_called(const Constant& constant) {
        if (constant.type->encoding == Encoding::external)
            for (const std::string_view value : constant.values)
                sections_.declare_called(to_name(value));
    }

    void collect_literals(Statement& statement) {
        if (statement.fields.operands.find('=') == std::string_view::npos)
            return;
        std::size_t count = 0;
        for (const std::string_view operand : split_operands(statement.fields.operands))
            if (operand.starts_with('=') && count < statement.literals.size())
                statement.literals.at(count++) = &pool_literal(statement, Scanner(operand));
    }

    const Literal& pool_literal(const Statement& user, Scanner scanner) {
        Evaluator modifiers = evaluator(Evaluator::References::ignored);
        modifiers.locate(*user.location, user.size);
        scanner.expect('=');
        const Constant constant = parse_constant(scanner, modifiers, Purpose::data);
        const std::string_view text = scanner.since(0);
        const std::uint64_t size = bytes_for(constant.total_bits());
        if (size == 0 || size >= address_space)
            throw fault(Message::invalid_literal, "literal {} would have {} bytes", text, size);
        if (const auto same = pool_.shared.find(text); same != pool_.shared.end()) {
            same->second->users.push_back(user.number);
            return *same->second;
        }

        declare_called(constant);
        Literal& literal = program_.literals.emplace_back(Literal{.text = text,
                                                                  .size = static_cast<std::uint32_t>(size),
                                                                  .length = constant.length_attribute(),
                                                                  .users = {user.number},
                                                                  .first_use = *user.location,
                                                                  .first_use_length = user.size});
        pool_.entries.push_back({&literal, user.provenance});
        if (!uses_location_counter(text))
            pool_.shared[text] = &literal;
        return literal;
    }

    /// Literals whose sizes are multiples of 8 come first, then of 4, then of 2, so that none needs padding.
    void place_pool() {
        std::vector<Pool::Entry> entries = std::exchange(pool_, {}).entries;
        std::stable_sort(
            entries.begin(), entries.end(), [](const Pool::Entry& left, const Pool::Entry& right) {
                return natural_boundary(left.literal->size) > natural_boundary(right.literal->size);
            });
        sections_.move_to(round_up(sections_.here().offset, doubleword));
        for (const auto& [literal, first_user] : entries) {
            literal->location = sections_.here();
            sections_.move_to(literal->location.offset + literal->size);
            program_.statements.insert(next_, {.fields = {.operands = literal->text},
                                               .operation = {Directive::literal},
                                               .provenance = first_user,
                                               .number = ++numbered_,
                                               .location = literal->location,
                                               .size = literal->size,
                                               .literals = {literal}});
        }
    }

    void resolve_cnop(Statement& statement, Scanner scanner) {
        Evaluator operands = evaluator();
        const auto byte =
            static_cast<std::uint32_t>(operands.absolute(scanner, {"byte", 0, 6, Message::invalid_cnop}));
        scanner.expect_operand();
        const auto word =
            static_cast<std::uint32_t>(operands.absolute(scanner, {"word", 4, 8, Message::invalid_cnop}));
        scanner.expect_end();
        if (byte % halfword != 0 || word % fullword != 0 || byte >= word)
            throw fault(Message::invalid_cnop, "CNOP {} names no halfword of a word or a doubleword",
                        scanner.text());
        const std::uint32_t offset = round_up(sections_.here().offset, halfword);
        locate(statement, offset, 1);
        extend(statement, offset + (byte - offset) % word);
    }

    void resolve_equ(Statement& statement, Scanner scanner) {
        if (statement.fields.name.empty())
            throw fault(Message::invalid_name, "EQU needs a name");
        Evaluator operands = evaluator();
        Value value = operands.expression(scanner);
        if (scanner.take(',') && scanner.peek() != ',')
            value.length =
                static_cast<std::uint32_t>(operands.absolute(scanner, {"length attribute", 0, 65535}));
        if (scanner.take(','))
            operands.absolute(scanner, {"type attribute", 0, 255});
        scanner.expect_end();
        define(std::move(value));
    }

    void resolve_org(Statement& statement, Scanner scanner) {
        const Location here = sections_.here();
        define(Value::at(here, 1));
        std::uint32_t offset = program_.sections[here.section].length;
        if (!is_omitted(scanner.text())) {
            const Value value = evaluator().expression(scanner);
            scanner.expect_end();
            if (value.section() != here.section || value.offset < 0)
                throw fault(Message::invalid_origin, "{} is not an address in the current section",
                            scanner.text());
            offset = static_cast<std::uint32_t>(value.offset);
        }
        sections_.move_to(offset);
        statement.location = sections_.here();
    }

    void enter(Statement& statement, SectionKind kind) {
        sections_.enter(kind, std::exchange(name_, {}));
        // Assembler F lists the origin, even of a section that is resumed.
        statement.location = {sections_.here().section, 0};
    }

    void resolve_start(Statement& statement, Scanner scanner) {
        std::int32_t origin = 0;
        if (!is_omitted(scanner.text()))
            program_.attempt([&] {
                Evaluator operands(program_, Evaluator::Symbols::defined_so_far,
                                   Evaluator::References::recorded);
                origin = operands.absolute(scanner, {"origin", 0, address_space - doubleword});
                scanner.expect_end();
            });
        sections_.start(std::exchange(name_, {}), static_cast<std::uint32_t>(origin));
        statement.location = sections_.here();
    }

    void resolve_dxd(Scanner scanner) {
        if (name_.empty())
            throw fault(Message::invalid_name, "DXD needs a name");
        Evaluator modifiers(program_, Evaluator::Symbols::defined_so_far, Evaluator::References::recorded);
        std::optional<std::uint32_t> alignment;
        std::uint64_t bit = 0;
        do {
            const Constant constant = parse_constant(scanner, modifiers, Purpose::storage);
            alignment = alignment.value_or(constant.alignment());
            bit = constant.start_after(bit) + constant.total_bits();
            if (bytes_for(bit) >= address_space)
                throw fault(Message::location_overflow, "{} is longer than X'FFFFFF'", name_.text());
        } while (scanner.take(','));
        scanner.expect_end();
        Section& section = sections_.declare(SectionKind::external_dummy, std::exchange(name_, {}));
        section.length = static_cast<std::uint32_t>(bytes_for(bit));
        section.alignment = *alignment;
    }

    template <class Action>
    static void for_each_symbol(Scanner scanner, Action action) {
        do
            action(scanner.take_symbol());
        while (scanner.take(','));
        scanner.expect_end();
    }

    void declare_externals(Scanner scanner, SectionKind kind) {
        for_each_symbol(scanner, [&](Name name) { sections_.declare(kind, name); });
    }

    Program& program_;
    Sections sections_;
    Pool pool_;
    std::pmr::list<Statement>::iterator next_; ///< Literals are inserted before it.
    std::uint32_t numbered_ = 0;
    Name name_; ///< Of the statement in hand, until it is defined.
};

} // namespace

void resolve(Program& program) {
    Resolver(program).run();
}

} // namespace deckhand::assembler

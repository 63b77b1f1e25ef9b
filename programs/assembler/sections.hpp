// The sections and external symbols of a program, as the resolve pass meets them, and its location counter.
#pragma once

#include "programs/assembler/program.hpp"

namespace deckhand::assembler {

/// Defines a symbol at the current statement. If it is defined already, flags that, and the first stands.
bool define_symbol(Program& program, Name name, Value value);

class Sections {
public:
    explicit Sections(Program& program) : program_(program) {}

    /// Begins or resumes a section. Each kind can have one with no name.
    void enter(SectionKind kind, Name name);

    /// Begins the first control section, at the address given.
    void start(Name name, std::uint32_t origin);

    /// Moves to the end of the first control section, where the last literal pool goes.
    void enter_end_of_first();

    /// The location counter. Where no section has begun, asking for it begins private code.
    Location here();
    bool has_begun() const { return current_.has_value(); }
    void move_to(std::uint64_t offset);

    /// For EXTRN, WXTRN and DXD.
    Section& declare(SectionKind kind, Name name);
    void declare_called(Name name);
    void declare_entry(Name name);

    /// Lays the control sections end to end, and builds the external symbol dictionary.
    void finish();

private:
    SectionId add(SectionKind kind, Name name);
    void place_control_sections();
    void add_entry(const External& entry, NameMap<bool>& entered);

    Program& program_;
    std::optional<SectionId> current_;
    std::optional<SectionId> first_;
    std::array<NameMap<SectionId>, 3> resumable_; ///< By kind: control, dummy and common.
};

/// A section's item in the external symbol dictionary.
formats::EsdItem esd_item(const Section& section);

} // namespace deckhand::assembler

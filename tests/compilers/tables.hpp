// What IBM's compilers do, in small programs of our own. Each table is written field by field.
#pragma once

#include "formats/deck.hpp"
#include "tests/files/programs.hpp"

namespace deckhand::test {

/// Constants, each at its offset from a name.
inline std::string fields(std::string_view name, const std::vector<std::pair<int, std::string>>& constants) {
    std::string source;
    for (const auto& [offset, statement] : constants)
        source += fmt::format(" ORG {}+{}\n {}\n", name, offset, statement);
    return source + " ORG\n";
}

/// A DTFCP as it is assembled: for a 2311, with one area, which is AREA. An input file ends at DONE.
struct CompilerTable {
    std::string name, unit;
    bool input = false;
    int length = 80;
    std::string filename = "IJSYS07";
    /// The records that a track of a 2311 holds.
    int per_track = 25;

    std::string long_form() const {
        std::vector<std::pair<int, std::string>> constants = {
            {17, "DC VL3(IJJCPD0),X'3200',CL7'" + filename + "'"},
            {41, fmt::format("DC X'8020F3{}',AL3(AREA)", input ? "80" : "00")},
            {65, fmt::format("DC AL3({}),X'00FF0009'", input ? "DONE" : "0")},
            {72, fmt::format("DC AL1({},0),H'{}'", per_track + (input ? 1 : 0), input ? 24 : 32)},
            {82, fmt::format("DC H'{}',X'47000000'", length)},
            {88, fmt::format("CCW 7,{0}+58,X'40',6\n CCW X'31',{0}+60,X'40',5\n CCW 8,*-8,0,1", name)},
            {112, input ? fmt::format("CCW 6,AREA,X'20',{}", length)
                        : fmt::format("CCW X'1D',{}+76,X'80',8\n CCW 5,AREA,X'20',{}", name, length)},
        };
        return fmt::format(" DS 0D\n{0} CCB {1},{0}+88\n DC XL112'0'\n", name, unit) +
               fields(name, constants);
    }

    std::string short_form() const {
        return fmt::format(" DS 0D\n{0} CCB {1},{0}+40\n DC XL32'0'\n", name, unit) +
               fields(name, {{17, "DC VL3(IJJCP0),X'3100'"},
                             {25, input ? "DC AL3(DONE)" : "DC AL3(0)"},
                             {29, fmt::format("DC X'1000{}00',AL3(AREA),X'47000000'", input ? "80" : "00")},
                             {40, fmt::format("CCW {},AREA,X'20',{}", input ? 2 : 1, length)}});
    }
};

inline constexpr std::string_view record_area = "AREA DC CL121' '\n";

/// As a binary deck has it.
inline std::string raw_card(std::string_view text) {
    const formats::Card card = formats::Card::of_text(text);
    return {card.image.begin(), card.image.end()};
}

/// SVC 2, with an address in register 0.
inline std::string call_phase(std::string_view phase, std::string_view operand) {
    return fmt::format(" LA 0,{}\n LA 1,=CL8'{}'\n SVC 2\n", operand, phase);
}

/// Makes the table's module one that is not ours.
inline std::string own_module(std::string_view table) {
    return fmt::format(" MVC {}+17(3),=AL3(TEST)\n", table);
}

} // namespace deckhand::test

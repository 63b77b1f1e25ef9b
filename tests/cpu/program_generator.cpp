#include "tests/cpu/program_generator.hpp"

#include <algorithm>
#include <vector>

namespace deckhand::cpu::reference {
namespace {

// Registers 0 to 7 are for anything.
constexpr unsigned counter = 8;
constexpr unsigned small_index = 9;
constexpr unsigned pointer = 10; ///< To the characters, give or take a little.
constexpr unsigned other_pointer = 11;
constexpr unsigned base = 12;
constexpr unsigned link = 14;

// Displacements. The code is padded out to the data, and its last instruction touches it.
constexpr std::uint32_t subroutines = 0x600;
constexpr std::uint32_t subjects = 0x700;
constexpr std::uint32_t characters = 0x740;
constexpr std::uint32_t decimals = 0xA00; ///< Two fields of each length, each in 16 bytes.
constexpr std::uint32_t floats = 0xC00;
constexpr std::uint32_t save_area = 0xC80;
constexpr std::uint32_t pattern = 0xCC0;
constexpr std::uint32_t table = 0xD00;
constexpr std::uint32_t program_size = 0xE00;
constexpr std::uint32_t subroutine_size = 0x40;
constexpr std::uint32_t subject_size = 6;
constexpr std::uint32_t subject_count = 10;

class ProgramWriter {
public:
    explicit ProgramWriter(Dice& dice) : dice_(dice) {}

    Bytes write() {
        code_.rr("BALR", base, 0).rr("BCTR", base, 0).rr("BCTR", base, 0);
        code_.rx("LA", pointer, {characters, base}).rx("LA", other_pointer, {characters + 8, base});
        code_.rr("SR", small_index, small_index);
        const std::uint32_t top = code_.here();
        for (unsigned loops = dice_.between(1, 5); loops > 0 && code_.here() < subroutines / 2; --loops)
            loop();
        code_.rx("BC", 15, {top, base});

        for (std::uint32_t start = subroutines; start < subjects; start += subroutine_size) {
            pad_to(start);
            subroutine();
        }
        pad_to(characters - subject_count * subject_size);
        for (std::uint32_t count = 0; count < subject_count; ++count) {
            const std::uint32_t end = code_.here() + subject_size;
            if (dice_.one_in(3))
                dice_.one_in(3) ? floating_instruction() : fixed_point_instruction();
            else
                character_instruction();
            pad_to(end);
        }
        return with_data();
    }

private:
    unsigned any_register() { return dice_.below(8); }
    unsigned even_register() { return 2 * dice_.below(4); }

    void pad_to(std::uint32_t displacement) {
        while (code_.here() < displacement)
            code_.rr("BCR", 0, 0);
    }

    At data(bool may_index = false) {
        const std::uint32_t offset = dice_.one_in(4) ? dice_.below(4) : dice_.below(0x60);
        const unsigned index = may_index && dice_.one_in(3) ? small_index : 0;
        if (dice_.one_in(300))
            return {dice_.below(0x1000), any_register(), index};
        if (dice_.one_in(2))
            return {characters + offset, base, index};
        return {offset, dice_.one_of({pointer, other_pointer}), index};
    }

    void fixed_point_instruction() {
        switch (dice_.below(8)) {
        case 0:
        case 1:
            code_.rr(dice_.one_of({"LR", "LTR", "LCR", "LPR", "LNR", "AR", "SR", "ALR", "SLR", "NR", "OR",
                                   "XR", "CR", "CLR"}),
                     any_register(), any_register());
            break;
        case 2:
        case 3:
            code_.rx(dice_.one_of({"L", "LH", "LA", "IC", "A", "AH", "S", "SH", "AL", "SL", "N", "O", "X",
                                   "C", "CH", "CL", "MH"}),
                     any_register(), data(true));
            break;
        case 4: code_.rx(dice_.one_of({"ST", "STH", "STC"}), any_register(), data(true)); break;
        case 5:
            code_.rs(dice_.one_of({"SLL", "SRL", "SLA", "SRA", "SLDL", "SRDL", "SLDA", "SRDA"}),
                     even_register(), 0,
                     {dice_.one_of({1U, 3U, 31U, 32U, 40U}), dice_.one_in(4) ? any_register() : 0});
            break;
        case 6:
            code_.rs(dice_.one_of({"ICM", "STCM", "CLM"}), any_register(), dice_.below(16), data());
            break;
        default: code_.rx(dice_.one_of({"M", "M", "D"}), even_register(), data(true));
        }
    }

    void character_instruction() {
        if (dice_.one_in(3)) {
            code_.si(dice_.one_of({"MVI", "CLI", "TM", "NI", "OI", "XI"}), data(),
                     dice_.byte() & dice_.one_of({0xFFU, 0x11U}));
            return;
        }
        const unsigned length = dice_.between(1, dice_.one_of({4U, 16U, 16U, 70U, 256U}));
        const At first = data();
        if (dice_.one_in(8))
            code_.ss("MVC", {first.displacement % 0xFFF + 1, first.base}, length, first);
        else if (dice_.one_in(5))
            code_.ss(dice_.one_of({"TR", "TRT"}), first, length, dice_.one_in(4) ? data() : At{table, base});
        else
            code_.ss(dice_.one_of({"MVC", "MVC", "CLC", "CLC", "NC", "OC", "XC", "MVN", "MVZ"}), first,
                     length, dice_.one_in(8) ? first : data());
    }

    void decimal_instruction() {
        const auto field = [&](unsigned length) {
            return At{decimals + 32 * (length - 1) + 16 * dice_.below(2), base};
        };
        const unsigned first = dice_.between(1, dice_.one_of({8U, 8U, 16U}));
        const unsigned second = dice_.between(1, first);
        const At edited = data();
        switch (dice_.below(6)) {
        case 0:
            code_.ss(dice_.one_of({"PACK", "UNPK", "MVO"}), data(), dice_.between(1, 16), data(), first);
            break;
        case 1: code_.rx(dice_.one_of({"CVB", "CVD"}), any_register(), field(8)); break;
        case 2:
            code_.ss("SRP", field(first), first, {dice_.one_of({1U, 62U, 63U})}, dice_.between(1, 10));
            break;
        case 3:
            code_.ss("MVC", edited, 2 * first, {pattern + dice_.below(8), base});
            code_.ss(dice_.one_of({"ED", "EDMK"}), edited, 2 * first, field(first));
            break;
        default:
            code_.ss(dice_.one_of({"AP", "AP", "SP", "ZAP", "CP", "MP", "DP"}), field(first), first,
                     field(second), second);
        }
    }

    void floating_instruction() {
        if (dice_.one_in(2))
            code_.rx(dice_.one_of({"LE", "LD", "LD", "STE", "STD", "AE", "AD", "SD", "ME", "MD", "DE", "DD",
                                   "CE", "CD"}),
                     even_register(), {floats + 8 * dice_.below(16), base});
        else
            code_.rr(dice_.one_of({"LER", "LDR", "AER", "ADR", "SER", "SDR", "AWR", "MER", "MDR", "DDR",
                                   "CDR", "HDR", "LTER", "LCDR", "LPDR", "LNER"}),
                     even_register(), even_register());
    }

    void plain_instruction() {
        switch (dice_.below(8)) {
        case 0:
        case 1: return character_instruction();
        case 2: return decimal_instruction();
        case 3: return floating_instruction();
        default: return fixed_point_instruction();
        }
    }

    /// Writes a branch over whatever `body` writes, which it is given a copy of the writer to measure.
    template <class Body>
    void skip(unsigned mask, Body body) {
        const Dice before = dice_;
        ProgramWriter trial = *this;
        trial.code_.rx("BC", 0, {});
        body(trial);
        dice_ = before;
        code_.rx("BC", mask, {trial.code_.here(), base});
        body(*this);
    }

    void patched_instruction() {
        const std::uint32_t victim = code_.here() + 4;
        switch (dice_.below(4)) {
        case 0:
            code_.si("XI", {victim + 1, base}, dice_.one_of({0xF0U, 0x80U}));
            return skip(0, [](ProgramWriter& writer) { writer.plain_instruction(); });
        case 1:
            code_.si("XI", {victim, base}, dice_.one_of({0x01U, 0x04U}))
                .rr("AR", any_register(), any_register());
            return;
        case 2:
            code_.rx("STC", dice_.one_of({counter, small_index}), {victim + 1, base});
            return character_instruction();
        default:
            code_.rx("STC", small_index, {victim + 3, base});
            code_.rx(dice_.one_of({"LA", "L", "ST"}), any_register(), {0, pointer});
        }
    }

    void branch_table() {
        code_.rx("LA", link, {12}).rr("NR", link, any_register());
        code_.rx("BC", 15, {code_.here() + 4, base, link});
        for (int entry = 0; entry < 4; ++entry)
            code_.rx("LA", any_register(), {dice_.below(100), any_register()});
    }

    void move_pointers() {
        code_.rx("LA", small_index, {dice_.one_of({7U, 0x1CU})})
            .rr("NR", small_index, dice_.one_of({counter, 1U}));
        if (dice_.one_in(2))
            code_.rx("LA", dice_.one_of({pointer, other_pointer}), {characters, base, small_index});
        if (dice_.one_in(8))
            code_.rr("SR", small_index, counter);
        if (dice_.one_in(3)) // Programs keep flags in an address's left byte.
            code_.rs("ICM", dice_.one_of({pointer, other_pointer, small_index}), 0b1000, data());
    }

    void long_operands() {
        code_.rx("LA", 2, data())
            .rx("LA", 3, {dice_.below(200)})
            .rx("LA", 4, data())
            .rx("LA", 5, {dice_.below(200)});
        code_.rr(dice_.one_of({"MVCL", "CLCL"}), 2, 4);
    }

    void statement() {
        const std::uint32_t subroutine = subroutines + subroutine_size * dice_.below(4);
        switch (dice_.below(40)) {
        case 0: return patched_instruction();
        case 1: return branch_table();
        case 2:
        case 3: return move_pointers();
        case 4: return long_operands();
        case 5: code_.rx("BAL", link, {subroutine, base}); return;
        case 6: code_.rx("LA", 15, {subroutine, base}).rr(dice_.one_of({"BALR", "BASR"}), link, 15); return;
        case 7:
        case 8:
            code_.rx("EX", dice_.one_of({0U, counter, small_index}),
                     {characters - subject_size * dice_.between(1, subject_count), base});
            return;
        case 15: dice_.one_in(4) ? code_.svc(dice_.byte()) : code_.rr("SR", 1, 1); return;
        case 9:
            dice_.one_in(4) ? code_.rr("SPM", any_register(), 0) : code_.rr("BALR", any_register(), 0);
            return;
        case 10:
        case 11:
        case 12:
        case 13:
        case 14: return skip(dice_.below(16), [](ProgramWriter& writer) { writer.plain_instruction(); });
        default: return plain_instruction();
        }
    }

    void loop() {
        code_.rx("LA", counter, {dice_.one_of({1U, 3U, 20U, 200U})});
        const std::uint32_t top = code_.here();
        for (unsigned count = dice_.between(1, 24); count > 0; --count)
            statement();
        if (dice_.one_in(2))
            code_.rx("BCT", counter, {top, base});
        else
            code_.rx("LA", 15, {1}).rr("LCR", 15, 15).rs("BXH", counter, 15, {top, base});
    }

    void subroutine() {
        const bool saves = dice_.one_in(2);
        if (saves)
            code_.rs("STM", link, base, {save_area, base});
        for (unsigned count = dice_.below(5); count > 0; --count)
            plain_instruction();
        if (dice_.one_in(3))
            code_.rr("BCR", dice_.below(16), link);
        if (saves)
            code_.rs("LM", link, base, {save_area, base});
        dice_.one_in(3) ? code_.rx("BC", 15, {0, link}) : code_.rr("BCR", 15, link);
    }

    Bytes with_data() {
        Bytes bytes = code_.bytes();
        bytes.resize(program_size);
        const std::span all(bytes);
        dice_.fill(all.subspan(characters, decimals - characters));
        for (unsigned length = 1; length <= 16; ++length)
            for (const unsigned copy : {0U, 16U})
                dice_.fill_packed(all.subspan(decimals + 32 * (length - 1) + copy, length),
                                  dice_.between(1, length));
        for (std::uint32_t at = floats; at < save_area; at += 8)
            write_big_endian(all.subspan(at, 8), dice_.floating_near(0x4118'0000'0000'0000));
        for (Byte& control : all.subspan(pattern, table - pattern))
            control = static_cast<Byte>(dice_.one_in(40) ? 0x22
                                                         : dice_.one_of({0x20U, 0x20U, 0x20U, 0x21U, 0x6BU}));
        for (Byte& entry : all.subspan(table))
            entry = dice_.one_in(12) ? dice_.byte() : 0;
        return bytes;
    }

    Dice& dice_;
    MachineCode code_;
};

} // namespace

Bytes generate_program(Dice& dice) {
    return ProgramWriter(dice).write();
}

} // namespace deckhand::cpu::reference

#include "cpu/opcodes.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace deckhand::cpu {
namespace {
namespace instruction_set {

using enum Format;
using enum RegisterRule;
constexpr bool privileged = true;

// DIAGNOSE has no mnemonic in IBM's assemblers; DIAG is the customary one.
// clang-format off
constexpr auto rows = std::to_array<Opcode>({
    // Name   Code    Format       R1        R2 or R3  Alignment
    {"SPM",   0x0400, r},
    {"BALR",  0x0500, rr},
    {"BCTR",  0x0600, rr},
    {"BCR",   0x0700, rr_mask},
    {"SSK",   0x0800, rr,          any,      any,      1, privileged},
    {"ISK",   0x0900, rr,          any,      any,      1, privileged},
    {"SVC",   0x0A00, i},
    {"BASR",  0x0D00, rr},
    {"MVCL",  0x0E00, rr,          even,     even},
    {"CLCL",  0x0F00, rr,          even,     even},
    {"LPR",   0x1000, rr},
    {"LNR",   0x1100, rr},
    {"LTR",   0x1200, rr},
    {"LCR",   0x1300, rr},
    {"NR",    0x1400, rr},
    {"CLR",   0x1500, rr},
    {"OR",    0x1600, rr},
    {"XR",    0x1700, rr},
    {"LR",    0x1800, rr},
    {"CR",    0x1900, rr},
    {"AR",    0x1A00, rr},
    {"SR",    0x1B00, rr},
    {"MR",    0x1C00, rr,          even},
    {"DR",    0x1D00, rr,          even},
    {"ALR",   0x1E00, rr},
    {"SLR",   0x1F00, rr},
    {"LPDR",  0x2000, rr,          floating, floating},
    {"LNDR",  0x2100, rr,          floating, floating},
    {"LTDR",  0x2200, rr,          floating, floating},
    {"LCDR",  0x2300, rr,          floating, floating},
    {"HDR",   0x2400, rr,          floating, floating},
    {"LRDR",  0x2500, rr,          floating, extended},
    {"MXR",   0x2600, rr,          extended, extended},
    {"MXDR",  0x2700, rr,          extended, floating},
    {"LDR",   0x2800, rr,          floating, floating},
    {"CDR",   0x2900, rr,          floating, floating},
    {"ADR",   0x2A00, rr,          floating, floating},
    {"SDR",   0x2B00, rr,          floating, floating},
    {"MDR",   0x2C00, rr,          floating, floating},
    {"DDR",   0x2D00, rr,          floating, floating},
    {"AWR",   0x2E00, rr,          floating, floating},
    {"SWR",   0x2F00, rr,          floating, floating},
    {"LPER",  0x3000, rr,          floating, floating},
    {"LNER",  0x3100, rr,          floating, floating},
    {"LTER",  0x3200, rr,          floating, floating},
    {"LCER",  0x3300, rr,          floating, floating},
    {"HER",   0x3400, rr,          floating, floating},
    {"LRER",  0x3500, rr,          floating, floating},
    {"AXR",   0x3600, rr,          extended, extended},
    {"SXR",   0x3700, rr,          extended, extended},
    {"LER",   0x3800, rr,          floating, floating},
    {"CER",   0x3900, rr,          floating, floating},
    {"AER",   0x3A00, rr,          floating, floating},
    {"SER",   0x3B00, rr,          floating, floating},
    {"MER",   0x3C00, rr,          floating, floating},
    {"DER",   0x3D00, rr,          floating, floating},
    {"AUR",   0x3E00, rr,          floating, floating},
    {"SUR",   0x3F00, rr,          floating, floating},
    {"STH",   0x4000, rx,          any,      any,      2},
    {"LA",    0x4100, rx},
    {"STC",   0x4200, rx},
    {"IC",    0x4300, rx},
    {"EX",    0x4400, rx,          any,      any,      2},
    {"BAL",   0x4500, rx,          any,      any,      2},
    {"BCT",   0x4600, rx,          any,      any,      2},
    {"BC",    0x4700, rx_mask,     any,      any,      2},
    {"LH",    0x4800, rx,          any,      any,      2},
    {"CH",    0x4900, rx,          any,      any,      2},
    {"AH",    0x4A00, rx,          any,      any,      2},
    {"SH",    0x4B00, rx,          any,      any,      2},
    {"MH",    0x4C00, rx,          any,      any,      2},
    {"BAS",   0x4D00, rx,          any,      any,      2},
    {"CVD",   0x4E00, rx,          any,      any,      8},
    {"CVB",   0x4F00, rx,          any,      any,      8},
    {"ST",    0x5000, rx,          any,      any,      4},
    {"N",     0x5400, rx,          any,      any,      4},
    {"CL",    0x5500, rx,          any,      any,      4},
    {"O",     0x5600, rx,          any,      any,      4},
    {"X",     0x5700, rx,          any,      any,      4},
    {"L",     0x5800, rx,          any,      any,      4},
    {"C",     0x5900, rx,          any,      any,      4},
    {"A",     0x5A00, rx,          any,      any,      4},
    {"S",     0x5B00, rx,          any,      any,      4},
    {"M",     0x5C00, rx,          even,     any,      4},
    {"D",     0x5D00, rx,          even,     any,      4},
    {"AL",    0x5E00, rx,          any,      any,      4},
    {"SL",    0x5F00, rx,          any,      any,      4},
    {"STD",   0x6000, rx,          floating, any,      8},
    {"MXD",   0x6700, rx,          extended, any,      8},
    {"LD",    0x6800, rx,          floating, any,      8},
    {"CD",    0x6900, rx,          floating, any,      8},
    {"AD",    0x6A00, rx,          floating, any,      8},
    {"SD",    0x6B00, rx,          floating, any,      8},
    {"MD",    0x6C00, rx,          floating, any,      8},
    {"DD",    0x6D00, rx,          floating, any,      8},
    {"AW",    0x6E00, rx,          floating, any,      8},
    {"SW",    0x6F00, rx,          floating, any,      8},
    {"STE",   0x7000, rx,          floating, any,      4},
    {"LE",    0x7800, rx,          floating, any,      4},
    {"CE",    0x7900, rx,          floating, any,      4},
    {"AE",    0x7A00, rx,          floating, any,      4},
    {"SE",    0x7B00, rx,          floating, any,      4},
    {"ME",    0x7C00, rx,          floating, any,      4},
    {"DE",    0x7D00, rx,          floating, any,      4},
    {"AU",    0x7E00, rx,          floating, any,      4},
    {"SU",    0x7F00, rx,          floating, any,      4},
    {"SSM",   0x8000, s,           any,      any,      1, privileged},
    {"LPSW",  0x8200, s,           any,      any,      8, privileged},
    {"DIAG",  0x8300, rs,          any,      any,      1, privileged},
    {"WRD",   0x8400, si,          any,      any,      1, privileged},
    {"RDD",   0x8500, si,          any,      any,      1, privileged},
    {"BXH",   0x8600, rs,          any,      any,      2},
    {"BXLE",  0x8700, rs,          any,      any,      2},
    {"SRL",   0x8800, rs_shift},
    {"SLL",   0x8900, rs_shift},
    {"SRA",   0x8A00, rs_shift},
    {"SLA",   0x8B00, rs_shift},
    {"SRDL",  0x8C00, rs_shift,    even},
    {"SLDL",  0x8D00, rs_shift,    even},
    {"SRDA",  0x8E00, rs_shift,    even},
    {"SLDA",  0x8F00, rs_shift,    even},
    {"STM",   0x9000, rs,          any,      any,      4},
    {"TM",    0x9100, si},
    {"MVI",   0x9200, si},
    {"TS",    0x9300, s},
    {"NI",    0x9400, si},
    {"CLI",   0x9500, si},
    {"OI",    0x9600, si},
    {"XI",    0x9700, si},
    {"LM",    0x9800, rs,          any,      any,      4},
    {"SIO",   0x9C00, s,           any,      any,      1, privileged},
    {"SIOF",  0x9C01, s,           any,      any,      1, privileged},
    {"TIO",   0x9D00, s,           any,      any,      1, privileged},
    {"CLRIO", 0x9D01, s,           any,      any,      1, privileged},
    {"HIO",   0x9E00, s,           any,      any,      1, privileged},
    {"HDV",   0x9E01, s,           any,      any,      1, privileged},
    {"TCH",   0x9F00, s,           any,      any,      1, privileged},
    {"CLRCH", 0x9F01, s,           any,      any,      1, privileged},
    {"STNSM", 0xAC00, si,          any,      any,      1, privileged},
    {"STOSM", 0xAD00, si,          any,      any,      1, privileged},
    {"SIGP",  0xAE00, rs,          any,      any,      1, privileged},
    {"MC",    0xAF00, si},
    {"LRA",   0xB100, rx,          any,      any,      1, privileged},
    {"CONCS", 0xB200, s,           any,      any,      1, privileged},
    {"DISCS", 0xB201, s,           any,      any,      1, privileged},
    {"STIDP", 0xB202, s,           any,      any,      8, privileged},
    {"STIDC", 0xB203, s,           any,      any,      1, privileged},
    {"SCK",   0xB204, s,           any,      any,      8, privileged},
    {"STCK",  0xB205, s},
    {"SCKC",  0xB206, s,           any,      any,      8, privileged},
    {"STCKC", 0xB207, s,           any,      any,      8, privileged},
    {"SPT",   0xB208, s,           any,      any,      8, privileged},
    {"STPT",  0xB209, s,           any,      any,      8, privileged},
    {"SPKA",  0xB20A, s,           any,      any,      1, privileged},
    {"IPK",   0xB20B, no_operands, any,      any,      1, privileged},
    {"PTLB",  0xB20D, no_operands, any,      any,      1, privileged},
    {"SPX",   0xB210, s,           any,      any,      4, privileged},
    {"STPX",  0xB211, s,           any,      any,      4, privileged},
    {"STAP",  0xB212, s,           any,      any,      2, privileged},
    {"RRB",   0xB213, s,           any,      any,      1, privileged},
    {"STCTL", 0xB600, rs,          any,      any,      4, privileged},
    {"LCTL",  0xB700, rs,          any,      any,      4, privileged},
    {"CS",    0xBA00, rs,          any,      any,      4},
    {"CDS",   0xBB00, rs,          even,     even,     8},
    {"CLM",   0xBD00, rs_mask},
    {"STCM",  0xBE00, rs_mask},
    {"ICM",   0xBF00, rs_mask},
    {"MVN",   0xD100, ss},
    {"MVC",   0xD200, ss},
    {"MVZ",   0xD300, ss},
    {"NC",    0xD400, ss},
    {"CLC",   0xD500, ss},
    {"OC",    0xD600, ss},
    {"XC",    0xD700, ss},
    {"TR",    0xDC00, ss},
    {"TRT",   0xDD00, ss},
    {"ED",    0xDE00, ss},
    {"EDMK",  0xDF00, ss},
    {"MVCIN", 0xE800, ss},
    {"SRP",   0xF000, ss_round},
    {"MVO",   0xF100, ss_two_lengths},
    {"PACK",  0xF200, ss_two_lengths},
    {"UNPK",  0xF300, ss_two_lengths},
    {"ZAP",   0xF800, ss_two_lengths},
    {"CP",    0xF900, ss_two_lengths},
    {"AP",    0xFA00, ss_two_lengths},
    {"SP",    0xFB00, ss_two_lengths},
    {"MP",    0xFC00, ss_two_lengths},
    {"DP",    0xFD00, ss_two_lengths},
});

constexpr auto branches = std::to_array<ExtendedMnemonic>({
    {"B",   "BC", 15},  {"BR",   "BCR", 15},
    {"NOP", "BC",  0},  {"NOPR", "BCR",  0},
    {"BH",  "BC",  2},  {"BHR",  "BCR",  2},
    {"BL",  "BC",  4},  {"BLR",  "BCR",  4},
    {"BE",  "BC",  8},  {"BER",  "BCR",  8},
    {"BNH", "BC", 13},  {"BNHR", "BCR", 13},
    {"BNL", "BC", 11},  {"BNLR", "BCR", 11},
    {"BNE", "BC",  7},  {"BNER", "BCR",  7},
    {"BO",  "BC",  1},  {"BOR",  "BCR",  1},
    {"BP",  "BC",  2},  {"BPR",  "BCR",  2},
    {"BM",  "BC",  4},  {"BMR",  "BCR",  4},
    {"BZ",  "BC",  8},  {"BZR",  "BCR",  8},
    {"BNO", "BC", 14},  {"BNOR", "BCR", 14},
    {"BNP", "BC", 13},  {"BNPR", "BCR", 13},
    {"BNM", "BC", 11},  {"BNMR", "BCR", 11},
    {"BNZ", "BC",  7},  {"BNZR", "BCR",  7},
});
// clang-format on

static_assert(std::ranges::adjacent_find(rows, std::greater_equal{}, &Opcode::code) == rows.end(),
              "codes must ascend");

constexpr std::string_view mnemonic_of_row(std::uint8_t row) {
    return rows[row].mnemonic;
}

constexpr auto rows_by_mnemonic = [] {
    std::array<std::uint8_t, rows.size()> order{};
    std::iota(order.begin(), order.end(), std::uint8_t{0});
    std::ranges::sort(order, {}, mnemonic_of_row);
    return order;
}();

} // namespace instruction_set
} // namespace

std::span<const Opcode> opcodes() {
    return instruction_set::rows;
}

const Opcode* find_opcode(std::string_view mnemonic) {
    using namespace instruction_set;
    const auto* const row = std::ranges::lower_bound(rows_by_mnemonic, mnemonic, {}, mnemonic_of_row);
    return row != rows_by_mnemonic.end() && mnemonic_of_row(*row) == mnemonic ? &rows[*row] : nullptr;
}

const Opcode* find_opcode(Byte first, Byte second) {
    const auto table = opcodes();
    for (auto row = std::ranges::lower_bound(table, first, {}, &Opcode::first_byte);
         row != table.end() && row->first_byte() == first; ++row)
        if (!row->has_two_byte_code() || row->second_byte() == second)
            return &*row;
    return nullptr;
}

std::span<const ExtendedMnemonic> extended_mnemonics() {
    return instruction_set::branches;
}

const ExtendedMnemonic* find_extended_mnemonic(std::string_view mnemonic) {
    const auto all = extended_mnemonics();
    const auto found = std::ranges::find(all, mnemonic, &ExtendedMnemonic::mnemonic);
    return found == all.end() ? nullptr : &*found;
}

} // namespace deckhand::cpu

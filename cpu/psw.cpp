#include "cpu/psw.hpp"

namespace deckhand::cpu {
namespace {

/// Bits `first` to `last` of the PSW, numbered from the left as the manual does.
struct PswField {
    int first;
    int last;

    constexpr std::uint64_t ones() const { return (std::uint64_t{1} << (last - first + 1)) - 1; }
    constexpr std::uint64_t place(std::uint64_t value) const { return (value & ones()) << (63 - last); }

    template <class Value = std::uint8_t>
    constexpr Value take(std::uint64_t bits) const {
        return static_cast<Value>(bits >> (63 - last) & ones());
    }
};

constexpr PswField system_mask_field{0, 7};
constexpr PswField key_field{8, 11};
constexpr PswField machine_check_field{13, 13};
constexpr PswField wait_field{14, 14};
constexpr PswField problem_state_field{15, 15};
constexpr PswField interruption_code_field{16, 31};
constexpr PswField ilc_field{32, 33};
constexpr PswField condition_code_field{34, 35};
constexpr PswField program_mask_field{36, 39};
constexpr PswField address_field{40, 63};

} // namespace

std::uint64_t Psw::pack() const {
    return system_mask_field.place(system_mask) | key_field.place(static_cast<std::uint8_t>(key)) |
           machine_check_field.place(machine_check) | wait_field.place(wait) |
           problem_state_field.place(problem_state) | interruption_code_field.place(interruption_code) |
           ilc_field.place(ilc) | condition_code_field.place(condition_code) |
           program_mask_field.place(program_mask) | address_field.place(address.value());
}

Psw Psw::unpack(std::uint64_t bits) {
    return {
        .system_mask = system_mask_field.take(bits),
        .key = key_field.take<Key>(bits),
        .machine_check = machine_check_field.take<bool>(bits),
        .wait = wait_field.take<bool>(bits),
        .problem_state = problem_state_field.take<bool>(bits),
        .interruption_code = interruption_code_field.take<std::uint16_t>(bits),
        .ilc = ilc_field.take(bits),
        .condition_code = condition_code_field.take(bits),
        .program_mask = program_mask_field.take(bits),
        .address = Address(address_field.take<std::uint32_t>(bits)),
    };
}

std::string_view name(ProgramException exception) {
    switch (exception) {
    case ProgramException::none: break;
    case ProgramException::operation: return "OPERATION";
    case ProgramException::privileged_operation: return "PRIVILEGED OPERATION";
    case ProgramException::execute: return "EXECUTE";
    case ProgramException::protection: return "PROTECTION";
    case ProgramException::addressing: return "ADDRESSING";
    case ProgramException::specification: return "SPECIFICATION";
    case ProgramException::data: return "DATA";
    case ProgramException::fixed_point_overflow: return "FIXED-POINT OVERFLOW";
    case ProgramException::fixed_point_divide: return "FIXED-POINT DIVIDE";
    case ProgramException::decimal_overflow: return "DECIMAL OVERFLOW";
    case ProgramException::decimal_divide: return "DECIMAL DIVIDE";
    case ProgramException::exponent_overflow: return "EXPONENT OVERFLOW";
    case ProgramException::exponent_underflow: return "EXPONENT UNDERFLOW";
    case ProgramException::significance: return "SIGNIFICANCE";
    case ProgramException::floating_point_divide: return "FLOATING-POINT DIVIDE";
    }
    return "UNKNOWN";
}

} // namespace deckhand::cpu

// Just enough of an assembler to write test programs with, since this room may not use the real one.
#pragma once

#include "cpu/opcodes.hpp"
#include "formats/bytes.hpp"

#include <stdexcept>
#include <string>
#include <string_view>

namespace deckhand::cpu::reference {

/// A storage operand.
struct At {
    std::uint32_t displacement = 0;
    unsigned base = 0;
    unsigned index = 0;
};

class MachineCode {
public:
    explicit MachineCode(std::uint32_t origin = 0) : origin_(origin) {}

    const Bytes& bytes() const { return bytes_; }
    std::uint32_t origin() const { return origin_; }
    std::uint32_t here() const { return origin_ + static_cast<std::uint32_t>(bytes_.size()); }

    MachineCode& rr(std::string_view name, unsigned r1, unsigned r2) { return start(name, r1 << 4 | r2); }
    MachineCode& svc(unsigned number) { return start("SVC", number); }
    MachineCode& rx(std::string_view name, unsigned r1, At at) { return rr(name, r1, at.index).operand(at); }
    MachineCode& rs(std::string_view name, unsigned r1, unsigned r3, At at) {
        return rr(name, r1, r3).operand(at);
    }
    MachineCode& si(std::string_view name, At at, unsigned immediate = 0) {
        return start(name, immediate).operand(at);
    }

    MachineCode& ss(std::string_view name, At first, unsigned length, At second) {
        return start(name, length - 1).operand(first).operand(second);
    }

    MachineCode& ss(std::string_view name, At first, unsigned first_length, At second,
                    unsigned second_length) {
        return rr(name, first_length - 1, second_length - 1).operand(first).operand(second);
    }

    MachineCode& halfword(unsigned value) {
        bytes_.push_back(static_cast<Byte>(value >> 8));
        bytes_.push_back(static_cast<Byte>(value));
        return *this;
    }

private:
    MachineCode& start(std::string_view name, unsigned second_byte) {
        const Opcode* const opcode = find_opcode(name);
        if (opcode == nullptr)
            throw std::invalid_argument("no instruction " + std::string(name));
        return halfword(opcode->code | second_byte);
    }

    MachineCode& operand(At at) { return halfword(at.base << 12 | at.displacement); }

    std::uint32_t origin_;
    Bytes bytes_;
};

} // namespace deckhand::cpu::reference

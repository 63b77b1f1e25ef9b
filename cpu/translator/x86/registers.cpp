// The emitter's general registers.
#include "cpu/translator/x86/emitter.hpp"

#include <algorithm>
#include <numeric>

namespace deckhand::cpu::translator::x86 {

void Emitter::assign_homes() {
    std::array<unsigned, register_count> busiest{};
    std::iota(busiest.begin(), busiest.end(), 0);
    std::ranges::sort(busiest, std::greater{}, [this](unsigned number) { return plan.uses[number]; });
    for (std::size_t rank = 0; rank < homes.size() && plan.uses[busiest[rank]] != 0; ++rank)
        homes_[busiest[rank]] = homes[rank];
}

Gp Emitter::read(unsigned number, const Gp& scratch) {
    if (!homes_[number])
        mov(scratch.r32(), in_core(core().gr[number]));
    return home_or(number, scratch);
}

void Emitter::read_into(const Gp& to, unsigned number) {
    if (const Gp value = read(number, to); value != to.r32())
        mov(to.r32(), value);
}

void Emitter::write(unsigned number, const Gp& value, std::optional<Address> known) {
    if (!homes_[number])
        mov(in_core(core().gr[number]), value.r32());
    else if (*homes_[number] != value.r32())
        mov(*homes_[number], value.r32());
    point.unsaved |= only(number);
    point.facts.set(number, known);
}

void Emitter::insert(unsigned number, const Gp& value, std::uint32_t bits) {
    const Gp target = read(number, eax);
    and_(target, static_cast<std::int32_t>(~bits));
    or_(target, value);
    write(number, target);
}

/// The registers that have one of the homes from that on.
RegisterSet Emitter::housed(std::size_t from) const {
    RegisterSet registers = 0;
    for (unsigned number = 0; number < register_count; ++number)
        if (homes_[number] && std::find(homes.begin() + from, homes.end(), *homes_[number]) != homes.end())
            registers |= only(number);
    return registers;
}

void Emitter::save_homes(std::size_t from) {
    const RegisterSet saved = point.unsaved & housed(from);
    for_each_register(saved, [this](unsigned number) { mov(in_core(core().gr[number]), *homes_[number]); });
    point.unsaved &= ~saved;
}

void Emitter::reload_homes(std::size_t from) {
    for_each_register(housed(from),
                      [this](unsigned number) { mov(*homes_[number], in_core(core().gr[number])); });
}

} // namespace deckhand::cpu::translator::x86

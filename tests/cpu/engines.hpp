// The ways of running a program that the tests compare.
#pragma once

#include "cpu/engine.hpp"

#include <array>
#include <ostream>
#include <string_view>

namespace deckhand::cpu::reference {

struct NamedEngine {
    std::string_view name;
    Engine engine;
};

inline void PrintTo(const NamedEngine& named, std::ostream* out) {
    *out << named.name;
}

inline constexpr NamedEngine interpreting{"interpret", {.kind = Engine::Kind::interpret}};

/// These translate an instruction before its first run: one for fixed addresses, and one for any.
inline constexpr NamedEngine eager{"eager", {.kind = Engine::Kind::eager}};
inline constexpr NamedEngine eager_and_wary{
    "wary", {.kind = Engine::Kind::eager, .trusts_base_registers = false, .uses_host_extensions = false}};

/// These record hot code, as the default does, but never wait to have earned it.
inline constexpr NamedEngine recording{"recording", {.limits_effort = false}};
inline constexpr NamedEngine cramped{"cramped", {.limits_effort = false, .cache_size = 48 << 10}};

inline constexpr NamedEngine as_shipped{"translate", {}};

} // namespace deckhand::cpu::reference

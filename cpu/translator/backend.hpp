// The part of the translator that knows the host's instructions.
#pragma once

#include "cpu/engine.hpp"
#include "cpu/translator/plan.hpp"
#include "cpu/translator/region.hpp"

#include <memory>

namespace deckhand::cpu::translator {

class Backend {
public:
    virtual ~Backend() = default;

    /// Makes the plan's code, and the region's entries and detours. Returns false if the cache is full.
    virtual bool compile(const Plan& plan, Region& region) = 0;

    /// Throws all code away.
    virtual void clear() = 0;

    /// Runs translated code from the resume address, which is even, on the core's fuel.
    virtual void enter() = 0;
};

/// `table` is the directory's. This and `compile` throw std::system_error if the host refuses memory.
std::unique_ptr<Backend> make_backend(interpreter::Core& core, const CodeOffset* table, const Engine& engine);

} // namespace deckhand::cpu::translator

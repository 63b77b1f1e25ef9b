// Runs a program on both engines: decides what is worth translating, and passes control between them.
#pragma once

#include "cpu/engine.hpp"
#include "cpu/interpreter/core.hpp"

#include <cstdint>
#include <memory>

namespace deckhand::cpu::translator {

class Backend;
class Directory;
class Recording;
struct Lessons;
struct Plan;

class Translator {
public:
    /// Costs nothing until some code is hot.
    Translator(interpreter::Core& core, const Engine& engine);
    ~Translator();

    /// Runs the core's slice. Returns how many instructions ran as translated code.
    std::uint64_t run();

private:
    std::uint64_t enter();
    void interpret();
    bool should_translate();
    bool start_backend();
    void translate();
    void record(Recording& recording);
    void read_ahead(Recording& recording) const;
    void install(const Recording& recording, Lessons lessons);
    bool compile(const Plan& plan, Lessons lessons);
    void give_up();
    void clear();

    interpreter::Core& core_;
    Engine engine_;
    /// The time that may go on translating, in interpreted instructions. Running earns it, so that no program
    /// can make translation cost much more than interpreting it would have.
    std::int64_t credit_;
    std::uint64_t key_changes_ = 0;
    std::size_t bookkeeping_ = 0;
    std::unique_ptr<Directory> directory_;
    std::unique_ptr<Backend> backend_;
};

} // namespace deckhand::cpu::translator

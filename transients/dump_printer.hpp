// The pages of a storage dump.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::transients {

bool is_translating(const kernel::Task& task);

class DumpPrinter {
public:
    explicit DumpPrinter(kernel::Task& task) : task_(task) {}

    kernel::Routine<> line(std::string text);

    /// The program's general and floating-point registers, from its save area.
    kernel::Routine<> registers();

    /// The words that hold `first` to `last`, which must be in storage.
    kernel::Routine<> storage(cpu::Address first, cpu::Address last);

private:
    kernel::Task& task_;
    unsigned page_ = 0;
    int lines_left_ = 0;
};

} // namespace deckhand::transients

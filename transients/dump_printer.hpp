// The pages of a standard storage dump.
#pragma once

#include "kernel/task.hpp"

namespace deckhand::transients {

class DumpPrinter {
public:
    explicit DumpPrinter(kernel::Task& task) : task_(task) {}

    kernel::Routine<> line(std::string text);

    /// The program's general and floating-point registers, from its save area.
    kernel::Routine<> registers();

    /// One row of up to 48 bytes, after a label.
    kernel::Routine<> labelled(std::string_view label, ByteView bytes);

    /// The words that hold `first` to `last`, which must be in storage.
    kernel::Routine<> storage(cpu::Address first, cpu::Address last);

private:
    kernel::Task& task_;
    unsigned page_ = 0;
    int lines_left_ = 0;
};

} // namespace deckhand::transients

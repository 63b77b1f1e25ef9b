// Host files that we write, and the terminal.
#pragma once

#include "formats/diagnostic.hpp"

#include <cstdio>
#include <memory>

namespace deckhand::cli {

/// Stands for standard input or output.
inline constexpr std::string_view standard_stream = "-";

/// Its functions throw formats::InputError when the host refuses.
class OutputFile {
public:
    enum class Mode { replace, append };

    explicit OutputFile(std::string path, Mode mode = Mode::replace);

    void write(std::string_view text);
    void write(ByteView bytes);

    /// Must be called at the end, since a full disk may not show until then.
    void flush();

private:
    struct Closer {
        void operator()(std::FILE* file) const;
    };

    [[noreturn]] void fail() const;

    std::string path_;
    std::unique_ptr<std::FILE, Closer> file_;
};

/// Keeps its place among the lines of standard output, in case both go to one file.
void write_standard_error(std::string_view text);

void show(const formats::Diagnostic& diagnostic);

} // namespace deckhand::cli

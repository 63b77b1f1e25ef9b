#include "cli/output_file.hpp"

#include <cerrno>
#include <system_error>

namespace deckhand::cli {

void OutputFile::Closer::operator()(std::FILE* file) const {
    if (file != stdout)
        std::fclose(file);
}

OutputFile::OutputFile(std::string path, Mode mode)
    : path_(std::move(path)),
      file_(path_ == standard_stream ? stdout
                                     : std::fopen(path_.c_str(), mode == Mode::append ? "ab" : "wb")) {
    if (!file_)
        fail();
}

void OutputFile::write(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size())
        fail();
}

void OutputFile::write(ByteView bytes) {
    write(std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size()));
}

void OutputFile::flush() {
    if (std::fflush(file_.get()) != 0 || std::ferror(file_.get()) != 0)
        fail();
}

void OutputFile::fail() const {
    const std::string cause = std::generic_category().message(errno);
    throw formats::InputError(
        {.origin = formats::Origin::of_file(path_ == standard_stream ? "<stdout>" : path_),
         .message = "cannot write: " + cause});
}

void write_standard_error(std::string_view text) {
    std::fflush(stdout);
    std::fwrite(text.data(), 1, text.size(), stderr);
}

void show(const formats::Diagnostic& diagnostic) {
    write_standard_error(formats::render(diagnostic));
}

} // namespace deckhand::cli

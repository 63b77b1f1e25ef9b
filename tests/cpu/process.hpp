// Other programs, as tests and benchmarks run them.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace deckhand::cpu::reference {

/// A command found on the PATH, running with no input and its output in a file. It does not outlive this.
class Process {
public:
    /// Throws std::system_error if the command cannot be started.
    Process(std::vector<std::string> command, const std::filesystem::path& log);
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    bool is_running();

    /// Waits for the end. Returns whether the exit status was 0.
    bool succeeds();

private:
    void reap(int options);

    pid_t id_ = 0;
    std::optional<int> status_;
};

/// A temporary folder, removed with all that it holds.
class ScratchFolder {
public:
    ScratchFolder();
    ~ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

/// Empty if the file is missing.
std::string file_contents(const std::filesystem::path& file);

} // namespace deckhand::cpu::reference

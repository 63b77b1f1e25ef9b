// Other programs, as tests and benchmarks run them.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace deckhand::test {

/// Where a process runs, and the files, from there, of its standard streams.
struct Surroundings {
    std::filesystem::path folder = ".";
    std::filesystem::path input = "/dev/null";
    std::filesystem::path output;
    std::filesystem::path errors; ///< Empty to join the output.
    bool own_session = false;     ///< Then a terminal that is its input becomes its controlling one.
};

/// A running command, found on the PATH. It does not outlive this.
class Process {
public:
    /// Throws std::system_error if the command cannot be started.
    Process(std::vector<std::string> command, const Surroundings& surroundings);
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    bool is_running();

    pid_t id() const { return id_; }

    void send(int signal) const;

    /// Waits for the end. Returns the exit status, or the negated signal that killed it.
    int wait();
    bool succeeds() { return wait() == 0; }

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

} // namespace deckhand::test

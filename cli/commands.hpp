// The subcommands, with their options as typed. Each throws formats::InputError for a file or an option
// that cannot be used.
#pragma once

#include "cpu/engine.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace deckhand::cli {

enum class ExitStatus { success = 0, job_failed = 1, bad_usage = 2 };

struct SourceOptions {
    std::vector<std::string> book_folders;
    std::string encoding;
    std::string date;
    std::string system;
};

struct RunOptions : SourceOptions {
    std::vector<std::string> decks;
    /// Each is a list of the jobs' numbers, or of text that their JOB cards have.
    std::vector<std::string> only, skip;
    bool list_jobs = false;
    std::string config;
    std::vector<std::string> attachments;
    std::vector<std::string> files;
    std::string punch;
    std::string report;
    std::string pdf;
    /// -j: how many at a time, or 0 for one on each core. Without it, all the decks have one system.
    std::optional<std::uint32_t> systems;
    std::vector<std::string> replies;
    std::vector<std::string> limits;
    cpu::Engine::Kind engine = cpu::Engine::Kind::translate;
    bool list = false;
    bool verbose = false;
};

struct AsmOptions : SourceOptions {
    std::string source;
    std::string object;
    std::string listing;
    std::vector<std::string> switches;
    std::string sysparm;
};

struct LibraryOptions {
    std::string system;
    std::string kind;
    std::string name;
    std::string file;
    std::string encoding;
    /// Of a private library.
    std::string file_id;
    std::string volume;
};

struct VolumeOptions {
    std::string image;
    /// A file id, or the number of a tape's file.
    std::string file;
    std::string path;
    std::string encoding;
    std::string format;
    std::optional<std::uint32_t> record_size;
    std::optional<std::uint32_t> block_size;
    std::optional<std::uint32_t> first_track;
    std::optional<std::uint32_t> tracks;
    std::optional<std::string> expires;
    std::string date;
    bool replace = false;
    /// Of a new image.
    std::string device;
    std::string serial;
};

ExitStatus run_decks(const RunOptions& options);
ExitStatus operate_console(const RunOptions& options);
ExitStatus assemble_source(const AsmOptions& options);
ExitStatus list_libraries(const LibraryOptions& options);
ExitStatus add_member(const LibraryOptions& options);
ExitStatus delete_member(const LibraryOptions& options);
ExitStatus list_volume(const VolumeOptions& options);
ExitStatus get_from_volume(const VolumeOptions& options);
ExitStatus put_on_volume(const VolumeOptions& options);
ExitStatus initialize_volume(const VolumeOptions& options);
ExitStatus print_default_sysgen();
ExitStatus check_sysgen(const std::string& path);

} // namespace deckhand::cli

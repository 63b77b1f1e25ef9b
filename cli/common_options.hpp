// Options that several families of subcommands take.
#pragma once

#include "cli/commands.hpp"

#include <CLI/CLI.hpp>

#include <map>

namespace deckhand::cli {

/// An option that may be given several times, and takes one value each time.
inline void add_repeatable(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                           const std::string& value_name, const std::string& description) {
    command.add_option(name, values, description)->type_name(value_name)->allow_extra_args(false);
}

inline CLI::Option* add_system(CLI::App& command, std::string& directory, const std::string& description) {
    const auto named = [](const std::string& path) {
        return path.empty() ? "it needs a directory's name" : "";
    };
    return command.add_option("--system", directory, description)->type_name("DIR")->check(named);
}

inline void add_encoding(CLI::App& command, std::string& encoding) {
    command.add_option("--encoding", encoding, "The encoding of input text (default: UTF-8)")
        ->type_name("NAME");
}

inline void add_source_options(CLI::App& command, SourceOptions& options) {
    add_repeatable(command, "-I", options.book_folders, "DIR", "A folder of macros and COPY books");
    add_encoding(command, options.encoding);
    command.add_option("--date", options.date, "Fix the clock, so that every run prints the same")
        ->type_name("YYYY-MM-DD[THH:MM:SS]");
}

inline void add_limits(CLI::App& command, std::vector<std::string>& limits) {
    add_repeatable(command, "--limit", limits, "KEY=N,...",
                   "Limits for each job: cpu and elapsed seconds, lines, cards, disk megabytes; 0 is none");
}

inline void add_engine(CLI::App& command, cpu::Engine::Kind& engine) {
    using Kind = cpu::Engine::Kind;
    const auto store = [&engine](const std::string& name) {
        const std::map<std::string, Kind> kinds = {
            {"translate", Kind::translate}, {"interpret", Kind::interpret}, {"eager", Kind::eager}};
        if (!kinds.contains(name))
            throw CLI::ValidationError("--engine",
                                       "write translate, interpret or eager, here or in DECKHAND_ENGINE");
        engine = kinds.at(name);
    };
    command
        .add_option_function<std::string>("--engine", store,
                                          "translate hot code (the default), or only interpret")
        ->type_name("NAME")
        ->envname("DECKHAND_ENGINE");
}

} // namespace deckhand::cli

// `deckhand serve` and its clients, with their options as typed. Each throws formats::InputError, or Refusal.
#pragma once

#include "cli/commands.hpp"
#include "cli/server/client.hpp"

namespace deckhand::cli::server {

struct ServeOptions : SourceOptions {
    std::string config;
    std::vector<std::string> limits;
    cpu::Engine::Kind engine = cpu::Engine::Kind::translate;
};

struct SubmitOptions : ClientOptions {
    std::vector<std::string> decks;
    /// As the API takes them.
    Fields attributes;
    bool wait = false;
};

struct StatusOptions : ClientOptions {
    std::string job;
    std::string state;
    std::uint32_t last = 200;
    bool all = false;
    bool json = false;
};

struct OutputOptions : ClientOptions {
    std::string job;
    std::string pdf;
    std::string punch;
    std::string report;
    bool no_wait = false;
};

struct ChangeOptions : ClientOptions {
    std::vector<std::string> jobs;
    std::string_view method;
    /// What follows the job's path.
    std::string action;
    Fields changes;
};

ExitStatus serve(const ServeOptions& options);
ExitStatus submit_decks(const SubmitOptions& options);
ExitStatus show_status(const StatusOptions& options);
ExitStatus fetch_output(Client& client, const OutputOptions& options);
ExitStatus change_jobs(const ChangeOptions& options);
ExitStatus operate_remotely(const ClientOptions& options);

} // namespace deckhand::cli::server

#include "cli/server/command_line.hpp"

#include "cli/common_options.hpp"
#include "cli/output_file.hpp"
#include "cli/server/commands.hpp"
#include "formats/number.hpp"

namespace deckhand::cli::server {
namespace {

/// An option whose value goes to the server as it is, under the option's name.
struct Attribute {
    const char* key;
    const char* value_name;
    const char* description;
};

constexpr Attribute class_attribute{"class", "C", "The class: a letter or a digit"};
constexpr Attribute priority_attribute{"priority", "0-9", "The priority; 9 goes first"};
constexpr Attribute start_attribute{"start", "TIME", "Do not run before this time"};
constexpr Attribute forms_attribute{"forms", "NAME", "The forms for its output"};
constexpr Attribute copies_attribute{"copies", "N", "How many copies of its output"};

void add_attributes(CLI::App& command, Fields& fields, std::initializer_list<Attribute> attributes) {
    for (const Attribute& attribute : attributes) {
        const auto store = [&fields, key = attribute.key](const std::string& value) {
            fields.emplace_back(key, value);
        };
        command
            .add_option_function<std::string>(std::string("--") + attribute.key, store, attribute.description)
            ->type_name(attribute.value_name);
    }
}

void add_switch(CLI::App& command, Fields& fields, const std::string& name, const Fields::value_type& field,
                const std::string& description) {
    command.add_flag_callback(
        name, [&fields, field] { fields.push_back(field); }, description);
}

ExitStatus showing_refusal(const std::function<ExitStatus()>& action) try {
    return action();
} catch (const Refusal& refusal) {
    write_standard_error(refusal.what());
    return ExitStatus::bad_usage;
}

/// Gives the subcommand, and the options that it owns.
template <class Options, class Action>
std::pair<CLI::App&, Options&> add_client(CLI::App& app, ExitStatus& status, const std::string& name,
                                          const std::string& description, Action action) {
    const auto options = std::make_shared<Options>();
    CLI::App& command = *app.add_subcommand(name, description);
    add_system(command, options->system, "The server's system directory")->required();
    // An empty variable in a script must not give the operator's privilege.
    const auto named = [](const std::string& user) { return user.empty() ? "it needs a user's name" : ""; };
    command.add_option("--user", options->user, "Act as this user, rather than as the operator")
        ->type_name("NAME")
        ->check(named);
    command.callback(
        [options, action, &status] { status = showing_refusal([&] { return action(*options); }); });
    return {command, *options};
}

void add_serve(CLI::App& app, ExitStatus& status) {
    const auto options = std::make_shared<ServeOptions>();
    CLI::App& command = *app.add_subcommand("serve", "Run the spooled system, until SIGTERM or SHUTDOWN");
    add_system(command, options->system, "The system directory; created on first use")->required();
    command.add_option("--config", options->config, "A sysgen file")->type_name("FILE");
    add_source_options(command, *options);
    add_limits(command, options->limits);
    add_engine(command, options->engine);
    command.callback([options, &status] { status = serve(*options); });
}

void add_submit(CLI::App& app, ExitStatus& status) {
    const auto [command, options] = add_client<SubmitOptions>(
        app, status, "submit", "Queue decks on a server, and print their jobs' numbers", submit_decks);
    command.add_option("DECK", options.decks, "Job decks or bare programs, in order; - is standard input")
        ->required()
        ->type_name("");
    Fields& fields = options.attributes;
    add_attributes(command, fields,
                   {class_attribute,
                    priority_attribute,
                    start_attribute,
                    {"after", "JOB", "Do not run until this job, by number or name, has ended normally"},
                    {"account", "NAME", "The account to charge"},
                    {"encoding", "NAME", "The encoding of the decks' text (default: the server's)"}});
    for (const Attribute& attribute :
         {Attribute{"limit", "KEY=N,...", "Limits: cpu and elapsed seconds, lines, cards, disk megabytes"},
          Attribute{"reply", "TEXT", "The operator's next answer"}}) {
        const auto store = [&fields, key = attribute.key](const std::vector<std::string>& values) {
            for (const std::string& value : values)
                fields.emplace_back(key, value);
        };
        command
            .add_option_function<std::vector<std::string>>(std::string("--") + attribute.key, store,
                                                           attribute.description)
            ->type_name(attribute.value_name)
            ->allow_extra_args(false);
    }
    add_switch(command, fields, "--hold", {"hold", "1"}, "Do not run until it is released");
    add_switch(command, fields, "--no-rerun", {"rerun", "0"}, "If it is interrupted, hold it");
    add_switch(command, fields, "--list", {"list", "1"},
               "Print the listing and link map of a bare program too");
    command.add_flag("--wait", options.wait, "Then wait for each job's output, as `output` does");
}

void add_status(CLI::App& app, ExitStatus& status) {
    const auto [command, options] = add_client<StatusOptions>(
        app, status, "status", "Show a server's partitions and jobs, or all about one job", show_status);
    auto* job = command.add_option("JOB", options.job, "A job's number")->type_name("")->each(job_path);
    command.add_flag("--json", options.json, "As JSON");
    auto* all = command.add_flag("--all", options.all, "List every job on file")->excludes(job);
    const auto store_last = [&last = options.last](const std::string& text) {
        const auto count = formats::parse_number(text);
        if (!count)
            throw CLI::ValidationError("--last", "write a whole number");
        last = *count;
    };
    command
        .add_option_function<std::string>("--last", store_last, "List so many of the latest (default: 200)")
        ->type_name("N")
        ->excludes(job, all);
    command.add_option("--state", options.state, "List only these, such as queued, held or failed")
        ->type_name("STATE")
        ->excludes(job);
}

void add_output(CLI::App& app, ExitStatus& status) {
    const auto fetch = [](const OutputOptions& given) {
        Client client(given);
        return fetch_output(client, given);
    };
    const auto [command, options] = add_client<OutputOptions>(
        app, status, "output", "Wait for a job: its printout to standard output, its log to standard error",
        fetch);
    command.add_option("JOB", options.job, "The job's number")->required()->type_name("");
    command.add_option("--pdf", options.pdf, "Write the printout on green-bar paper too")->type_name("FILE");
    command.add_option("--punch", options.punch, "Where its cards go; with {job}, a file for each DOS job")
        ->type_name("FILE");
    command.add_option("--report", options.report, "Write its JITs, as JSON")->type_name("FILE");
    command.add_flag("--no-wait", options.no_wait,
                     "If it has not ended, give what there is, and exit with 2");
}

std::pair<CLI::App&, Fields&> add_change(CLI::App& app, ExitStatus& status, const std::string& name,
                                         const std::string& description) {
    const auto [command, options] = add_client<ChangeOptions>(app, status, name, description, change_jobs);
    command.add_option("JOB", options.jobs, "Jobs' numbers")->required()->type_name("");
    options.method = name == "delete" ? "DELETE" : "POST";
    options.action = name == "delete" ? "" : '/' + name;
    return {command, options.changes};
}

void add_changes(CLI::App& app, ExitStatus& status) {
    add_change(app, status, "cancel", "Cancel jobs that are waiting or running");
    add_change(app, status, "hold", "Keep jobs from running or, once they have ended, from printing");
    add_change(app, status, "release", "Let held jobs run, or their output print");
    add_change(app, status, "delete", "Take jobs that have ended off the file");

    const auto [alter, changes] =
        add_change(app, status, "alter", "Change a job that is waiting or, once it has ended, its output");
    add_attributes(alter, changes,
                   {class_attribute, priority_attribute, start_attribute, forms_attribute, copies_attribute});
    add_switch(alter, changes, "--keep", {"keep", "1"}, "Keep it on file until it is deleted");
    add_switch(alter, changes, "--no-keep", {"keep", "0"}, "Let it expire");

    const auto [reprint, attributes] = add_change(app, status, "reprint", "Queue a job's output again");
    add_attributes(reprint, attributes,
                   {class_attribute, priority_attribute, forms_attribute, copies_attribute});
}

} // namespace
} // namespace deckhand::cli::server

namespace deckhand::cli {

void add_submit(CLI::App& app, ExitStatus& status) {
    server::add_submit(app, status);
}

void add_server(CLI::App& app, ExitStatus& status) {
    server::add_serve(app, status);
    server::add_submit(app, status);
    server::add_status(app, status);
    server::add_output(app, status);
    server::add_changes(app, status);
    server::add_client<server::ClientOptions>(app, status, "operator", "Be the operator of a running server",
                                              server::operate_remotely);
}

std::optional<ExitStatus> operate_served_console(const CLI::App& console, const RunOptions& options) {
    if (options.system.empty() || !options.decks.empty() || !server::is_served(options.system))
        return std::nullopt;
    if (console.parse_order().size() > 1)
        show(
            {.severity = formats::Severity::warning,
             .message = "this is the console of a running server, so no option but --system has any effect"});
    return server::showing_refusal([&] { return server::operate_remotely({.system = options.system}); });
}

} // namespace deckhand::cli

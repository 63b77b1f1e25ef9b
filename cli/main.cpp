#include "cli/commands.hpp"
#include "cli/output_file.hpp"
#include "formats/diagnostic.hpp"
#include "formats/host_text.hpp"

#include <CLI/CLI.hpp>

namespace deckhand::cli {
namespace {

/// An option that may be given several times, and takes one value each time.
void add_repeatable(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                    const std::string& value_name, const std::string& description) {
    command.add_option(name, values, description)->type_name(value_name)->allow_extra_args(false);
}

void add_source_options(CLI::App& command, SourceOptions& options) {
    add_repeatable(command, "-I", options.book_folders, "DIR", "A folder of macros and COPY books");
    command.add_option("--encoding", options.encoding, "The encoding of input text (default: UTF-8)")
        ->type_name("NAME");
    command.add_option("--date", options.date, "Fix the clock, so that every run prints the same")
        ->type_name("YYYY-MM-DD[THH:MM:SS]");
}

void add_run(CLI::App& app, RunOptions& options, ExitStatus& status) {
    CLI::App& run =
        *app.add_subcommand("run", "Run job decks: SYSLST to standard output, SYSLOG to standard error");
    run.add_option("DECK", options.decks, "Job decks, in order; - is standard input")
        ->required()
        ->type_name("");
    run.add_option("--config", options.config, "A sysgen file")->type_name("FILE");
    add_repeatable(run, "--attach", options.attachments, "CUU=FILE", "A file for a reader, punch or printer");
    run.add_option("--punch", options.punch, "Where SYSPCH goes; with {job} in the name, a file for each job")
        ->type_name("FILE");
    add_source_options(run, options);
    add_repeatable(run, "--reply", options.replies, "TEXT", "The operator's next answer");
    add_repeatable(run, "--limit", options.limits, "cpu=SECONDS,lines=N,cards=N",
                   "Limits for each job; 0 is none");
    run.add_option("--engine", "The CPU engine")->type_name("NAME")->check(CLI::IsMember({"interpret"}));
    run.add_flag("-v,--verbose", options.verbose, "Trace phases, supervisor calls and I/O");
    run.callback([&] { status = run_decks(options); });
}

void add_asm(CLI::App& app, AsmOptions& options, ExitStatus& status) {
    CLI::App& assemble = *app.add_subcommand("asm", "Assemble one source file, with no job control");
    assemble.add_option("SOURCE", options.source, "The source; - is standard input")
        ->required()
        ->type_name("");
    assemble.add_option("-o", options.object, "Write the object deck, as 80-byte cards")->type_name("OBJ");
    assemble.add_option("-l", options.listing, "Write the listing (default without -o: standard output)")
        ->type_name("LISTING");
    add_source_options(assemble, options);
    assemble.callback([&] { status = assemble_source(options); });
}

void add_sysgen(CLI::App& app, std::string& file, ExitStatus& status) {
    CLI::App& sysgen = *app.add_subcommand("sysgen", "Describe the machine")->require_subcommand(1);
    sysgen.add_subcommand("init", "Print the default machine as a commented sysgen file")->callback([&] {
        status = print_default_sysgen();
    });
    CLI::App& check = *sysgen.add_subcommand("check", "Validate a sysgen file");
    check.add_option("FILE", file, "The sysgen file")->required()->type_name("");
    check.callback([&] { status = check_sysgen(file); });
}

ExitStatus run_command_line(int argc, char** argv) {
    CLI::App app("Runs IBM DOS/360 job decks and System/370 programs.", "deckhand");
    app.set_version_flag("--version", "deckhand " DECKHAND_VERSION);
    app.require_subcommand(0, 1);
    ExitStatus status = ExitStatus::bad_usage;
    RunOptions run;
    AsmOptions assemble;
    std::string sysgen_file;
    add_run(app, run, status);
    add_asm(app, assemble, status);
    add_sysgen(app, sysgen_file, status);
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return ExitStatus::success;
    } catch (const CLI::ParseError& error) {
        show({.message = formats::quotable(error.what()), .hint = "see --help"});
        return ExitStatus::bad_usage;
    }
    if (app.get_subcommands().empty())
        write_standard_error(app.help());
    return status;
}

} // namespace
} // namespace deckhand::cli

int main(int argc, char** argv) {
    using namespace deckhand;
    try {
        return static_cast<int>(cli::run_command_line(argc, argv));
    } catch (const formats::InputError& error) {
        cli::show(error.diagnostic());
    } catch (const std::exception& error) {
        cli::show({.message = formats::quotable(error.what())});
    }
    return static_cast<int>(cli::ExitStatus::bad_usage);
}

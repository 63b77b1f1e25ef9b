#include "cli/commands.hpp"
#include "cli/common_options.hpp"
#include "cli/office/command_line.hpp"
#include "cli/output_file.hpp"
#include "cli/server/command_line.hpp"
#include "formats/diagnostic.hpp"
#include "formats/host_text.hpp"
#include "formats/number.hpp"
#include "formats/records.hpp"

#include <CLI/CLI.hpp>

#include <csignal>

namespace deckhand::cli {
namespace {

void add_machine_options(CLI::App& command, RunOptions& options) {
    command.add_option("--config", options.config, "A sysgen file")->type_name("FILE");
    add_system(command, options.system,
               "A system directory, which keeps the libraries; created on first use");
    add_repeatable(
        command, "--attach", options.attachments, "CUU=FILE",
        "A tape or pack image, created if it is missing, or a file for a reader, punch or printer");
    add_repeatable(command, "--file", options.files, "NAME=PATH",
                   "A host file for a DTF, DLBL or TLBL name: lines of text, or with ,binary raw records");
    command
        .add_option("--punch", options.punch,
                    "Where SYSPCH goes; with {job} in the name, a file for each job")
        ->type_name("FILE");
    command.add_option("--pdf", options.pdf, "Write the printout as a PDF of green-bar paper too")
        ->type_name("FILE");
    command.add_option("--report", options.report, "Write what each job used and how it ended, as JSON")
        ->type_name("FILE");
    add_source_options(command, options);
    add_repeatable(command, "--reply", options.replies, "TEXT", "The operator's next answer");
    add_limits(command, options.limits);
    add_engine(command, options.engine);
    command.add_flag("--list", options.list, "Print the listing and link map of a bare program too");
    command.add_flag("-v,--verbose", options.verbose, "Trace phases, supervisor calls and I/O");
}

void add_run(CLI::App& app, RunOptions& options, ExitStatus& status) {
    CLI::App& run =
        *app.add_subcommand("run", "Run job decks: SYSLST to standard output, SYSLOG to standard error");
    run.add_option("DECK", options.decks,
                   "Job decks, tapes of jobs or bare programs, in order; - is standard input")
        ->required()
        ->type_name("");
    add_machine_options(run, options);
    const auto store_systems = [&options](const std::string& text) {
        constexpr std::uint32_t most = 256;
        options.systems = formats::parse_number(text);
        if (!options.systems || *options.systems > most)
            throw CLI::ValidationError("-j", "write a number from 1 to 256, or 0 for one on each core");
    };
    add_repeatable(run, "--only", options.only, "JOB,...",
                   "Run only these jobs: numbers, ranges such as 3-7, or text on their JOB cards");
    add_repeatable(run, "--skip", options.skip, "JOB,...", "Leave out these jobs");
    run.add_flag("--list-jobs", options.list_jobs, "List the jobs that would run, with their numbers");
    run.add_option_function<std::string>(
           "-j", store_systems,
           "Give each deck a system of its own, and run N at a time; 0 is one for each core")
        ->type_name("N")
        ->excludes("--only", "--skip");
    run.callback([&] { status = run_decks(options); });
}

void add_console(CLI::App& app, RunOptions& options, ExitStatus& status) {
    CLI::App& console =
        *app.add_subcommand("console", "Be the operator, at this terminal or by a script on standard input");
    console.add_option("DECK", options.decks, "Job decks or bare programs for BG's reader")->type_name("");
    add_machine_options(console, options);
    console.callback([&] {
        const auto served = operate_served_console(console, options);
        status = served ? *served : operate_console(options);
    });
}

void add_asm(CLI::App& app, AsmOptions& options, ExitStatus& status) {
    CLI::App& assemble = *app.add_subcommand("asm", "Assemble one source file, with no job control");
    assemble.add_option("SOURCE", options.source, "The source; - is standard input")
        ->required()
        ->type_name("");
    assemble.add_option("-o", options.object, "Write the object deck, as 80-byte cards")->type_name("OBJ");
    assemble.add_option("-l", options.listing, "Write the listing (default without -o: standard output)")
        ->type_name("LISTING");
    assemble.add_option("--option", options.switches, "Such as NOALIGN, SXREF, NORLD, SYM or RENT")
        ->type_name("NAME,...")
        ->delimiter(',')
        ->allow_extra_args(false);
    assemble.add_option("--sysparm", options.sysparm, "The value of &SYSPARM")->type_name("TEXT");
    add_source_options(assemble, options);
    add_system(assemble, options.system, "A system directory, for the books in its source library");
    assemble.callback([&] { status = assemble_source(options); });
}

CLI::App& add_member_command(CLI::App& library, const std::string& name, const std::string& description,
                             const std::string& kinds, LibraryOptions& options) {
    CLI::App& command = *library.add_subcommand(name, description);
    command.add_option("KIND", options.kind, kinds)->required()->type_name("");
    command.add_option("NAME", options.name, "The member; a book's starts with its sublibrary, as A.PAYREC")
        ->required()
        ->type_name("");
    add_system(command, options.system, "The system directory")->required();
    auto* file_id =
        command.add_option("--private", options.file_id, "A private library's file id")->type_name("ID");
    command.add_option("--volume", options.volume, "Its volume serial")->type_name("SERIAL")->needs(file_id);
    return command;
}

void add_library(CLI::App& app, LibraryOptions& options, ExitStatus& status) {
    CLI::App& library =
        *app.add_subcommand("library", "List or change a system's libraries")->require_subcommand(1);
    CLI::App& list =
        *library.add_subcommand("list", "List every member, with when and from what it was made");
    add_system(list, options.system, "The system directory")->required();
    list.callback([&] { status = list_libraries(options); });

    CLI::App& add = add_member_command(library, "add", "Catalog a file", "module or book", options);
    add.add_option("FILE", options.file, "An object deck, or the book's text")->required()->type_name("");
    add_encoding(add, options.encoding);
    add.callback([&] { status = add_member(options); });

    add_member_command(library, "delete", "Delete a member", "phase, module, book or procedure", options)
        .callback([&] { status = delete_member(options); });
}

/// Decimal even with leading zeros, as on an EXTENT card.
void add_count(CLI::App& command, const std::string& name, std::optional<std::uint32_t>& count,
               const std::string& description) {
    const auto store = [&count, name](const std::string& text) {
        count = formats::parse_number(text);
        if (!count || *count == 0 || *count > formats::RecordFormat::longest_block)
            throw CLI::ValidationError(name, "write a number from 1 to 32767");
    };
    command.add_option_function<std::string>(name, store, description)->type_name("N");
}

CLI::App& add_image_command(CLI::App& volume, const std::string& name, const std::string& description,
                            VolumeOptions& options) {
    CLI::App& command = *volume.add_subcommand(name, description);
    command.add_option("IMAGE", options.image, "An AWS or HET tape, or a CKD pack")
        ->required()
        ->type_name("");
    return command;
}

void add_copy_options(CLI::App& command, VolumeOptions& options) {
    command.add_option("FILE", options.file, "A file id, or the number of a tape's file")
        ->required()
        ->type_name("");
    command
        .add_option("PATH", options.path,
                    "Text, or raw records as PATH,binary; - is standard input or output")
        ->required()
        ->type_name("");
    command.add_option("--format", options.format, "Fixed, variable, spanned or undefined records")
        ->type_name("F|V|S|U");
    add_count(command, "--record-size", options.record_size, "Of each record, or of the longest");
}

void add_device(CLI::App& command, VolumeOptions& options) {
    command.add_option("--device", options.device, "Of a new image (default: by its extension, or 2314)")
        ->type_name("")
        ->check(CLI::IsMember({"2311", "2314", "3330", "tape"}));
}

void add_volume(CLI::App& app, VolumeOptions& options, ExitStatus& status) {
    CLI::App& volume =
        *app.add_subcommand("volume", "List a tape or pack, or copy a file out of it or into it")
             ->require_subcommand(1);
    add_image_command(volume, "list", "List its files", options).callback([&] {
        status = list_volume(options);
    });

    CLI::App& get = add_image_command(volume, "get", "Copy a file out of it", options);
    add_copy_options(get, options);
    get.callback([&] { status = get_from_volume(options); });

    CLI::App& put =
        add_image_command(volume, "put", "Copy a file into it; a missing image is created", options);
    add_copy_options(put, options);
    add_count(put, "--block-size", options.block_size, "Of the longest block (default: unblocked)");
    add_count(put, "--first-track", options.first_track, "As on an EXTENT (default: the first free)");
    add_count(put, "--tracks", options.tracks, "As on an EXTENT (default: as many as it needs)");
    put.add_option("--expires", options.expires, "As on a DLBL or TLBL")->type_name("DAYS|YY/DDD");
    put.add_option("--date", options.date, "The creation date (default: today)")->type_name("YYYY-MM-DD");
    add_encoding(put, options.encoding);
    put.add_flag("--replace", options.replace, "Replace the file if it is there");
    add_device(put, options);
    put.add_option("--serial", options.serial, "Of a new image (default: from its name)")
        ->type_name("SERIAL");
    put.callback([&] { status = put_on_volume(options); });

    CLI::App& init = add_image_command(volume, "init", "Make an empty one, with a volume label", options);
    init.add_option("SERIAL", options.serial, "Its volume serial")->required()->type_name("");
    add_device(init, options);
    init.add_flag("--replace", options.replace, "Erase the image if it is there");
    init.callback([&] { status = initialize_volume(options); });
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
    LibraryOptions library;
    VolumeOptions volume;
    std::string sysgen_file;
    // Describing every subcommand would be a good part of the work of the two that scripts repeat.
    if (const std::string_view wanted = argc > 1 ? argv[1] : ""; wanted == "run") {
        add_run(app, run, status);
    } else if (wanted == "submit") {
        add_submit(app, status);
    } else {
        add_run(app, run, status);
        add_console(app, run, status);
        add_asm(app, assemble, status);
        add_library(app, library, status);
        add_volume(app, volume, status);
        add_sysgen(app, sysgen_file, status);
        add_office(app, status);
        add_server(app, status);
    }
    // CLI11 would take it for an option. CardFile puts the hyphen back.
    for (char*& argument : std::span(argv, static_cast<std::size_t>(argc)))
        if (std::string_view(argument) == "-,binary")
            ++argument;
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
    // A limit on the size of files is then an error with a cause, as a full disk is.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        return static_cast<int>(cli::run_command_line(argc, argv));
    } catch (const formats::InputError& error) {
        cli::show(error.diagnostic());
    } catch (const std::exception& error) {
        cli::show({.message = formats::quotable(error.what())});
    }
    return static_cast<int>(cli::ExitStatus::bad_usage);
}

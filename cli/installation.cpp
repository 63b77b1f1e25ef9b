#include "cli/installation.hpp"

#include "cli/identity.hpp"
#include "cli/option_values.hpp"
#include "cli/trace.hpp"
#include "jobs/job_reader.hpp"
#include "jobs/system_phases.hpp"
#include "kernel/partition_control.hpp"
#include "kernel/unattended.hpp"
#include "sysgen/limits.hpp"
#include "transients/system_failure.hpp"

namespace deckhand::cli {

sysgen::Configuration machine_for(const std::string& config, const std::vector<std::string>& limits) {
    sysgen::Configuration machine = config.empty() ? sysgen::default_configuration() : read_sysgen(config);
    machine.limits = sysgen::grant(parse_limit_options(limits), machine.limits, machine.caps);
    return machine;
}

Installation::Installation(const RunOptions& options, sysgen::Configuration machine,
                           const std::atomic<bool>& stop, formats::DiagnosticSink show)
    : bindings_(options), system(std::move(machine), host_for(options, stop, std::move(show))),
      room(system, options) {
    jobs::install_system_phases(system.built_in);
}

kernel::Host Installation::host_for(const RunOptions& options, const std::atomic<bool>& stop,
                                    formats::DiagnosticSink show) {
    return {.report =
                [this, show = std::move(show)](const formats::Diagnostic& diagnostic) {
                    const auto way = room.make_way("\n");
                    show(diagnostic);
                    if (diagnostic.severity == formats::Severity::error)
                        status_ = ExitStatus::job_failed;
                },
            .job_opening =
                [this](kernel::Jit& jit) { jit.identity = own_identity(system.configuration, origin); },
            .job_ended = [this](const kernel::Jit& jit) { room.end_job(jit); },
            .source_book = book_search(options),
            .copy_books = copy_book_names(options),
            .bound_file = [this](std::string_view name) { return bindings_.find(name); },
            .may_replace_built_in =
                [this](const formats::Origin& card) { return room.may_replace_built_in(card); },
            .stop = &stop,
            .fixed_clock = parse_date(options.date),
            .system_directory = options.system,
            .engine = options.engine};
}

ExitStatus Installation::operate(const std::function<void()>& drive) {
    kernel::start_batch(system.task(sysgen::PartitionId::bg));
    try {
        drive();
    } catch (const kernel::SystemFailure& failure) {
        transients::announce_failure(system, failure);
        abandon_jobs(fmt::format("the system has stopped: {}", failure.what()));
    } catch (const formats::InputError& error) {
        abandon_jobs(error.diagnostic().message);
        room.finish();
        throw;
    }
    room.finish();
    if (status_ == ExitStatus::success)
        bindings_.report_unused(system.host.report);
    for (const devices::CardReader* reader : room.job_readers())
        jobs::report_unread_cards(system, *reader);
    return room.write_failed() ? ExitStatus::bad_usage : status_;
}

ExitStatus Installation::operate_unattended() {
    return operate([this] { kernel::run_unattended(system); });
}

void Installation::trace_on(devices::TextSink log) {
    system.tracer = [this, trace = make_tracer(std::move(log))](const kernel::Task& task,
                                                                std::string_view line) {
        const auto way = room.make_way("\n");
        trace(fmt::format("{} {}", task.name(), line));
    };
}

/// They will never reach their ends, but what they have done is kept.
void Installation::abandon_jobs(const std::string& reason) {
    for (const sysgen::PartitionId partition : system.configuration.partition_ids()) {
        kernel::Jit jit = system.task(partition).jit();
        if (jit.number == 0)
            continue;
        if (jit.ending.type != kernel::Ending::Type::canceled)
            jit.ending = {kernel::Ending::Type::canceled, kernel::Ending::Cause::system, reason};
        room.keep_job(jit);
    }
}

} // namespace deckhand::cli

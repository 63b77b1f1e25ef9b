// `deckhand serve`. The main thread only waits for the end: for a signal, or for the operator's SHUTDOWN.
#include "cli/input_files.hpp"
#include "cli/installation.hpp"
#include "cli/option_values.hpp"
#include "cli/output_file.hpp"
#include "cli/server/api.hpp"
#include "cli/server/commands.hpp"
#include "cli/server/socket_name.hpp"
#include "cli/sockets/socket_devices.hpp"
#include "formats/host_text.hpp"
#include "sysgen/limits.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

namespace deckhand::cli::server {
namespace {

sysgen::Configuration served_machine(const ServeOptions& options) {
    sysgen::Configuration machine = machine_for(options.config, options.limits);
    const sysgen::LimitRequests requests = parse_limit_options(options.limits);
    const auto site = std::make_shared<sysgen::Site>(*machine.site);
    for (std::size_t at = 0; at < requests.size(); ++at)
        if (requests[at])
            site->batch.limits.*sysgen::limit_names[at].second = 0;
    machine.site = site;
    return machine;
}

kernel::Host serving_host(const ServeOptions& options) {
    if (!options.encoding.empty())
        std::ignore = formats::Decoder(options.encoding);
    return {.report = show,
            .source_book = book_search(options),
            .copy_books = copy_book_names(options),
            .fixed_clock = parse_date(options.date),
            .system_directory = options.system,
            .engine = options.engine};
}

void prepare_process() {
    // Or one of our files would take the place of a standard stream that is closed.
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", O_RDWR);
    std::signal(SIGPIPE, SIG_IGN);
    umask(S_IRWXG | S_IRWXO);
    if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

/// A thread inherits the mask, so those that start while the signals are blocked are never interrupted.
void mask_stop_signals(int how) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(how, &signals, nullptr);
}

/// `run` may have made the database, for anyone to read. It is about to hold other people's jobs.
void make_database_private(const std::filesystem::path& directory) {
    using std::filesystem::perms;
    for (const char* name : {"system.db", "system.db-wal", "system.db-shm"}) {
        std::error_code error;
        permissions(directory / name, perms::group_all | perms::others_all,
                    std::filesystem::perm_options::remove, error);
        if (error && error != std::errc::no_such_file_or_directory)
            show({.severity = formats::Severity::warning,
                  .origin = formats::Origin::of_file(directory / name),
                  .message = "cannot keep others from reading this: " + error.message()});
    }
}

/// Gives a line for each listener.
std::string listen_for_clients(HttpServer& server, const std::string& directory,
                               const sysgen::ServerOptions& options) {
    server.listen_in(directory);
    std::string lines = fmt::format("socket {}\n", formats::without_controls(socket_path(directory)));
    if (!options.web)
        return lines;
    const HttpServer::WebAddress web = server.listen_at(*options.web);
    if (!web.loopback)
        show({.severity = formats::Severity::warning,
              .message = fmt::format("other machines can reach {}, and there is no TLS", web.authority),
              .hint =
                  "passwords and jobs cross the network in the clear, unless a proxy or tunnel guards them"});
    return lines + fmt::format("web http://{}/\n", web.authority);
}

} // namespace

ExitStatus serve(const ServeOptions& options) {
    sysgen::Configuration machine = served_machine(options);
    kernel::Host host = serving_host(options);
    const std::shared_ptr<const sysgen::Site> site = machine.site;
    prepare_process();
    mask_stop_signals(SIG_BLOCK);

    devices::EventLoop loop;
    jobs::JobSystem system(std::move(machine), std::move(host));
    make_database_private(options.system);
    std::atomic<bool> look_due = false;
    const jobs::Subscription changes = system.watch({.changed = [&](std::optional<jobs::JobNumber> job) {
        if (!job && !look_due.exchange(true))
            loop.post([&] { look_due = false; });
    }});
    std::size_t signals = 0;
    loop.catch_signals({SIGINT, SIGTERM}, [&](int) {
        system.drain(signals++ == 0 ? site->batch.drain_time : std::chrono::seconds(0));
    });

    bool closed = false;
    const SocketDevices sockets(system);
    Api api(system, sockets, loop, options.encoding);
    HttpServer server(api.service(), site->server);
    std::string greeting = listen_for_clients(server, options.system, site->server);
    for (const std::string& address : sockets.addresses())
        greeting.append(address) += '\n';
    system.start();
    server.start();
    mask_stop_signals(SIG_UNBLOCK);
    // Nobody need be reading.
    std::fputs((greeting + "ready\n").c_str(), stdout);
    std::fflush(stdout);

    while (!system.drained())
        loop.sleep(std::nullopt);
    server.close([&] { loop.post([&] { closed = true; }); });
    const std::size_t signals_so_far = signals;
    while (!closed && signals == signals_so_far)
        loop.sleep(std::nullopt);
    // One more must not find the handler gone.
    mask_stop_signals(SIG_BLOCK);
    return ExitStatus::success;
}

} // namespace deckhand::cli::server

// Deckhand's own commands. They need neither the LTA nor the channel queue, so they work whatever is stuck.
#pragma once

#include "cli/machine_room.hpp"
#include "statements/statement.hpp"

namespace deckhand::cli {

/// What a command may ask of the session.
struct SessionControls {
    /// Cancels the jobs, and ends the session.
    std::function<void()> stop;
    /// Takes no more lines for this long, or else until the system has nothing to do.
    std::function<void(std::optional<std::chrono::nanoseconds>)> hold;
    /// Shows a line of guest text without disturbing the system's console.
    std::function<void(std::string_view)> trace;
};

/// One command, and what it works on.
struct Order {
    kernel::Supervisor& system;
    MachineRoom& room;
    const SessionControls& session;
    statements::Statement statement;
    /// For a command that ends in a file name: that, as it was typed.
    std::string path;

    kernel::Task& attention() const { return *system.find_task(kernel::Pik::attention); }
    /// Types a line of guest text.
    void say(std::string_view line) const { system.desk.type(attention().name(), line); }
};

struct OwnCommand {
    std::string_view name;
    /// Throws statements::Refusal, or formats::InputError for a file.
    void (*obey)(const Order&);
    std::string_view operands;
    std::string_view summary;

    bool takes_file() const { return operands.ends_with("file"); }
};

std::span<const OwnCommand> own_commands();

/// Null if there is none.
const OwnCommand* find_own_command(std::string_view name);

/// For every task, or for one partition's.
void start_trace(kernel::Supervisor& system, const SessionControls& session,
                 std::optional<sysgen::PartitionId> only = {});

// device_commands.cpp
void load_deck(const Order& order);
void mount_file(const Order& order);
void unmount_file(const Order& order);
void make_ready(const Order& order);
void vary_device(const Order& order);
void inject_error(const Order& order);

// displays.cpp
void show_tables(const Order& order);

// help.cpp
void give_help(const Order& order);
/// A Completer.
std::vector<std::string> completions(const sysgen::Configuration& machine, std::string_view before,
                                     std::string_view word);

} // namespace deckhand::cli

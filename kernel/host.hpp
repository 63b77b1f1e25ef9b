// What a system needs from the program that runs it.
#pragma once

#include "cpu/engine.hpp"
#include "formats/deck.hpp"
#include "formats/diagnostic.hpp"
#include "formats/record_file.hpp"
#include "kernel/jit.hpp"

#include <atomic>

namespace deckhand::kernel {

struct Host {
    formats::DiagnosticSink report = [](const formats::Diagnostic&) {};
    /// May give a new JIT its identity, its limits and what counts against them already.
    /// It is also asked about JIT 0, which covers the cards before a job, and which never ends.
    std::function<void(Jit&)> job_opening = [](Jit&) {};
    std::function<void(const Jit&)> job_ended = [](const Jit&) {};
    /// Finds a macro or COPY book that the user has supplied.
    std::function<std::optional<formats::Deck>(std::string_view name)> source_book;
    /// The names of those that are for COBOL's COPY too.
    std::function<std::vector<std::string>()> copy_books = [] { return std::vector<std::string>(); };
    /// Finds the host file that the user has bound to a filename.
    std::function<std::optional<formats::HostFileName>(std::string_view name)> bound_file =
        [](std::string_view) { return std::nullopt; };
    /// Whether a link that this card starts may be catalogued over a built-in phase.
    std::function<bool(const formats::Origin&)> may_replace_built_in = [](const formats::Origin&) {
        return true;
    };
    /// Raised, from a signal handler if need be, to cancel the running jobs and start no more.
    const std::atomic<bool>* stop = nullptr;
    std::optional<Moment> fixed_clock;
    /// Empty for a system that leaves nothing behind.
    std::string system_directory;
    cpu::Engine::Kind engine = cpu::Engine::Kind::translate;
    /// Other systems of this process use the directory too, and a server holds it for them all.
    bool shares_directory = false;
    /// Why `stop` has been raised, in guest text.
    std::function<std::string()> stop_reason = [] { return "the run was interrupted"; };
};

} // namespace deckhand::kernel

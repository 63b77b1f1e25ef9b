// What the initiator does besides the statements that it shares with job control.
#include "kernel/loader.hpp"
#include "kernel/supervisor.hpp"
#include "transients/attention/processors.hpp"

namespace deckhand::transients {

void read_from_cards(Task& task, const Statement& statement) {
    statements::assign_device(task, statement, sysgen::sysrdr);
    task.partition.read_given = task.partition.reading = true;
}

void go_back_to_cards(Task& task, const Statement& statement) {
    const bool initiating = task.partition.mode == kernel::Partition::Mode::initiating;
    task.partition.reading = task.partition.read_given && kernel::device_of(task, sysgen::sysrdr);
    if (initiating && !task.partition.reading && statement.form == Statement::Form::blank)
        statement.refuse_verb(statements::message::read_not_given,
                              "a blank line goes back to READ's cards, and there are none",
                              "end the initiation with EXEC or CANCEL");
}

void store_label(Task& task, const Statement& statement) {
    statements::define_file(task, statement);
    statements::note_library_label(task, statement);
}

void execute_program(Task& task, const Statement& statement) {
    statements::require_whole_labels(task, statement);
    const std::string name = statements::phase_named(statement);
    if (name.empty())
        statement.refuse_syntax(0, "the name of a catalogued phase");
    if (!kernel::find_phase(task, name))
        statement.refuse_verb(statements::message::program_not_found,
                              fmt::format("phase {} is not in the core image library", name),
                              "link it with // OPTION CATAL first");
    statements::start_step(task, statement);
    task.jit().name = name;
    task.comreg.job_name().set(name);
}

} // namespace deckhand::transients

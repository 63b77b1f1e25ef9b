#include "transients/attention/commands.hpp"

#include "transients/attention/processors.hpp"

#include <algorithm>

namespace deckhand::transients {
namespace {

namespace shared = statements;
using shared::at_once;
using enum AttentionCommand::Scope;

constexpr auto command_table = std::to_array<AttentionCommand>({
    {"MSG", 'B', multiprogramming, at_once<call_program>, "F1|F2", "Enters the program's OC routine"},
    {"CANCEL", 'C', any_system, at_once<cancel_program>, "[BG|F1|F2]", "Cancels the job, or the initiation"},
    {"PAUSE", 'C', any_system, at_once<pause_partition>, "[BG|F1|F2[,EOJ]]",
     "Has job control ask for statements after the step, or the job"},
    {"LOG", 'C', any_system, at_once<shared::set_logging>, "[BG|F1|F2]", "Shows job control statements here"},
    {"NOLOG", 'C', any_system, at_once<shared::set_logging>, "[BG|F1|F2]", "Stops showing them"},
    {"IGNORE", 'C', any_system, at_once<go_back_to_cards>, "", "Goes on with READ's cards after an error"},
    {"MAP", 'D', any_system, shared::type_map, "", "Shows the partitions' storage and jobs"},
    {"ALLOC", 'E', multiprogramming, at_once<shared::check_allocation>, "F1=nK[,F2=nK]",
     "Sets the foreground's sizes; BG has the rest"},
    {"START", 'G', multiprogramming, at_once<start_partition>, "[BG|F1|F2]",
     "Resumes a stopped partition, or initiates a single program"},
    {"BATCH", 'G', multiprogramming, at_once<start_partition>, "[BG|F1|F2]",
     "Resumes a stopped partition, or starts job control"},
    {"STOP", 'G', multiprogramming, at_once<stop_partition>, "[BG|F1|F2]",
     "Suspends a partition until START"},
    {"UNBATCH", 'G', multiprogramming, at_once<unbatch_partition>, "F1|F2",
     "Ends job control there, after the present job"},
    {"TIMER", 'N', multiprogramming, at_once<move_timer>, "BG|F1|F2",
     "Gives the partition the interval timer"},
    {"MODE", 'Q', any_system, at_once<check_mode>, "STATUS|R|HIR|ECC[,M|C][,R|Q|TH][,E=n][,T=n]",
     "Shows or sets the recording of corrected machine checks"},
    {"LISTIO", 'J', any_system, shared::type_assignments, "BG|F1|F2|ALL|UA|DOWN|UNITS|X'cuu'",
     "Lists assignments"},

    {"ASSGN", 'I', initiator, at_once<shared::assign>, "SYSxxx,X'cuu'|UA|IGN[,X'ss'|ALT]",
     "Assigns a logical unit"},
    {"UNA", 'I', initiator, at_once<shared::unassign_partitions>, "F1|F2[,F1|F2]",
     "Unassigns all but SYSLOG and SYSRES"},
    {"HOLD", 'P', initiator, at_once<shared::set_hold>, "F1|F2[,F1|F2]",
     "Keeps the assignments when the program ends"},
    {"RELSE", 'P', initiator, at_once<shared::set_hold>, "F1|F2[,F1|F2]", "Lets them go when it ends"},
    {"READ", 'P', initiator, at_once<read_from_cards>, "X'cuu'", "Takes further commands from a card reader"},
    {"VOL", 'K', initiator, at_once<store_label>, "SYSxxx,name", "Names the file of a TPLAB or DLAB"},
    {"TPLAB", 'K', initiator, at_once<store_label>, "'label'", "Gives a tape label's 49 or 69 characters"},
    {"TLBL", 'K', initiator, at_once<store_label>, "name,'id',date,serial,volume,file,generation,version",
     "Labels a tape file"},
    {"DLBL", 'K', initiator, at_once<store_label>, "name,'id',date,SD|DA|ISC|ISE,DSF", "Labels a disk file"},
    {"DLAB", 'L', initiator, at_once<store_label>, "'label',volume,yyddd,yyddd,'system'[,type]",
     "Gives a disk label's 51 characters"},
    {"XTENT", 'L', initiator, at_once<store_label>, "type,sequence,lower,upper,'serial',SYSxxx",
     "Gives an extent after DLAB"},
    {"EXTENT", 'O', initiator, at_once<store_label>, "SYSxxx,serial,type,sequence,track,tracks,split",
     "Gives an extent after DLBL"},
    {"LBLTYP", 'O', initiator, at_once<shared::reserve_label_area>, "TAPE|NSD(nn)", "Reserves a label area"},
    {"UCS", 'M', initiator, shared::load_train, "SYSxxx,phase[,FOLD][,BLOCK][,NULMSG]",
     "Loads a printer's character set"},
    {"EXEC", 'M', initiator, at_once<execute_program>, "phase", "Runs the program, and ends the initiation"},
});

} // namespace

std::span<const AttentionCommand> attention_commands() {
    return command_table;
}

const AttentionCommand* find_attention_command(std::string_view name) {
    const auto* const command = std::ranges::find(command_table, name, &AttentionCommand::name);
    return command == command_table.end() ? nullptr : command;
}

} // namespace deckhand::transients

#include "programs/programs.hpp"

#include "programs/librarian/librarian.hpp"
#include "programs/steps.hpp"
#include "programs/utilities/utilities.hpp"

namespace deckhand::programs {
namespace {

template <kernel::LibraryKind Kind>
kernel::Routine<kernel::NextPhase> serve(kernel::Task& task) {
    return librarian::serve(task, Kind);
}

} // namespace

void install(kernel::BuiltInPhases& built_in) {
    static constexpr auto phases = std::to_array<kernel::NativePhase>({
        {"ASSEMBLY", run_assembler},
        {linkage_editor_phase, run_linkage_editor},
        {"SORT", run_sort, call_sort},
        {"MAINT", librarian::maintain},
        {"CORGZ", librarian::organize},
        {"DSERV", librarian::display_directories},
        {"CSERV", serve<kernel::LibraryKind::core_image>},
        {"RSERV", serve<kernel::LibraryKind::relocatable>},
        {"SSERV", serve<kernel::LibraryKind::source>},
        {"PSERV", serve<kernel::LibraryKind::procedure>},
        {"DITTO", utilities::run_ditto},
        {"LVTOC", utilities::list_vtoc},
        {"LISTVTOC", utilities::list_vtoc},
        {"CLRDSK", utilities::clear_disk},
        {"CLRDK", utilities::clear_disk},
        {"PDZAP", utilities::zap_phases},
        {"INTTP", utilities::initialize_tapes},
    });
    built_in.install(phases);
    utilities::install_file_to_file(built_in);
}

} // namespace deckhand::programs

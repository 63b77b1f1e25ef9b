#include "transients/transients.hpp"

#include "transients/files/phases.hpp"

namespace deckhand::transients {

void install(kernel::BuiltInPhases& built_in) {
    static constexpr auto phases = std::to_array<kernel::NativePhase>({
        {"$$BATTNA", attention_root},
        {"$$BATTNB", process_message},
        {"$$BATTNC", process_command},
        {"$$BATTND", process_command},
        {"$$BATTNE", scan_allocation},
        {"$$BATTNF", apply_allocation},
        {"$$BATTNG", process_command},
        {"$$BATTNH", begin_initiation},
        {"$$BATTNI", process_command},
        {"$$BATTNJ", process_command},
        {"$$BATTNK", process_command},
        {"$$BATTNL", process_command},
        {"$$BATTNM", process_command},
        {"$$BATTNN", process_command},
        {"$$BATTNO", process_command},
        {"$$BATTNP", process_command},
        {"$$BATTNQ", scan_mode},
        {"$$BATTNR", show_mode},
        {"$$BATTNS", apply_mode},
        {"$$BEOJ3", halt_lines},
        {"$$BEOJ4", drain_requests},
        {"$$BEOJ5", release_tracks},
        {"$$BEOJ", route_by_cancel_code},
        {"$$BTERM", detach_partition},
        {"$$BPCHK", report_program_check},
        {"$$BILSVC", report_bad_call},
        {"$$BEOJ1", report_cause},
        {"$$BEOJ2", report_cause},
        {"$$BEOJ2A", report_cause},
        {"$$BPSW", report_psw},
        {"$$BDUMP", decide_on_dump},
        {"$$BDUMPB", dump_partition},
        {"$$BDUMPF", dump_partition},
        {"$$BPDUMP", decide_on_partial_dump},
        {"$$BPDUM1", dump_range},
        {"$$BOPEN", open_files},
        {"$$BOPENR", relocate_files},
        {"$$BCLOSE", close_files},
        {"$$BCHKPT", checkpoint_on_tape},
        {"$$BCHKPD", checkpoint_on_disk},
        {"$$BSYSWR", allow_sysres_writes},
        {"$$ANERRA", classify_error},
        {"$$ANERRU", retry_or_pass_back},
        {"$$ANERRM", write_error_message},
        {"$$ANERRR", analyze_reply},
        {"$$ANERRZ", report_busy_lta},
        {"$$ANERRY", cancel_in_emergency},
        {"$$ANERR0", report_lta_owner},
        {"$$BESTVA", end_volume_statistics},
        {"$$BESTVB", type_volume_statistics},
        {"$$BESTVD", end_step_statistics},
    });
    static constexpr auto file_phases = std::to_array<kernel::NativePhase>({
        {"$$BOMT01", open_tape_file},           {"$$BOMT06", open_work_tape},
        {"$$BCMT01", close_tape_file},          {"$$BCMT06", close_work_tape},
        {"$$BCEOV1", end_tape_volume},          {"$$BCMT03", force_end_of_tape},
        {"$$BOSD00", open_disk_file},           {"$$BOSD02", open_next_extent},
        {"$$BOSDC1", close_disk_file},          {"$$BOPH01", open_physical_file},
        {"$$BODAIN", open_direct_file},         {"$$BOIS01", open_indexed_file},
        {"$$BSETFL", begin_file_load},          {"$$BENDFL", end_file_load},
        {"$$BSETL", set_lower_limit},           {"$$BCISOA", close_indexed_file},
        {"$$BOCP01", open_compiler_file},       {"$$BCCPT1", close_compiler_file},
        {"$$BERRTN", report_full_extent},       {"$$BOPENC", check_work_units},
        {"$$BOPNLB", open_source_library},      {"$$BCBUSR", finish_cobol_table},
        {"$$BCOBER", report_cobol_error},       {"$$BFCMUL", return_to_first_drive},
        {"$$BOSDEV", force_end_of_disk},        {"$$BCBLOP", build_cobol_indexed_table},
        {"$$BCBODA", build_cobol_direct_table},
    });
    built_in.install(phases);
    built_in.install(file_phases);
}

} // namespace deckhand::transients

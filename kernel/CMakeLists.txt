find_package(SQLite3 3.37 REQUIRED)

deckhand_room(kernel
  SOURCES
    assignments.cpp
    attention.cpp
    channel_scheduler.cpp
    clock.cpp
    ending.cpp
    error_queue.cpp
    execution.cpp
    exits.cpp
    getvis.cpp
    interval_timer.cpp
    iocs/access_method.cpp
    iocs/card_input.cpp
    iocs/console_file.cpp
    iocs/control_characters.cpp
    iocs/device_independent.cpp
    iocs/logic_module.cpp
    iocs/unit_record_output.cpp
    job_stream.cpp
    library_search.cpp
    loader.cpp
    nucleus.cpp
    nucleus_audit.cpp
    operator_desk.cpp
    partition_control.cpp
    phase.cpp
    physical_transients.cpp
    post_mortem.cpp
    resources.cpp
    store/database.cpp
    store/libraries.cpp
    store/standard_labels.cpp
    subtasks.cpp
    supervisor.cpp
    supervisor_calls.cpp
    system_io.cpp
    task.cpp
    track_hold.cpp
    transient_area.cpp
    unattended.cpp
    wait.cpp
  USES deckhand_devices
  PRIVATE SQLite::SQLite3)

// DTFCD for input.
#include "kernel/iocs/card_input.hpp"

#include "devices/card_reader.hpp"
#include "kernel/iocs/bound_file.hpp"
#include "kernel/job_stream.hpp"
#include "kernel/supervisor.hpp"

namespace deckhand::kernel::iocs {
namespace {

/// On a programmer unit, it is for the access method to notice `/*`.
bool read_delimiter(const Task& task, LogicalUnit unit) {
    const auto* reader = device_of<devices::CardReader>(task, unit);
    return reader && reader->last_card() && is_delimiter(*reader->last_card(), '*');
}

Routine<> get_card(Call call) {
    const auto dtf = call.dtf<ReaderDtf>();
    const CcwView ccw = dtf.data_ccw();
    const bool read = co_await read_record(call, ccw, dtf.end_of_file_routine().get());
    if (!read)
        co_return;
    const Address record = swap_areas(ccw.data(), dtf.other_area());
    if (dtf.move_opcode().get() == ReaderDtf::move_characters)
        call.move(call.work_area(), record, ccw.count().get());
    call.point(dtf.ioreg(), record);
}

} // namespace

Routine<bool> read_record(Call call, CcwView ccw, Address end_of_file_routine) {
    const auto dtf = call.dtf<Dtf>();
    if (!call.ignored()) {
        co_await call.perform(ccw);
        if (!dtf.unit_status().test(devices::unit_status::unit_exception) &&
            (bound_file_of(call.task(), dtf) || !read_delimiter(call.task(), dtf.unit())))
            co_return true;
    }
    call.reach_end_of_file(end_of_file_routine);
    co_return false;
}

const AccessMethod reader_method = {
    .type = DtfType::reader,
    .name = "card input",
    .dtf_size = ReaderDtf::size,
    .address_constants = {25, 29, 33},
    .suits = is_of_class<sysgen::DeviceClass::reader>,
    .entries = {{{entry::control, do_nothing}, {entry::get, get_card}}},
};

} // namespace deckhand::kernel::iocs

#include "cpu/interpreter/step.hpp"

namespace deckhand::cpu::interpreter {

void Step::raise(Step step, ProgramException exception) {
    step.stop(Stop::Reason::program_check, static_cast<std::uint16_t>(exception));
    throw ProgramCheck{};
}

void Step::prepare_store(Step step, Address address, std::uint32_t length) {
    Storage& storage = step.core().storage;
    for (const Address end : {address, address + (length - 1)}) {
        step.require(end, 1);
        if ((storage.store_rights()[end.value() / Storage::block_size] & step.core().mode.key) == 0)
            step.interrupt(ProgramException::protection);
    }
    const std::uint32_t before_wrap = std::min(length, Address::space - address.value());
    storage.code().patch(address, before_wrap);
    storage.code().patch(Address(), length - before_wrap);
}

} // namespace deckhand::cpu::interpreter

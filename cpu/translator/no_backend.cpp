// For hosts that only interpret.
#include "cpu/translator/backend.hpp"

#include <system_error>

namespace deckhand::cpu {

bool has_translator() {
    return false;
}

std::unique_ptr<translator::Backend> translator::make_backend(interpreter::Core&, const CodeOffset*,
                                                              const Engine&) {
    throw std::system_error(std::make_error_code(std::errc::not_supported));
}

} // namespace deckhand::cpu

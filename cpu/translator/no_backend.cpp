// For hosts that only interpret.
#include "cpu/translator/backend.hpp"

namespace deckhand::cpu {

bool has_translator() {
    return false;
}

std::unique_ptr<translator::Backend> translator::make_backend(interpreter::Core&, const CodeOffset*,
                                                              const Engine&) {
    return nullptr;
}

} // namespace deckhand::cpu

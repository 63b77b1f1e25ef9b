// Assembler source as the contents of storage.
#pragma once

#include "formats/bytes.hpp"

#include <filesystem>

namespace deckhand::bench {

/// Assembles a program of one section, and puts its text where its START statement says.
/// Throws if the assembler has anything to say, or the text does not fit.
void assemble_into(std::span<Byte> storage, const std::filesystem::path& source);

} // namespace deckhand::bench

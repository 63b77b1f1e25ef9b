// The translator and the interpreter against Hercules.
#pragma once

#include <filesystem>
#include <vector>

namespace deckhand::bench {

std::vector<std::filesystem::path> standard_workloads();

/// Prints a table. Throws if any two answers differ.
void compare_processors(const std::vector<std::filesystem::path>& workloads, unsigned rounds);

} // namespace deckhand::bench

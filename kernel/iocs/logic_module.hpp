// Logic modules: IBM's branch vector in guest storage, leading to native access methods.
//
// Each four-byte slot of the vector is `SVC 50` and `BR 14`. The vector is followed by the module's standard
// name, whose letters tell the options that a DTF does not record. Anywhere else SVC 50 is illegal, as in
// DOS. The macro IJSTUB generates the same bytes.
#pragma once

#include "kernel/execution.hpp"
#include "kernel/iocs/dtf.hpp"

namespace deckhand::kernel::iocs {

inline constexpr Byte logic_module_svc = 50;

/// The text of the module with this standard name, if it is one that we supply.
std::optional<Bytes> generate_logic_module(std::string_view name);

/// The lesser modules that this one stands for, whose names are its entry points.
std::vector<std::string> entry_names_of(std::string_view name);

/// False if the program has brought a module of its own.
bool has_our_module(Dtf dtf);
/// Eight characters, which are then blank.
std::string module_name_of(Dtf dtf);
/// ERREXT.
bool has_extended_errors(std::string_view name);

/// SVC 50. Register 15 is the module, 1 the DTF, 0 the parameter.
Routine<Flow> call_logic_module(Task& task);

} // namespace deckhand::kernel::iocs

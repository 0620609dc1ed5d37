// Runs a library that may crash or loop on a damaged file apart from the
// caller.

#ifndef UNMIX_CORE_IO_CHILD_PROCESS_H_
#define UNMIX_CORE_IO_CHILD_PROCESS_H_

#include <cstddef>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/base/context.h"

namespace unmix {

struct ChildLimits {
  // Beyond what the caller has.
  size_t memory_bytes = 0;
  size_t output_bytes = 0;
  int processor_seconds = 0;
};

using ChildOutput = absl::FunctionRef<void(absl::string_view)>;

// Calls `body` in a fork of this process, which can open no file and no socket,
// and returns what it wrote. Nothing if it returned false, crashed or went
// beyond a limit.
//
// The fork has no other threads, so `body` must take no lock that one of them
// might hold. It may allocate.
absl::StatusOr<std::optional<std::string>> RunInChild(
    const ChildLimits& limits, const Context& context,
    absl::FunctionRef<bool(ChildOutput)> body);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_CHILD_PROCESS_H_

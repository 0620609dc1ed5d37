// Passes an error up to the caller in one line.

#ifndef UNMIX_CORE_BASE_STATUS_MACROS_H_
#define UNMIX_CORE_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"

// Returns from the calling function if `expression`, a Status, is not OK.
#define UNMIX_RETURN_IF_ERROR(expression)        \
  do {                                           \
    absl::Status unmix_status = (expression);    \
    if (!unmix_status.ok()) return unmix_status; \
  } while (false)

// Assigns the value of `expression`, a StatusOr, to `target`, which may be a
// declaration. Returns its status from the calling function if it has none.
#define UNMIX_ASSIGN_OR_RETURN(target, expression)                       \
  UNMIX_ASSIGN_OR_RETURN_AT(UNMIX_JOIN(unmix_result_, __LINE__), target, \
                            expression)

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarations.
#define UNMIX_ASSIGN_OR_RETURN_AT(result, target, expression) \
  auto result = (expression);                                 \
  if (!result.ok()) return result.status();                   \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)

#define UNMIX_JOIN(a, b) UNMIX_JOIN_EXPANDED(a, b)
#define UNMIX_JOIN_EXPANDED(a, b) a##b

#endif  // UNMIX_CORE_BASE_STATUS_MACROS_H_

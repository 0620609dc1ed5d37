// Errors that carry a stable, machine-readable reason beside their message.
// A message names the place and says what to do about it.

#ifndef UNMIX_CORE_BASE_ERRORS_H_
#define UNMIX_CORE_BASE_ERRORS_H_

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace unmix {

// `reason` is in UPPER_SNAKE_CASE. Callers branch on it, so it never changes.
absl::Status MakeError(absl::StatusCode code, absl::string_view reason,
                       absl::string_view message);

// The reason that `status` was made with, or "" if it has none.
std::string ReasonOf(const absl::Status& status);

// The same error, with "`place`: " before its message.
absl::Status AtPlace(absl::string_view place, const absl::Status& status);

// The file is of the expected kind but breaks its format's rules.
absl::Status MalformedFileError(absl::string_view message);

// The file is not of the kind that it was given as.
absl::Status WrongFileKindError(absl::string_view message);

// The data are well formed, but the analysis cannot work with them.
absl::Status UnsuitableDataError(absl::string_view message);

// Says that `option` is `value` and must be as `rule` says, e.g. "positive".
absl::Status InvalidOptionError(absl::string_view option, double value,
                                absl::string_view rule);

// Options that are each in range do not go together.
absl::Status OptionConflictError(absl::string_view message);

// OK if `value` is absent or lies in [low, high].
absl::Status CheckOptionRange(absl::string_view option,
                              std::optional<double> value, double low,
                              double high);

// A system call failed with the current errno while trying to do `action`.
absl::Status SystemError(absl::string_view action);

// Input text made fit for a message: quoted, short, free of control characters.
std::string Quoted(absl::string_view text);

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_ERRORS_H_

#include "core/base/errors.h"

#include <cerrno>
#include <cstddef>
#include <system_error>

#include "absl/strings/cord.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/utf8.h"

namespace unmix {
namespace {

constexpr absl::string_view kReasonPayload = "unmix/reason";

}  // namespace

absl::Status MakeError(absl::StatusCode code, absl::string_view reason,
                       absl::string_view message) {
  absl::Status status(code, message);
  if (!reason.empty()) status.SetPayload(kReasonPayload, absl::Cord(reason));
  return status;
}

std::string ReasonOf(const absl::Status& status) {
  return std::string(status.GetPayload(kReasonPayload).value_or(absl::Cord()));
}

absl::Status AtPlace(absl::string_view place, const absl::Status& status) {
  if (status.ok()) return status;
  return MakeError(status.code(), ReasonOf(status),
                   absl::StrCat(place, ": ", status.message()));
}

absl::Status MalformedFileError(absl::string_view message) {
  return MakeError(absl::StatusCode::kInvalidArgument, "MALFORMED_FILE",
                   message);
}

absl::Status WrongFileKindError(absl::string_view message) {
  return MakeError(absl::StatusCode::kInvalidArgument, "WRONG_FILE_KIND",
                   message);
}

absl::Status UnsuitableDataError(absl::string_view message) {
  return MakeError(absl::StatusCode::kInvalidArgument, "UNSUITABLE_DATA",
                   message);
}

absl::Status InvalidOptionError(absl::string_view option, double value,
                                absl::string_view rule) {
  return OptionConflictError(
      absl::StrCat(option, " is ", value, " but must be ", rule, "."));
}

absl::Status OptionConflictError(absl::string_view message) {
  return MakeError(absl::StatusCode::kInvalidArgument, "INVALID_OPTION",
                   message);
}

absl::Status CheckOptionRange(absl::string_view option,
                              std::optional<double> value, double low,
                              double high) {
  if (!value || (*value >= low && *value <= high)) return absl::OkStatus();
  return InvalidOptionError(option, *value,
                            absl::StrCat("from ", low, " to ", high));
}

absl::Status SystemError(absl::string_view action) {
  const int error = errno;
  const bool full = error == ENOSPC || error == EDQUOT;
  return MakeError(
      full ? absl::StatusCode::kResourceExhausted : absl::StatusCode::kInternal,
      "STORAGE_FAILURE",
      absl::StrCat("cannot ", action, ": ",
                   std::generic_category().message(error)));
}

std::string Quoted(absl::string_view text) {
  // Enough to know the text by, and less than a line of a terminal.
  constexpr size_t kMaxBytes = 60;
  if (!IsUtf8(text)) {
    return absl::StrCat("\"", absl::CHexEscape(text.substr(0, kMaxBytes)),
                        "\"");
  }
  const absl::string_view head = Utf8Prefix(text, kMaxBytes);
  return absl::StrCat("\"", absl::Utf8SafeCHexEscape(head),
                      head.size() < text.size() ? "...\"" : "\"");
}

}  // namespace unmix

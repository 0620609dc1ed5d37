// Between text and numbers, independent of the locale.

#ifndef UNMIX_CORE_BASE_TEXT_H_
#define UNMIX_CORE_BASE_TEXT_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace unmix {

// The finite number that the whole of `text` spells, with a decimal point.
// Spaces around it are ignored.
std::optional<double> ParseNumber(absl::string_view text);

// As ParseNumber, but the decimal mark may also be a comma.
std::optional<double> ParseNumberWithEitherMark(absl::string_view text);

// As printf's %.*f gives it, but much sooner.
std::string FormatFixed(double value, int decimals);

// Its letters, in lower case, and digits. Dialects spell one key as
// "Precursor_type", "PRECURSORTYPE" and so on.
std::string NormalKey(absl::string_view text);

// With six significant digits or all whole ones, and without an exponent, which
// not every reader knows.
std::string FormatPlain(double value);

// With spaces for its control characters, for formats that have no escapes.
std::string OnOneLine(absl::string_view text);

// `text` without the spaces around it, no-break spaces included.
absl::string_view Trim(absl::string_view text);

// As "a, b, c, d, e and 12 more", for a message.
std::string ShortList(const std::vector<std::string>& names);

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_TEXT_H_

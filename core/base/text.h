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

// Its runs of ASCII letters, in lower case. A capital after a small letter
// begins a word, as in "PooledQC", and so does the last of several before one:
// "QCPool".
std::vector<std::string> WordsOf(absl::string_view text);

// Whether `word` is among `words`, which has a space before and after each.
bool IsOneOf(absl::string_view word, absl::string_view words);

// With six significant digits or all whole ones, and without an exponent, which
// not every reader knows.
std::string FormatPlain(double value);

// With spaces for its control characters, for formats that have no escapes.
std::string OnOneLine(absl::string_view text);

// `text` without the spaces around it, no-break spaces included.
absl::string_view Trim(absl::string_view text);

// As "a, b, c, d, e and 12 more". By default a message stays one line or two.
std::string ShortList(const std::vector<std::string>& names, size_t most = 5);

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_TEXT_H_

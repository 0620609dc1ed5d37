#include "core/io/tables/cell_numbers.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/text.h"

namespace unmix {
namespace {

// The marks, in the order of DecimalMark.
constexpr absl::string_view kMarks = ".,";

// Whether `text` is one to three digits, and then groups of three after
// `separator`.
bool IsGrouped(absl::string_view text, absl::string_view separator) {
  if (!absl::ConsumePrefix(&text, "-")) absl::ConsumePrefix(&text, "+");
  const auto digits = [&] {
    return std::ranges::find_if_not(text, absl::ascii_isdigit) - text.begin();
  };
  if (digits() < 1 || digits() > 3 || text[0] == '0' ||
      digits() == std::ssize(text))
    return false;
  for (text.remove_prefix(digits()); !text.empty(); text.remove_prefix(3)) {
    if (!absl::ConsumePrefix(&text, separator) || digits() != 3) return false;
  }
  return true;
}

// A number with thousands separators, if `mark` is the decimal one.
std::optional<double> ParseGrouped(absl::string_view cell, size_t mark) {
  const absl::string_view whole = cell.substr(0, cell.find(kMarks[mark]));
  for (const absl::string_view separator :
       {kMarks.substr(1 - mark, 1), absl::string_view(" "),
        absl::string_view("'"), absl::string_view("\u2019"),
        absl::string_view("\u00a0"), absl::string_view("\u202f")}) {
    if (IsGrouped(whole, separator))
      return ParseNumberWithEitherMark(
          absl::StrCat(absl::StrReplaceAll(whole, {{separator, ""}}),
                       cell.substr(whole.size())));
  }
  return std::nullopt;
}

}  // namespace

bool IsMissingCell(absl::string_view cell) {
  // Bytes. No spelling is longer, and names are often far longer.
  constexpr size_t kMaxLength = 32;
  if (cell.size() > kMaxLength) return false;
  if (cell.empty() ||
      IsOneOf(cell, " - -- --- \u2013 \u2014 . ? #DIV/0! #NUM! "))
    return true;
  // Under a limit, which may be given as a number.
  const bool is_under =
      absl::ConsumePrefix(&cell, "<") || absl::ConsumePrefix(&cell, "\u2264");
  if (is_under && IsNumberCell(absl::StripPrefix(cell, "="))) return true;
  const std::string spelling = NormalKey(cell);
  absl::string_view key = spelling;
  if (absl::StrContains(cell, '>')) return false;
  absl::ConsumePrefix(&key, "below");
  return IsOneOf(key,
                 " na nan null none missing nd nf nq notdetected notfound "
                 "notquantified nopeak "
                 "lod loq lloq llod dl mdl detectionlimit limitofdetection blq "
                 "bloq blloq bql bld blod bdl ");
}

bool IsNumberCell(absl::string_view cell) {
  return ParseNumberWithEitherMark(cell) || ParseGrouped(cell, 0) ||
         ParseGrouped(cell, 1);
}

bool CellNumbers::Add(absl::string_view cell,
                      absl::FunctionRef<std::string()> place) {
  std::optional<double> number = ParseNumber(cell);
  const size_t mark = number ? 0 : 1;
  if (!number) {
    number = ParseNumberWithEitherMark(cell);
    if (first_comma_.empty() && absl::StrContains(cell, ','))
      first_comma_ = absl::StrCat(place(), ": ", Quoted(cell));
  }
  if (number && absl::StrContains(cell, kMarks[mark])) {
    if (cell.size() > 4 && cell[cell.size() - 4] == kMarks[mark] &&
        IsGrouped(cell, kMarks.substr(mark, 1))) {
      ambiguous_[mark].resize(values_.size());
      ambiguous_[mark].push_back(true);
    } else if (given_ && static_cast<size_t>(*given_) != mark) {
      return false;
    } else {
      is_decimal_[mark] = true;
    }
  }
  for (size_t decimal = 0; decimal < kMarks.size() && !number; ++decimal) {
    number = given_ && static_cast<size_t>(*given_) != decimal
                 ? std::nullopt
                 : ParseGrouped(cell, decimal);
    if (!number || cell.find_first_of(kMarks) == absl::string_view::npos)
      continue;
    is_decimal_[decimal] = true;
    has_groups_ = has_groups_ || absl::StrContains(cell, kMarks[1 - decimal]);
  }
  if (!number && !IsMissingCell(cell)) return false;
  values_.push_back(number.value_or(std::numeric_limits<double>::quiet_NaN()));
  return true;
}

void CellNumbers::Ungroup(std::vector<std::string>& names) const {
  // A whole number of three digits beside "1,000" shows what that is.
  static constexpr double kLeastTellingNumber = 100;
  const bool is_told = std::ranges::any_of(names, [](const std::string& name) {
    return std::ranges::all_of(name, absl::ascii_isdigit) &&
           ParseNumber(name) >= kLeastTellingNumber;
  });
  for (size_t mark = 0; mark < kMarks.size(); ++mark) {
    if (given_ ? static_cast<size_t>(*given_) != mark
               : !is_decimal_[mark] && !is_told)
      continue;
    if (!std::ranges::all_of(names, [&](const std::string& name) {
          return ParseGrouped(name, mark) ||
                 (!absl::StrContains(name, kMarks[1 - mark]) &&
                  ParseNumberWithEitherMark(name));
        }))
      continue;
    for (std::string& name : names) {
      if (const auto number = ParseGrouped(name, mark))
        name = absl::StrFormat("%.12g", *number);
    }
  }
}

absl::Status CellNumbers::Finish(std::vector<double>& values) {
  const size_t decimal = given_ ? static_cast<size_t>(*given_)
                                : static_cast<size_t>(is_decimal_[1]);
  const std::vector<bool>& grouped = ambiguous_[1 - decimal];
  if (is_decimal_[0] && is_decimal_[1])
    return MalformedFileError(
        absl::StrCat(first_comma_,
                     " has a comma, while other numbers have a decimal point. "
                     "Save the table with one decimal mark."));
  if (!given_ && !has_groups_ && !grouped.empty()) {
    return MalformedFileError(absl::StrCat(
        first_comma_,
        decimal == 0 ? " could have a decimal comma or a thousands separator"
                     : " has a comma, while other numbers have a point",
        ". Say which is the decimal mark, with --decimal-mark point or "
        "comma."));
  }
  for (size_t i = 0; i < grouped.size(); ++i) {
    if (grouped[i]) values_[i] = std::round(1000 * values_[i]);
  }
  values = std::move(values_);
  return absl::OkStatus();
}

}  // namespace unmix

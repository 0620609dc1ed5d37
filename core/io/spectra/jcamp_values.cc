#include "core/io/spectra/jcamp_values.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace unmix {
namespace {

struct JcampToken {
  enum class Kind { kValue, kDifference, kRepeat };

  Kind kind = Kind::kValue;
  double number = 0;
};

// Removes the separators at the start. False if nothing else is left.
bool HasToken(absl::string_view& line) {
  line.remove_prefix(std::min(line.find_first_not_of(" \t,;"), line.size()));
  return !line.empty();
}

// In compressed tables, a letter stands for the kind, the sign and the first
// digit. "E" and "e" are such letters unless the table `has_exponents`.
std::optional<JcampToken> TakeToken(absl::string_view& line,
                                    bool has_exponents) {
  using Kind = JcampToken::Kind;
  struct Letters {
    absl::string_view by_digit;
    Kind kind;
    const char* sign;
  };
  constexpr Letters kLetters[] = {{"@ABCDEFGHI", Kind::kValue, ""},
                                  {"@abcdefghi", Kind::kValue, "-"},
                                  {"%JKLMNOPQR", Kind::kDifference, ""},
                                  {"%jklmnopqr", Kind::kDifference, "-"},
                                  {" STUVWXYZs", Kind::kRepeat, ""}};
  const char first = line[0];
  line.remove_prefix(1);
  if (first == '?')
    return JcampToken{Kind::kValue, std::numeric_limits<double>::quiet_NaN()};
  JcampToken token;
  std::string text(first == '+' ? 0 : 1, first);
  bool is_plain = true;
  for (const Letters& letters : kLetters) {
    const size_t digit = letters.by_digit.find(first);
    if (digit == absl::string_view::npos) continue;
    token.kind = letters.kind;
    text = absl::StrCat(letters.sign, digit);
    is_plain = false;
    break;
  }
  size_t end = std::min(line.find_first_not_of("0123456789."), line.size());
  if (is_plain && has_exponents && end + 1 < line.size() &&
      absl::ascii_tolower(line[end]) == 'e')
    end = std::min(line.find_first_not_of("0123456789", end + 2), line.size());
  absl::StrAppend(&text, line.substr(0, end));
  line.remove_prefix(end);
  const std::optional<double> number = ParseNumber(text);
  if (!number || (has_exponents && !is_plain)) return std::nullopt;
  token.number = *number;
  return token;
}

absl::Status WrongCountError(int64_t line, absl::string_view found,
                             size_t count) {
  return BadJcampError(line, absl::StrCat("the table holds ", found,
                                          " points but declares ", count));
}

class JcampRunDecoder {
 public:
  JcampRunDecoder(size_t count, bool has_exponents)
      : count_(count), has_exponents_(has_exponents) {}

  absl::StatusOr<JcampValues> Decode(const JcampRecord& table) {
    absl::string_view rest = table.value;
    // It names the form.
    TakeJcampLine(rest);
    for (line_ = table.line + 1; !rest.empty(); ++line_)
      UNMIX_RETURN_IF_ERROR(AddLine(TakeJcampLine(rest)));
    if (read_.y.size() != count_)
      return WrongCountError(table.line, absl::StrCat(read_.y.size()), count_);
    return std::move(read_);
  }

 private:
  using Kind = JcampToken::Kind;

  absl::Status AddLine(absl::string_view line) {
    const absl::string_view whole = line;
    const auto unreadable = [&] {
      return BadJcampError(
          line_, absl::StrCat(Quoted(whole), " is not an x with its values"));
    };
    if (!HasToken(line)) return absl::OkStatus();
    const std::optional<JcampToken> x = TakeToken(line, has_exponents_);
    if (!x || x->kind != Kind::kValue) return unreadable();
    std::optional<JcampToken> previous;
    for (bool is_first = true; HasToken(line); is_first = false) {
      const std::optional<JcampToken> token = TakeToken(line, has_exponents_);
      if (!token || (token->kind == Kind::kRepeat && !previous) ||
          (token->kind == Kind::kDifference && read_.y.empty()))
        return unreadable();
      const bool is_check =
          is_first && ends_in_difference_ && token->kind == Kind::kValue;
      if (is_first && read_.y.size() < count_ && token->kind == Kind::kValue) {
        read_.x.push_back(x->number);
        read_.places.push_back(read_.y.size() - (is_check ? 1 : 0));
      }
      if (token->kind == Kind::kRepeat) {
        // The count includes the one that was written.
        UNMIX_RETURN_IF_ERROR(Append(*previous, token->number - 1));
        previous.reset();
        continue;
      }
      UNMIX_RETURN_IF_ERROR(is_check ? Check(token->number)
                                     : Append(*token, 1));
      ends_in_difference_ = token->kind == Kind::kDifference;
      previous = token;
    }
    return absl::OkStatus();
  }

  // After a difference, the next line begins with the same point again.
  absl::Status Check(double value) const {
    // Relative. Sums of differences are exact unless they have decimals.
    constexpr double kRounding = 1e-12;
    const double last = read_.y.back();
    // Some writers close the table with a zero instead.
    if (std::abs(value - last) <=
            kRounding * std::max({std::abs(last), largest_}) ||
        (value == 0 && read_.y.size() == count_))
      return absl::OkStatus();
    return BadJcampError(
        line_, absl::StrCat("the Y check fails: the line begins with ",
                            FormatPlain(value),
                            " but the one before ends with ", last));
  }

  absl::Status Append(const JcampToken& token, double times) {
    if (times > static_cast<double>(count_ - read_.y.size()))
      return WrongCountError(line_, "more", count_);
    for (auto i = static_cast<size_t>(times); i > 0; --i)
      read_.y.push_back(token.number +
                        (token.kind == Kind::kDifference ? read_.y.back() : 0));
    largest_ = std::max(largest_, std::abs(token.number));
    return absl::OkStatus();
  }

  size_t count_;
  bool has_exponents_;
  int64_t line_ = 0;
  bool ends_in_difference_ = false;
  double largest_ = 0;
  JcampValues read_;
};

}  // namespace

absl::StatusOr<JcampValues> DecodeJcampRuns(const JcampRecord& table,
                                            size_t count) {
  // "1E2" is one plain number or two compressed ones. Any other letter settles
  // which, or else the count does.
  absl::string_view rest = table.value;
  TakeJcampLine(rest);
  bool is_compressed = false;
  while (!rest.empty() && !is_compressed) {
    is_compressed = std::ranges::any_of(TakeJcampLine(rest), [](char c) {
      return c == '@' || c == '%' ||
             (absl::ascii_isalpha(c) && absl::ascii_tolower(c) != 'e');
    });
  }
  absl::StatusOr<JcampValues> read =
      JcampRunDecoder(count, !is_compressed).Decode(table);
  if (read.ok() || is_compressed) return read;
  absl::StatusOr<JcampValues> compressed =
      JcampRunDecoder(count, /*has_exponents=*/false).Decode(table);
  return compressed.ok() ? std::move(compressed) : std::move(read);
}

absl::StatusOr<JcampValues> DecodeJcampPairs(const JcampRecord& table,
                                             size_t count) {
  JcampValues read;
  absl::string_view rest = table.value;
  TakeJcampLine(rest);
  for (int64_t number = table.line + 1; !rest.empty(); ++number) {
    const absl::string_view whole = TakeJcampLine(rest);
    for (absl::string_view line = whole; HasToken(line);) {
      const auto token = TakeToken(line, /*has_exponents=*/true);
      if (!token)
        return BadJcampError(
            number, absl::StrCat(Quoted(whole), " is not pairs of numbers"));
      if (read.y.size() == count) return WrongCountError(number, "more", count);
      (read.x.size() == read.y.size() ? read.x : read.y)
          .push_back(token->number);
    }
  }
  if (read.y.size() != count)
    return WrongCountError(table.line, absl::StrCat(read.y.size()), count);
  return read;
}

absl::Status BadJcampError(int64_t line, absl::string_view problem) {
  return MalformedFileError(absl::StrCat("line ", line, ": ", problem,
                                         ". Export the spectrum again."));
}

}  // namespace unmix

#include "core/io/spectra/jcamp_records.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/text.h"

namespace unmix {

absl::string_view TakeJcampLine(absl::string_view& text) {
  const absl::string_view line =
      text.substr(0, std::ranges::find_if(text, [](char c) {
                       return c == '\n' || c == '\r';
                     }) - text.begin());
  text.remove_prefix(line.size());
  absl::ConsumePrefix(&text, "\r");
  absl::ConsumePrefix(&text, "\n");
  return absl::StripAsciiWhitespace(line.substr(0, line.find("$$")));
}

JcampScanner::JcampScanner(absl::string_view text)
    : rest_(absl::StripPrefix(text, "\uFEFF")) {
  SkipToRecord();
}

void JcampScanner::SkipToRecord() {
  for (absl::string_view after = rest_;
       !after.empty() && !absl::StartsWith(TakeJcampLine(after), "##"); ++line_)
    rest_ = after;
}

std::optional<JcampRecord> JcampScanner::Next() {
  if (rest_.empty()) return std::nullopt;
  const absl::string_view first = TakeJcampLine(rest_);
  const absl::string_view label = first.substr(0, first.find('='));
  const char* const value =
      first.data() + std::min(label.size() + 1, first.size());
  // Some programs keep a file's former header under "###".
  JcampRecord record = {absl::StrCat(absl::StartsWith(label, "##$")   ? "$"
                                     : absl::StartsWith(label, "###") ? "#"
                                                                      : "",
                                     NormalKey(label)),
                        {},
                        line_++};
  SkipToRecord();
  record.value = absl::string_view(value, rest_.data() - value);
  return record;
}

void JcampFields::Set(const JcampRecord& record) {
  // Several times the labels of a Bruker export with all its parameters.
  constexpr size_t kMaxLabels = 10'000;
  // Far more than any field that is read.
  constexpr size_t kMaxValueBytes = 2000;
  if (values_.size() < kMaxLabels || values_.contains(record.label))
    values_[record.label] = record.value.substr(0, kMaxValueBytes);
}

std::string JcampFields::Text(const std::string& label) const {
  const auto found = values_.find(label);
  if (found == values_.end()) return "";
  std::string text;
  for (absl::string_view rest = found->second; !rest.empty();)
    absl::StrAppend(&text, TakeJcampLine(rest), " ");
  return std::string(Trim(text));
}

std::optional<double> JcampFields::Number(const std::string& label) const {
  return ParseNumberWithEitherMark(Text(label));
}

std::string JcampFields::Item(const std::string& label, size_t index) const {
  const std::vector<std::string> items = absl::StrSplit(Text(label), ',');
  return index < items.size() ? std::string(Trim(items[index])) : "";
}

}  // namespace unmix

#include "core/base/labels.h"

#include <algorithm>
#include <initializer_list>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"

namespace unmix {
namespace {

bool HasWord(absl::string_view text,
             std::initializer_list<absl::string_view> wanted) {
  const std::set<std::string> words =
      absl::StrSplit(absl::AsciiStrToLower(text),
                     absl::ByAnyChar(" _-./0123456789"), absl::SkipEmpty());
  return std::ranges::any_of(words, [&](const std::string& word) {
    return std::ranges::count(wanted, word) > 0;
  });
}

}  // namespace

bool NamesStandards(absl::string_view class_name) {
  return HasWord(class_name, {"standard", "standards", "std", "stds", "sst",
                              "calibrator", "calibrant"});
}

bool NamesControls(absl::string_view class_name) {
  return HasWord(class_name,
                 {"control", "controls", "ctrl", "ctl", "wt", "wildtype",
                  "wild", "vehicle", "untreated", "healthy", "normal", "mock",
                  "sham", "placebo", "baseline", "before", "pre"});
}

SampleType TypeNamed(absl::string_view text) {
  if (HasWord(text, {"blank", "blanks"})) return SampleType::kBlank;
  const std::string lower = absl::AsciiStrToLower(text);
  const bool is_qc = HasWord(text, {"qc", "qcs"}) || lower == "pool" ||
                     lower == "pooled" ||
                     (HasWord(text, {"quality"}) && HasWord(text, {"control"}));
  return is_qc ? SampleType::kQc : SampleType::kSample;
}

}  // namespace unmix

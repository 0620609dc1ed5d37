#include "core/base/labels.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/text.h"

namespace unmix {
namespace {

bool HasWord(absl::string_view text, absl::string_view wanted) {
  return std::ranges::any_of(WordsOf(text), [&](const std::string& word) {
    return IsOneOf(word, wanted);
  });
}

// Whether a word is `core`, alone or written together with one of `others`.
bool HasCompound(absl::string_view text, absl::string_view core,
                 absl::string_view others) {
  return std::ranges::any_of(WordsOf(text), [&](absl::string_view word) {
    return (absl::ConsumePrefix(&word, core) ||
            absl::ConsumeSuffix(&word, core)) &&
           (word.empty() || IsOneOf(word, others));
  });
}

}  // namespace

bool NamesStandards(absl::string_view class_name) {
  return HasWord(
      class_name,
      " standard standards std stds sst calibrator calibrant calibration ");
}

bool NamesControls(absl::string_view class_name) {
  return HasWord(class_name,
                 " control controls ctrl ctl wt wildtype wild vehicle "
                 "untreated healthy normal mock "
                 "sham placebo baseline before pre ");
}

SampleType TypeNamed(absl::string_view text) {
  if (HasWord(text, " blk blnk blanc blanco ") ||
      HasCompound(text, "blank",
                  " s double solvent proc process procedural extraction "
                  "extract method matrix "
                  "reagent field instrument water system media medium sample "))
    return SampleType::kBlank;
  const bool is_qc =
      HasCompound(text, "qc",
                  " s pool pooled sample samples p l m h low mid high ") ||
      IsOneOf(absl::AsciiStrToLower(text), " pool pooled ") ||
      IsOneOf(absl::StrJoin(WordsOf(text), ""),
              " pooledsample samplepool qualitycontrol ") ||
      (HasWord(text, " quality ") && HasWord(text, " control controls "));
  return is_qc ? SampleType::kQc : SampleType::kSample;
}

void JoinSpellings(const std::vector<std::string*>& labels,
                   absl::string_view place,
                   std::vector<std::string>& warnings) {
  std::map<std::string, std::string> first_by_key;
  bool has_warned = false;
  for (std::string* label : labels) {
    std::string key = absl::AsciiStrToLower(*label);
    std::erase_if(key, [](char c) { return c == ' ' || c == '_'; });
    // The genotypes AA, Aa and aa are three classes.
    if (key.size() == 2 && key[0] == key[1]) continue;
    const std::string& first = first_by_key.emplace(key, *label).first->second;
    if (first == *label) continue;
    if (!std::exchange(has_warned, true))
      warnings.push_back(absl::StrCat(
          place, ": labels that differ only in letter case or spaces, such as ",
          Quoted(first), " and ", Quoted(*label),
          ", were taken for one. If they are not, rename one."));
    *label = first;
  }
}

}  // namespace unmix

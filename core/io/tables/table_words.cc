#include "core/io/tables/table_words.h"

#include <algorithm>
#include <initializer_list>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/utf8.h"

namespace unmix {
namespace {

// `words` has a space before and after each.
bool IsOneOf(absl::string_view key, absl::string_view words) {
  return !key.empty() && absl::StrContains(words, absl::StrCat(" ", key, " "));
}

// With each run of digits as one 0.
std::string PatternOf(absl::string_view name) {
  // The start of a name shows its pattern. This bounds the time for a long one.
  constexpr int kMaxPatternBytes = 200;
  std::string pattern;
  for (const char c : name.substr(0, kMaxPatternBytes)) {
    if (!absl::ascii_isdigit(c)) {
      pattern += absl::ascii_tolower(c);
    } else if (!absl::EndsWith(pattern, "0")) {
      pattern += '0';
    }
  }
  return pattern;
}

}  // namespace

bool NamesObservations(absl::string_view key) {
  return IsOneOf(key,
                 " sample samples sampleid samplename samplenames subject "
                 "subjectid patient patientid observation filename file scan "
                 "scans scannumber spectrum mixture component ") ||
         IsOneOf(key, " time times timemin seconds minutes ");
}

bool NamesFeatures(absl::string_view key) {
  return IsOneOf(
      key,
      " feature features featureid featurename metabolite metabolites "
      "metabolitename compound compounds compoundname compoundid lipid analyte "
      "variable variables peak peaks peakid bin bins bucket mz mass mzrt ppm "
      "shift chemicalshift ramanshift wavenumber wavelength nm channel rowid "
      "datamatrix ");
}

bool NamesEither(absl::string_view key) {
  return key.empty() ||
         IsOneOf(key,
                 " name names id ids index no number row rownames unnamed0 rt "
                 "rtmin rts retentiontime ");
}

bool DescribesInjections(absl::string_view key) {
  return IsOneOf(key,
                 " batch batchid order injectionorder runorder sampletype "
                 "filetype subject subjectid ");
}

bool DescribesSamples(absl::string_view key) {
  return LabelNamed(key) != nullptr || DescribesInjections(key) ||
         IsOneOf(key,
                 " replicate rep date age sex gender bmi sampleid samplename "
                 "index id no ");
}

bool DescribesFeatures(absl::string_view key) {
  return IsOneOf(
      key,
      " id index no mz mzmed mzmin mzmax mass exactmass neutralmass "
      "neutralmassda mw calcmw rt rts rtmed rtmin rtmax rtsec rtminutes "
      "rtseconds retentiontime retentiontimemin ri retentionindex "
      "ccs charge npeaks mslevel peakidx fold foldchange log2fold tstat pvalue "
      "qvalue anova metlin isotopes adduct pcgroup formula score rowid rowmz "
      "rowretentiontime pubchem kegg hmdb ");
}

std::string SampleLabels::*LabelNamed(absl::string_view key) {
  if (IsOneOf(key,
              " class classes label labels group groups condition treatment "
              "phenotype "))
    return &SampleLabels::class_name;
  if (IsOneOf(key, " dose dosage dosemgkg ")) return &SampleLabels::dose;
  return IsOneOf(key, " time timepoint timeh timehours hours day days ")
             ? &SampleLabels::time
             : nullptr;
}

bool LooksLikeSample(absl::string_view name) {
  const std::string pattern = PatternOf(name);
  for (const absl::string_view word :
       absl::StrSplit(pattern, absl::ByAnyChar("0_-. "))) {
    if (IsOneOf(word,
                " sample qc blank control ctrl patient subject batch rep wt ko "
                "mix mzml mzxml cdf raw wiff scan component "))
      return true;
  }
  return pattern == "s0";
}

bool LooksLikeFeature(absl::string_view name) {
  const std::string pattern = PatternOf(name);
  return IsOneOf(pattern,
                 " v0 x0 f0 pc0 var0 col0 column0 column_0 m0t0 m0.0t0 "
                 "m0.0t0.0 m0t0_0 ft0 0.0/0.0 0.0/0 0.0@0.0 "
                 "0.0_0.0 0.0__0.0 x0.0 ") ||
         std::ranges::any_of(
             std::initializer_list<absl::string_view>{
                 "feature", "metabolite", "mz", "m/z", "ppm", "bin"},
             [&](absl::string_view word) {
               return absl::StartsWith(pattern, word) &&
                      pattern.find_first_not_of("0._ ", word.size()) ==
                          std::string::npos;
             });
}

std::string LabelOf(absl::string_view cell) {
  // Longer text is no label, and would be repeated throughout a result.
  constexpr size_t kMaxLabelBytes = 200;
  return cell == "NA" || cell == "N/A" || cell == "#N/A"
             ? ""
             : std::string(Utf8Prefix(cell, kMaxLabelBytes));
}

}  // namespace unmix

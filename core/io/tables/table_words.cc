#include "core/io/tables/table_words.h"

#include <algorithm>
#include <initializer_list>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/text.h"
#include "core/base/utf8.h"

namespace unmix {
namespace {

constexpr absl::string_view kUnitWords =
    " s sec secs seconds min mins minutes h hr hrs hours d days weeks months y "
    "yr yrs years da amu "
    "th ppm mda g mg ug ng kg l ml ul m mm um nm cm mol mmol umol nmol pmol "
    "pct percent au cps ";

// Whether each word is one of `nouns` or of `others`, and at least one of
// `nouns`.
bool IsMadeOf(const std::vector<std::string>& words, absl::string_view nouns,
              absl::string_view others) {
  const auto is_noun = [&](const std::string& word) {
    return IsOneOf(word, nouns);
  };
  return std::ranges::any_of(words, is_noun) &&
         std::ranges::all_of(words, [&](const std::string& word) {
           return is_noun(word) || IsOneOf(word, others) ||
                  IsOneOf(word, kUnitWords);
         });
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

std::vector<std::string> WordsOfTitle(absl::string_view title) {
  for (const absl::string_view prefix :
       {"ATTRIBUTE_", "Factor Value[", "Characteristics[", "Parameter Value[",
        "Comment["}) {
    if (absl::StartsWithIgnoreCase(title, prefix))
      title.remove_prefix(prefix.size());
  }
  std::vector<std::string> words =
      WordsOf(title.substr(0, title.find_first_of("([", 1)));
  // In other titles, a last "min" may be the lower edge of a range.
  while (words.size() > 1 &&
         IsOneOf(words[0],
                 " time timepoint dose dosage amount weight volume age ") &&
         IsOneOf(words.back(), kUnitWords))
    words.pop_back();
  return words;
}

std::string KeyOfTitle(absl::string_view title) {
  return absl::StrJoin(WordsOfTitle(title), "");
}

bool IsUnit(absl::string_view cell) {
  const std::vector<std::string> words = WordsOf(absl::AsciiStrToLower(cell));
  return cell == "%" || IsOneOf(NormalKey(cell), " mz unit units ") ||
         (std::ranges::none_of(cell, absl::ascii_isdigit) &&
          IsMadeOf(words, kUnitWords, " in "));
}

bool DescribesInjections(absl::string_view title) {
  return IsOneOf(KeyOfTitle(title),
                 " batch batchid order injectionorder runorder sampletype "
                 "filetype subject subjectid ");
}

bool DescribesSamples(absl::string_view title) {
  return LabelNamed(title) != nullptr || DescribesInjections(title) ||
         IsMadeOf(
             WordsOfTitle(title),
             " age sex gender bmi weight height batch order injection inj run "
             "replicate rep "
             "date day week visit plate well vial position id no nr number "
             "index subject patient "
             "donor animal cage volume amount dilution temperature temp ph od "
             "osmolality "
             "samplename sampleid timepoint cohort site smoker ",
             " body sample samples biological bio technical tech factor at of "
             "in wet dry fresh "
             "tissue birth collection sampling acquisition analysis name ");
}

bool DescribesFeatures(absl::string_view title) {
  const std::vector<std::string> words = WordsOfTitle(title);
  // These say so whatever else the title has, as in "Mean of controls".
  constexpr absl::string_view kTelling =
      " mz mzmed mzmin mzmax mass pepmass mw rt rts rtime rtmed rtmin rtmax "
      "retention ret ccs charge "
      "adduct adducts isotope isotopes formula score error ppm mean "
      "average avg median sd stdev "
      "stddev sem cv rsd fold fc tstat pvalue pval qvalue padj fdr anova vip "
      "snr ratio maxint "
      "npeaks peakgroup pcgroup annotation identification identifications "
      "pubchem kegg hmdb chebi "
      "metlin cas taxid abundance ";
  return std::ranges::any_of(words,
                             [&](const std::string& word) {
                               return IsOneOf(word, kTelling);
                             }) ||
         IsOneOf(KeyOfTitle(title),
                 " mz sn exactmass neutralmass calcmw rtsec rtminutes "
                 "rtseconds retentiontime "
                 "retentiontimemin retentionindex mslevel peakidx featureidx "
                 "foldchange logfold logfc "
                 "rowid rowmz rowretentiontime tr ce msigma ") ||
         IsOneOf(NormalKey(title), " q1 q3 mob1k0 ") ||
         absl::StrContains(absl::AsciiStrToLower(title), "m/z") ||
         IsMadeOf(words,
                  " id idx index no number ri time max maximum minimum sum "
                  "total count counts "
                  "width value level quality selectivity fitting detection "
                  "detected fill missing "
                  "area height intensity signal ms msms results reliability ",
                  " p q t z f adj adjusted peak peaks row feature compound "
                  "parent masstrack of to "
                  "noise c goodness chromatographic group base left right "
                  "start end apex rate samples "
                  "values num n meas msi ");
}

std::string SampleLabels::*LabelNamed(absl::string_view title) {
  const std::string key = KeyOfTitle(title);
  if (IsOneOf(key,
              " class classes label labels group groups condition treatment "
              "phenotype "))
    return &SampleLabels::class_name;
  if (IsOneOf(key, " dose dosage dosemgkg ")) return &SampleLabels::dose;
  return IsOneOf(key, " time timepoint timeh timehours hours day days ")
             ? &SampleLabels::time
             : nullptr;
}

bool DifferByNumber(std::string a, std::string b) {
  std::erase_if(a, absl::ascii_isdigit);
  std::erase_if(b, absl::ascii_isdigit);
  return !a.empty() && a == b;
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

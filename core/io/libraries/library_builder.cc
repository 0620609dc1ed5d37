#include "core/io/libraries/library_builder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/io/limits.h"
#include "core/io/tables/cell_numbers.h"

namespace unmix {
namespace {

Polarity PolarityOfMode(absl::string_view mode) {
  if (absl::StartsWithIgnoreCase(mode, "p") || mode == "+")
    return Polarity::kPositive;
  if (absl::StartsWithIgnoreCase(mode, "neg") ||
      absl::EqualsIgnoreCase(mode, "n") || mode == "-") {
    return Polarity::kNegative;
  }
  return Polarity::kUnknown;
}

Polarity PolarityOfAdduct(absl::string_view adduct) {
  if (absl::EndsWith(adduct, "+")) return Polarity::kPositive;
  if (absl::EndsWith(adduct, "-")) return Polarity::kNegative;
  return Polarity::kUnknown;
}

// In seconds, from "3.2", "3.2 min" or "192 s". Libraries put -1, 0 or stray
// text where they have none.
std::optional<double> ParseRetentionTime(absl::string_view text,
                                         double default_unit_seconds) {
  const size_t unit_at =
      std::min(text.find_first_not_of("0123456789.,"), text.size());
  const std::optional<double> time =
      ParseNumberWithEitherMark(text.substr(0, unit_at));
  const std::string unit = NormalKey(text.substr(unit_at));
  if (!(time > 0)) return std::nullopt;
  if (unit.empty()) return *time * default_unit_seconds;
  if (unit == "m" || absl::StartsWith(unit, "min")) return *time * 60;
  return unit == "s" || absl::StartsWith(unit, "sec") ? time : std::nullopt;
}

// Removes the first word from `text`.
absl::string_view TakeWord(absl::string_view& text) {
  const absl::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = absl::StripLeadingAsciiWhitespace(text.substr(word.size()));
  return word;
}

bool NamesRetentionIndex(absl::string_view key) {
  return key == "ri" || key == "retentionindex" || key == "kovats" ||
         key == "kovatsindex" || key == "kovatsri" ||
         key == "kovatsretentionindex";
}

// From a number, or NIST's "SemiStdNP=1128/3/15 StdPolar=1400", whose values
// are followed by their deviation and count. Libraries put -1 or 0 for none.
bool ParseRetentionIndices(absl::string_view text, LibraryIndices& indices) {
  // The names of each ColumnPhase, long and short.
  constexpr absl::string_view kPhases[][2] = {
      {"semistdnp", "s"}, {"stdnp", "n"}, {"stdpolar", "p"}};
  // Far beyond any scale, and within single precision.
  constexpr double kMaxIndex = 1e8;
  bool is_read = false;
  for (const absl::string_view word :
       absl::StrSplit(text, absl::ByAnyChar(" \t;"), absl::SkipEmpty())) {
    const size_t equals = word.find('=');
    const std::string phase = equals == absl::string_view::npos
                                  ? ""
                                  : NormalKey(word.substr(0, equals));
    const absl::string_view value = word.substr(equals + 1);
    const std::optional<double> index =
        ParseNumberWithEitherMark(value.substr(0, value.find('/')));
    if (!index || *index > kMaxIndex || (phase.empty() && is_read)) continue;
    is_read = true;
    float* place = phase.empty() || phase == "any" || phase == "a"
                       ? &indices.any
                       : nullptr;
    for (size_t i = 0; i < std::size(kPhases); ++i) {
      if (phase == kPhases[i][0] || phase == kPhases[i][1])
        place = &indices.by_phase[i];
    }
    if (place != nullptr && *index > 0) *place = static_cast<float>(*index);
  }
  return is_read;
}

std::string LibraryRecord::*TextFieldOf(absl::string_view key) {
  if (key == "name" || key == "compoundname") return &LibraryRecord::name;
  if (key == "db" || key == "accession" || key == "spectrumid")
    return &LibraryRecord::accession;
  if (key == "formula" || key == "molecularformula")
    return &LibraryRecord::formula;
  if (key == "inchikey") return &LibraryRecord::inchikey;
  if (key == "smiles") return &LibraryRecord::smiles;
  if (key == "inchi") return &LibraryRecord::inchi;
  if (key == "ontology" || key == "compoundclass")
    return &LibraryRecord::compound_class;
  return key == "precursortype" || key == "adduct" || key == "adductionname"
             ? &LibraryRecord::adduct
             : nullptr;
}

// From "MS3", "ms2" or "3". "MS" is 1, and anything else 0.
int MsLevelOf(absl::string_view text) {
  const std::string key = NormalKey(text);
  int level = 0;
  if (key == "ms") return 1;
  return absl::SimpleAtoi(absl::StripPrefix(key, "ms"), &level) ? level : 0;
}

// Some records write "[M+2H]+" for an ion of two charges.
Adduct WithChargeOfPrecursor(const Adduct& written,
                             const LibraryRecord& record) {
  // Allows for a rounded or an average mass.
  constexpr double kSameIonDa = 0.5;
  if (written.frequency > 0 || !record.precursor_mz) return written;
  const std::optional<Formula> formula = Formula::Parse(record.formula);
  const std::optional<Adduct> by_parts = Adduct::Parse(
      written.name.substr(0, written.name.find(']')), record.polarity);
  return formula && by_parts &&
                 std::abs(by_parts->MzOf(formula->MonoisotopicMass()) -
                          *record.precursor_mz) < kSameIonDa
             ? *by_parts
             : written;
}

// GNPS puts it in quotes, and may leave out its prefix.
void TidyInchi(std::string& inchi) {
  std::erase(inchi, '"');
  if (absl::StartsWith(inchi, "1S/") || absl::StartsWith(inchi, "1/"))
    inchi.insert(0, "InChI=");
  if (!absl::StartsWith(inchi, "InChI=")) inchi.clear();
}

}  // namespace

void LibraryBuilder::Tally::Add(int64_t line, absl::string_view example) {
  if (count++ > 0) return;
  first_line = line;
  first = std::string(example);
}

LibraryBuilder::Draft& LibraryBuilder::Open() {
  if (!draft_) draft_ = Draft{lines_.line_number(), {}, {}, {}};
  return *draft_;
}

void LibraryBuilder::SetField(absl::string_view key, absl::string_view value) {
  // Room for a long systematic name. The rest is cut, so that a damaged line
  // cannot swell a result.
  constexpr size_t kMaxTextBytes = 2000;
  LibraryRecord& open = record();
  if (const auto field = TextFieldOf(key)) {
    // MassBank's classes begin so where the first of them is unknown.
    absl::ConsumePrefix(&value, "N/A; ");
    if (field == &LibraryRecord::name || !IsMissingCell(value))
      open.*field = std::string(Utf8Prefix(value, kMaxTextBytes));
  } else if (key == "ionmode" || key == "polarity") {
    if (const Polarity polarity = PolarityOfMode(value);
        polarity != Polarity::kUnknown)
      open.polarity = polarity;
  } else if (key == "mslevel" || key == "spectrumtype" || key == "mstype") {
    if (const int level = MsLevelOf(value); level > 0) draft_->ms_level = level;
  } else if (key == "numpeaks") {
    if (!absl::SimpleAtoi(value, &draft_->declared_peaks.emplace()))
      Reject(absl::StrCat("\"Num Peaks\" is ", Quoted(value), ", not a count"));
  } else {
    SetNumber(key, value);
  }
}

void LibraryBuilder::SetNumber(absl::string_view key, absl::string_view value) {
  LibraryRecord& open = record();
  absl::string_view rest = value;
  bool is_read = false;
  if (key == "precursormz" || key == "pepmass") {
    // An intensity and a charge may follow.
    open.precursor_mz =
        ParseNumberWithEitherMark(absl::StripSuffix(TakeWord(rest), ","));
    is_read = open.precursor_mz.has_value();
    if (open.precursor_mz <= 0) open.precursor_mz.reset();
  } else if (key == "retentiontime" || key == "rt" || key == "rtinseconds" ||
             key == "rtinminutes") {
    open.rt_seconds = ParseRetentionTime(value, key == "rtinseconds" ? 1 : 60);
    // Libraries write -1 or 0 for none.
    const std::optional<double> number =
        ParseNumberWithEitherMark(TakeWord(rest));
    is_read = open.rt_seconds || (number && *number <= 0);
  } else if (NamesRetentionIndex(key)) {
    is_read = ParseRetentionIndices(value, open.retention_indices);
  } else {
    return;
  }
  if (!is_read && !IsMissingCell(value))
    bad_values_.Add(lines_.line_number(),
                    absl::StrCat(Quoted(value), " of ", Quoted(open.name)));
}

void LibraryBuilder::AddFirstPeakOf(absl::string_view line) {
  absl::string_view rest = line;
  const std::optional<double> mz = ParseNumberWithEitherMark(TakeWord(rest));
  const std::optional<double> intensity =
      ParseNumberWithEitherMark(TakeWord(rest));
  if (!(mz >= 0 && intensity >= 0)) return RejectAsPeaks(line);
  if (!is_rejected()) record().peaks.push_back({*mz, *intensity});
}

void LibraryBuilder::RejectAsPeaks(absl::string_view line) {
  Reject(absl::StrCat(Quoted(line), " is not a list of m/z and intensity"));
}

void LibraryBuilder::Reject(absl::string_view problem) {
  if (!is_rejected())
    draft_->problem =
        absl::StrCat(lines_.Place(lines_.line_number()), ": ", problem);
}

void LibraryBuilder::CheckRecord() {
  const LibraryRecord& open = draft_->record;
  const auto reject = [&](const auto&... problem) {
    draft_->problem =
        absl::StrCat(lines_.Place(draft_->first_line), ": ", problem...);
  };
  if (open.name.empty()) {
    reject("the record has no name");
  } else if (open.peaks.size() !=
             draft_->declared_peaks.value_or(open.peaks.size())) {
    reject(Quoted(open.name), " declares ", *draft_->declared_peaks,
           " peaks but has ", open.peaks.size());
  } else if (open.peaks.empty() && !open.is_standard) {
    reject(Quoted(open.name), " has no peaks");
  }
}

void LibraryBuilder::CompleteIon(int ms_level, LibraryRecord& record) {
  if (record.polarity == Polarity::kUnknown)
    record.polarity = PolarityOfAdduct(record.adduct);
  // Most records follow one of the same adduct.
  if (auto written = std::pair(record.adduct, record.polarity);
      written != last_written_) {
    last_written_ = std::move(written);
    last_adduct_ = Adduct::Parse(record.adduct, record.polarity);
  }
  if (!last_adduct_) return;
  const Adduct adduct = WithChargeOfPrecursor(*last_adduct_, record);
  record.adduct = adduct.name;
  if (record.polarity == Polarity::kUnknown && !adduct.is_bare())
    record.polarity = adduct.polarity();
  // Electron-impact records may give their molecular ion as "[M]+".
  if (record.precursor_mz || ms_level == 1 ||
      (adduct.is_bare() && ms_level != 2))
    return;
  if (const std::optional<Formula> formula = Formula::Parse(record.formula))
    record.precursor_mz = adduct.MzOf(formula->MonoisotopicMass());
}

void LibraryBuilder::EndRecord() {
  // Enough to show what is wrong. The others are only counted.
  constexpr size_t kMaxListedProblems = 5;
  if (!draft_) return;
  // Its fragments are those of a fragment, under the first precursor's mass.
  if (draft_->ms_level > 2)
    return Omit(absl::StrCat("an MS", draft_->ms_level, " spectrum"));
  if (draft_->has_no_spectrum && !draft_->record.is_standard)
    return draft_.reset();
  if (!draft_->problem) CheckRecord();
  Draft draft = *std::exchange(draft_, std::nullopt);
  if (draft.problem) {
    if (++skipped_ <= kMaxListedProblems)
      problems_.push_back(*std::move(draft.problem));
    return;
  }
  LibraryRecord& ended = draft.record;
  CompleteIon(draft.ms_level, ended);
  if (!ended.precursor_mz) without_precursor_.Add(draft.first_line, "");
  TidyInchi(ended.inchi);
  SortByMz(ended.peaks);
  ended.peaks.shrink_to_fit();
  records_.push_back(std::move(ended));
}

void LibraryBuilder::Omit(absl::string_view what) {
  omitted_.Add(Open().first_line, what);
  draft_.reset();
}

bool LibraryBuilder::IsTooLarge() const {
  return (draft_ && draft_->record.peaks.size() > kMaxPeaksPerRecord) ||
         IsBeyond(kMaxLibraryRecords, std::ssize(records_), lines_.fraction());
}

absl::StatusOr<Library> LibraryBuilder::Finish() {
  if (IsTooLarge()) {
    return UnsuitableDataError(absl::StrCat(
        lines_.Place(lines_.line_number()), ": a library may have ",
        kMaxLibraryRecords, " records of ", kMaxPeaksPerRecord,
        " peaks each, and this one has more. Split it, or centroid its "
        "spectra."));
  }
  if (records_.empty()) {
    return MalformedFileError(
        absl::StrCat(problems_.empty() ? name_ : problems_.front(),
                     problems_.empty() ? ":" : ";",
                     " the library has no usable record. Each needs a name and "
                     "a list of fragment peaks."));
  }
  std::vector<std::string> warnings = lines_.warnings();
  for (const std::string& problem : problems_)
    warnings.push_back(absl::StrCat(problem, "; the record was skipped."));
  if (skipped_ > problems_.size())
    warnings.push_back(
        absl::StrCat(name_, ": further damaged records that were skipped: ",
                     skipped_ - problems_.size(), "."));
  const auto report = [&](const Tally& tally, absl::string_view what) {
    if (tally.count > 0)
      warnings.push_back(absl::StrCat(
          name_, ": ", what, ": ", tally.count, ", the first at line ",
          tally.first_line, tally.first.empty() ? "" : ", ", tally.first, "."));
  };
  report(omitted_, "records that were left out");
  report(bad_values_,
         "precursors, retention times and indices that are no numbers, and "
         "count as absent");
  // In a library of electron-impact spectra, none has one.
  if (without_precursor_.count < records_.size())
    report(
        without_precursor_,
        "records that identify cannot search for lack of a valid PrecursorMZ, "
        "or of a formula and an adduct");
  return Library(name_, std::move(records_), std::move(warnings));
}

}  // namespace unmix

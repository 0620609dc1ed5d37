#include "core/io/libraries/standards_reader.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/chem/adducts.h"
#include "core/io/lists/list_columns.h"
#include "core/io/tables/cell_numbers.h"

namespace unmix {
namespace {

struct StandardColumns {
  explicit StandardColumns(const TextTable& list)
      : name(list.Column({"name", "compoundname", "compound", "metabolitename",
                          "metabolite", "moleculename", "analyte", "standard",
                          "id"})),
        formula(list.Column({"formula", "molecularformula", "chemicalformula",
                             "empiricalformula", "sumformula", "neutralformula",
                             "moleculeformula", "composition"})),
        mz(list.Column({"mz", "precursormz", "precursor", "massmz", "quantmass",
                        "quantifier", "quantifiermz", "theoreticalmz"})),
        neutral_mass(list.Column({"neutralmass", "monoisotopicmass",
                                  "exactmass", "neutralexactmass"})),
        adduct(list.Column({"adduct", "precursortype", "precursoradduct",
                            "adducttype", "ionizationform", "iontype", "ion"})),
        polarity(list.Column({"polarity", "ionmode", "mode", "z", "charge"})),
        internal(list.Column({"internalstandard", "isinternalstandard", "istd",
                              "is", "internal"})),
        type(list.Column({"type", "compoundtype", "standardtype", "role"})),
        inchikey(list.Column({"inchikey"})),
        smiles(list.Column({"smiles"})),
        inchi(list.Column({"inchi"})),
        compound_class(list.Column({"class", "compoundclass", "ontology"})),
        index(RetentionIndexColumn(list)),
        times(TimeColumn::Find(list)) {}

  std::optional<size_t> name, formula, mz, neutral_mass, adduct, polarity,
      internal, type, inchikey, smiles, inchi, compound_class, index;
  TimeColumn times;
};

absl::StatusOr<TextTable> ReadUnderHeader(const InputFile& file,
                                          Context& context,
                                          std::vector<std::string>& warnings) {
  const auto is_header = [](const TextTable& header) {
    const StandardColumns columns(header);
    return columns.name &&
           (columns.formula || columns.mz || columns.neutral_mass ||
            columns.times.column || columns.index);
  };
  UNMIX_ASSIGN_OR_RETURN(TextTable table,
                         TextTable::Read(file, is_header, context, warnings));
  if (table.has_header()) return table;
  return MalformedFileError(absl::StrCat(
      file.name,
      ": it is unclear which columns hold the standards. Begin with a header "
      "that names \"name\", \"formula\" or \"mz\", \"adduct\" and "
      "\"rt_seconds\" or \"rt_minutes\", with a row under it for each."));
}

std::string TextIn(const TextTable::Row& row, std::optional<size_t> column) {
  return IsMissingCell(row.Cell(column)) ? ""
                                         : std::string(Trim(row.Cell(column)));
}

// From "neg", "ESI+" or a charge. Unknown for both.
Polarity PolarityIn(absl::string_view cell) {
  const std::string key = NormalKey(cell);
  const bool plus =
      absl::StrContains(key, "pos") || absl::StrContains(cell, '+');
  const bool minus =
      absl::StrContains(key, "neg") ||
      (absl::StrContains(cell, '-') && !absl::StrContains(key, "pos"));
  if (plus == minus) return Polarity::kUnknown;
  return plus ? Polarity::kPositive : Polarity::kNegative;
}

bool IsInternal(const TextTable::Row& row, const StandardColumns& columns) {
  const auto is_one_of = [](const std::string& key,
                            std::initializer_list<absl::string_view> words) {
    return std::ranges::count(words, key) > 0;
  };
  const auto says_internal = [&](const std::string& key) {
    return is_one_of(key, {"is", "istd"}) || absl::StartsWith(key, "internal");
  };
  const std::string flag = NormalKey(TextIn(row, columns.internal));
  // Any other word there names the internal standard that this one goes with.
  return says_internal(NormalKey(row.Cell(columns.type))) ||
         says_internal(flag) || is_one_of(flag, {"true", "yes", "y", "x", "1"});
}

// Sets the adduct, and the m/z if the row gives enough for it.
absl::Status ReadIon(const TextTable::Row& row, const StandardColumns& columns,
                     LibraryRecord& standard,
                     std::vector<std::string>& doubts) {
  // Allows for an m/z that was rounded to one decimal.
  constexpr double kSameIonDa = 0.06;
  UNMIX_ASSIGN_OR_RETURN(standard.precursor_mz,
                         NumberIfAny(row, columns.mz, "m/z"));
  UNMIX_ASSIGN_OR_RETURN(std::optional<double> mass,
                         NumberIfAny(row, columns.neutral_mass, "mass"));
  if (const auto formula = Formula::Parse(standard.formula)) {
    mass = formula->MonoisotopicMass();
  } else if (!standard.formula.empty() && !standard.precursor_mz && !mass) {
    doubts.push_back(absl::StrCat(row.place, ": the formula ",
                                  Quoted(standard.formula),
                                  " cannot be read. Give the ion's m/z"));
  }
  const std::string written = TextIn(row, columns.adduct);
  std::optional<Adduct> adduct = Adduct::Parse(written, standard.polarity);
  if (!adduct && !written.empty() && !standard.precursor_mz)
    return MalformedFileError(absl::StrCat(
        row.place, ": the adduct ", Quoted(written),
        " cannot be read. Write it as in \"[M+H]+\", or give the ion's m/z."));
  if (!mass) {
    if (adduct) standard.adduct = adduct->name;
    if (adduct) standard.polarity = adduct->polarity();
    return absl::OkStatus();
  }
  const auto fits = [&](const Adduct& one) {
    return !standard.precursor_mz ||
           std::abs(one.MzOf(*mass) - *standard.precursor_mz) < kSameIonDa;
  };
  if (!adduct && standard.precursor_mz) {
    for (const Polarity polarity : {Polarity::kPositive, Polarity::kNegative}) {
      for (const Adduct& common : CommonAdducts(polarity)) {
        if (!adduct && fits(common)) adduct = common;
      }
    }
  }
  if (adduct && !fits(*adduct)) {
    doubts.push_back(absl::StrFormat(
        "%s: the m/z is %.4f, and was used, but the %s of its formula has "
        "%.4f. Correct one of them",
        row.place, *standard.precursor_mz, adduct->name, adduct->MzOf(*mass)));
    adduct.reset();
  }
  if (adduct) {
    // The calculated one is the more exact.
    standard.precursor_mz = adduct->MzOf(*mass);
    standard.adduct = adduct->name;
    standard.polarity = adduct->polarity();
  } else if (!standard.precursor_mz && !Formula::Parse(standard.formula)) {
    return MalformedFileError(
        absl::StrCat(row.place,
                     ": a neutral mass needs its adduct. Add a column "
                     "\"adduct\", or one with the formula."));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<StandardList> ReadStandards(const InputFile& file,
                                           Context& context,
                                           std::vector<std::string>& warnings) {
  // Each is tried on every row of a result.
  constexpr size_t kMaxStandards = 10'000;
  // The summary repeats the names of those that are missing.
  constexpr size_t kMaxNameBytes = 200;
  // Enough to show what is wrong.
  constexpr size_t kMaxDoubts = 5;
  UNMIX_ASSIGN_OR_RETURN(const TextTable list,
                         ReadUnderHeader(file, context, warnings));
  if (list.rows().size() > kMaxStandards)
    return UnsuitableDataError(absl::StrCat(
        file.name, ": a table of standards may have ", kMaxStandards,
        " rows. List only what this method measures."));
  const StandardColumns columns(list);
  std::vector<LibraryRecord> standards;
  std::vector<std::string> doubts;
  for (const TextTable::Row& row : list.rows()) {
    LibraryRecord standard;
    standard.is_standard = true;
    standard.name =
        std::string(Utf8Prefix(Trim(row.Cell(columns.name)), kMaxNameBytes));
    standard.formula =
        absl::StrReplaceAll(TextIn(row, columns.formula), {{" ", ""}});
    standard.inchikey = TextIn(row, columns.inchikey);
    standard.smiles = TextIn(row, columns.smiles);
    standard.inchi = TextIn(row, columns.inchi);
    standard.compound_class = TextIn(row, columns.compound_class);
    standard.polarity = PolarityIn(row.Cell(columns.polarity));
    standard.is_internal_standard = IsInternal(row, columns);
    UNMIX_RETURN_IF_ERROR(ReadIon(row, columns, standard, doubts));
    UNMIX_ASSIGN_OR_RETURN(standard.rt_seconds, columns.times.SecondsIn(row));
    UNMIX_ASSIGN_OR_RETURN(const std::optional<double> index,
                           NumberIfAny(row, columns.index, "retention index"));
    standard.retention_indices.any = static_cast<float>(index.value_or(0));
    // A heading or a remark between the standards.
    if (standard.formula.empty() && !standard.precursor_mz &&
        !standard.has_time())
      continue;
    if (standard.name.empty())
      return MalformedFileError(absl::StrCat(
          row.place,
          ": the standard has no name. Add one, or remove the row."));
    standards.push_back(std::move(standard));
  }
  if (standards.empty())
    return MalformedFileError(absl::StrCat(
        file.name, ": no row has a formula, an m/z or a time. Add them."));
  for (size_t i = 0; i < std::min(doubts.size(), kMaxDoubts); ++i)
    warnings.push_back(doubts[i] + ".");
  if (doubts.size() > kMaxDoubts)
    warnings.push_back(absl::StrCat(file.name, ": further doubtful rows: ",
                                    doubts.size() - kMaxDoubts, "."));
  list.WarnOfUnusedColumns(warnings);
  return StandardList{Library(file.name, std::move(standards)),
                      columns.times.column && !columns.times.unit_seconds};
}

}  // namespace unmix

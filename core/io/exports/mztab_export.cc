#include "server/analyses/mztab_export.h"

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/text.h"
#include "core/chem/adducts.h"
#include "core/io/tables/csv_writer.h"
#include "core/stats/quantile.h"
#include "server/analyses/mztab_design.h"

namespace unmix::server {
namespace {

using Cells = std::vector<std::string>;

constexpr char kNull[] = "null";
constexpr char kScore[] =
    "[MS, MS:1002888, small molecule confidence measure, Unmix score]";
constexpr char kArea[] = "[MS, MS:1001844, MS1 feature area, ]";

// The format has no escapes, and a bar parts the items of a list.
std::string TextCell(absl::string_view text) {
  return Trim(text).empty() ? kNull
                            : GuardedForSpreadsheets(absl::StrReplaceAll(
                                  OnOneLine(Trim(text)), {{"|", "/"}}));
}

std::string FileUri(absl::string_view name) {
  std::string uri = "file:///";
  for (const char c : name)
    uri += absl::ascii_isalnum(c) || absl::StrContains("-._~", c)
               ? std::string(1, c)
               : absl::StrFormat("%%%02X", static_cast<unsigned char>(c));
  return uri;
}

// Null unless it fits the specification's pattern, which knows no masses.
std::string AdductCell(absl::string_view name, v1::Polarity polarity) {
  const std::optional<Adduct> adduct =
      Adduct::Parse(name, polarity == v1::NEGATIVE ? Polarity::kNegative
                                                   : Polarity::kPositive);
  const absl::string_view inside =
      absl::StripPrefix(name.substr(0, name.find(']')), "[");
  const bool is_plain = std::ranges::all_of(inside, [](char c) {
    return absl::ascii_isalnum(c) || c == '+' || c == '-';
  });
  if (!adduct || !is_plain || absl::EndsWith(inside, "+") ||
      absl::EndsWith(inside, "-"))
    return kNull;
  return absl::StrCat("[", inside, "]", std::abs(adduct->charge),
                      adduct->charge < 0 ? "-" : "+");
}

// Without the brackets and charge of an ion's.
std::string FormulaCell(const v1::Match& match) {
  const absl::string_view formula = absl::StripPrefix(match.formula(), "[");
  return TextCell(formula.substr(0, formula.find_first_of("]+-")));
}

void WriteLine(const char* prefix, const Cells& cells, std::ostream& out) {
  out << prefix << '\t' << absl::StrJoin(cells, "\t") << '\n';
}

// " `name`[1] `name`[2]" and so on.
std::string NumberedColumns(const char* name, size_t count) {
  std::string columns;
  for (size_t i = 1; i <= count; ++i)
    absl::StrAppend(&columns, " ", name, "[", i, "]");
  return columns;
}

// As one cell, with tabs in it.
std::string AssayCells(const Abundances& abundances) {
  return absl::StrJoin(abundances, "\t",
                       [](std::string* text, std::optional<double> area) {
                         *text += area ? FormatPlain(*area) : kNull;
                       });
}

// The same of each variable's mean, and then of each one's coefficient of
// variation.
std::string VariableCells(const Abundances& abundances,
                          const MztabDesign& design) {
  Abundances means;
  Abundances variations;
  for (const MztabDesign::Variable& variable : design.variables) {
    std::vector<double> areas;
    for (const size_t assay : variable.assays) {
      if (abundances[assay]) areas.push_back(*abundances[assay]);
    }
    const auto [mean, sd] = MeanAndSdOf(areas);
    means.push_back(areas.empty() ? std::nullopt : std::optional(mean));
    variations.push_back(areas.size() < 2 || mean == 0
                             ? std::nullopt
                             : std::optional(sd / mean));
  }
  return absl::StrCat(AssayCells(means), "\t", AssayCells(variations));
}

class MztabWriter {
 public:
  explicit MztabWriter(const v1::Summary& summary)
      : summary_(summary),
        design_(MztabDesign::Of(summary)),
        polarities_(design_.assays.size() + 1) {}

  void Add(const v1::Compound& compound) {
    const Abundances abundances = design_.AbundancesOf(compound, nullptr);
    for (size_t i = 0; i < polarities_.size(); ++i) {
      if (i == abundances.size() || abundances[i])
        polarities_[i].insert(
            compound.polarity() == v1::NEGATIVE ? v1::NEGATIVE : v1::POSITIVE);
    }
    // The best match, and the isomers that it cannot be told from.
    std::vector<const v1::Match*> matches;
    Cells evidence;
    for (int i = 0; i < compound.candidates_size(); ++i) {
      const int id = AddEvidence(compound, compound.candidates(i), i + 1);
      if (i > 0 && !compound.candidates(i).ambiguous()) continue;
      matches.push_back(&compound.candidates(i));
      evidence.push_back(absl::StrCat(id));
    }
    Cells features;
    std::set<std::string> adducts;
    for (const v1::Ion& ion : compound.ions()) {
      // The unannotated ions of a whole spectrum are no features of their own.
      const bool is_main = ion.mz() == compound.mz();
      if (!is_main && (ion.isotope() > 0 || ion.annotation().empty())) continue;
      const std::string adduct =
          AdductCell(ion.annotation(), compound.polarity());
      if (adduct != kNull) adducts.insert(adduct);
      features.push_back(
          absl::StrCat(AddFeature(compound, ion, adduct, evidence)));
    }
    AddMolecule(compound, matches, features, adducts, abundances);
    if (!compound.ms2().mz().empty()) ++spectra_;
  }

  void Write(std::ostream& out) const {
    WriteMetadata(out);
    const auto write_table = [&](const char* prefix, absl::string_view columns,
                                 const std::ostringstream& rows) {
      out << '\n';
      WriteLine(prefix, absl::StrSplit(columns, ' '), out);
      out << rows.view();
    };
    const std::string assays =
        NumberedColumns("abundance_assay", design_.assays.size());
    write_table(
        "SMH",
        absl::StrCat("SML_ID SMF_ID_REFS database_identifier chemical_formula "
                     "smiles inchi "
                     "chemical_name uri theoretical_neutral_mass adduct_ions "
                     "reliability "
                     "best_id_confidence_measure best_id_confidence_value",
                     assays,
                     NumberedColumns("abundance_study_variable",
                                     design_.variables.size()),
                     NumberedColumns("abundance_variation_study_variable",
                                     design_.variables.size()),
                     " opt_global_inchikey opt_global_q_value",
                     summary_.has_study() ? " opt_global_blank_ratio" : ""),
        molecules_);
    write_table("SFH",
                "SMF_ID SME_ID_REFS SME_ID_REF_ambiguity_code adduct_ion "
                "isotopomer exp_mass_to_charge charge "
                "retention_time_in_seconds retention_time_in_seconds_start "
                "retention_time_in_seconds_end" +
                    assays,
                features_);
    write_table("SEH",
                "SME_ID evidence_input_id database_identifier chemical_formula "
                "smiles inchi chemical_name uri derivatized_form adduct_ion "
                "exp_mass_to_charge charge "
                "theoretical_mass_to_charge spectra_ref identification_method "
                "ms_level id_confidence_measure[1] rank",
                evidence_);
  }

 private:
  std::string IdentifierOf(const v1::Match& match) {
    const size_t number =
        libraries_.emplace(match.library(), libraries_.size() + 1)
            .first->second;
    return TextCell(
        absl::StrCat("lib", number, ":",
                     match.accession().empty() ? kNull : match.accession()));
  }

  int AddEvidence(const v1::Compound& compound, const v1::Match& match,
                  int rank) {
    const bool by_fragments = match.evidence() == v1::EVIDENCE_FRAGMENTS;
    WriteLine(
        "SME",
        {absl::StrCat(++evidence_count_),
         absl::StrCat("compound=", compound.id()), IdentifierOf(match),
         FormulaCell(match), kNull, kNull, TextCell(match.name()), kNull, kNull,
         AdductCell(match.adduct(), compound.polarity()),
         FormatFixed(compound.mz(), 5), absl::StrCat(compound.charge()),
         FormatFixed(compound.mz() / (1 + 1e-6 * match.precursor_error_ppm()),
                     5),
         by_fragments
             ? absl::StrCat("ms_run[", design_.assays.size() + 1,
                            "]:index=", spectra_)
             : absl::StrCat("ms_run[",
                            std::ranges::find(design_.assays,
                                              compound.across_runs().top_run(),
                                              &MztabDesign::Assay::run) -
                                design_.assays.begin() + 1,
                            "]"),
         match.evidence() == v1::EVIDENCE_ACCURATE_MASS
             ? "[, , accurate mass search, ]"
             : "[MS, MS:1001031, spectral library search, ]",
         absl::StrCat("[MS, MS:1000511, ms level, ", by_fragments ? 2 : 1, "]"),
         FormatFixed(match.score(), 4), absl::StrCat(rank)},
        evidence_);
    return evidence_count_;
  }

  int AddFeature(const v1::Compound& compound, const v1::Ion& ion,
                 const std::string& adduct, const Cells& evidence) {
    const auto& seconds = compound.profile().seconds();
    WriteLine(
        "SMF",
        {absl::StrCat(++feature_count_),
         evidence.empty() ? kNull : absl::StrJoin(evidence, "|"),
         evidence.size() > 1 ? "1" : kNull, adduct, kNull,
         FormatFixed(ion.mz(), 5), absl::StrCat(ion.charge()),
         FormatFixed(compound.rt_seconds(), 2),
         seconds.empty() ? kNull : FormatFixed(seconds[0], 2),
         seconds.empty() ? kNull : FormatFixed(seconds[seconds.size() - 1], 2),
         AssayCells(design_.AbundancesOf(compound, &ion))},
        features_);
    return feature_count_;
  }

  void AddMolecule(const v1::Compound& compound,
                   const std::vector<const v1::Match*>& matches,
                   const Cells& features, const std::set<std::string>& adducts,
                   const Abundances& abundances) {
    const auto list = [&](const auto& cell_of) {
      return matches.empty() ? kNull
                             : absl::StrJoin(matches, "|",
                                             [&](std::string* text,
                                                 const v1::Match* match) {
                                               *text += cell_of(*match);
                                             });
    };
    const std::string nulls = list([](const v1::Match&) { return kNull; });
    const auto mass_of = [](const v1::Match& match) {
      const std::optional<Formula> formula = Formula::Parse(match.formula());
      return formula ? FormatFixed(formula->MonoisotopicMass(), 5) : kNull;
    };
    // The levels of the Metabolomics Standards Initiative. Level 1 takes a
    // standard.
    const bool by_spectrum = !matches.empty() && compound.match().evidence() !=
                                                     v1::EVIDENCE_ACCURATE_MASS;
    const char* reliability = !by_spectrum         ? "4"
                              : matches.size() > 1 ? "3"
                                                   : "2";
    Cells cells = {
        absl::StrCat(compound.id()),
        features.empty() ? kNull : absl::StrJoin(features, "|"),
        list([&](const v1::Match& match) { return IdentifierOf(match); }),
        list(FormulaCell),
        nulls,
        nulls,
        list([](const v1::Match& match) { return TextCell(match.name()); }),
        nulls,
        list(mass_of),
        adducts.empty() ? kNull : absl::StrJoin(adducts, "|"),
        reliability,
        matches.empty() ? kNull : kScore,
        matches.empty() ? kNull : FormatFixed(compound.match().score(), 4),
        AssayCells(abundances),
        VariableCells(abundances, design_),
        list([](const v1::Match& match) { return TextCell(match.inchikey()); }),
        compound.has_q_value() ? FormatPlain(compound.q_value()) : kNull};
    if (const v1::AcrossRuns& across = compound.across_runs();
        summary_.has_study())
      cells.push_back(
          across.has_blank_ratio() ? FormatPlain(across.blank_ratio()) : kNull);
    WriteLine("SML", cells, molecules_);
  }

  void WriteDesign(
      absl::FunctionRef<void(const std::string&, const std::string&)> write)
      const {
    const auto key = [](const char* name, size_t index,
                        absl::string_view field = "") {
      return absl::StrCat(name, "[", index + 1, "]", field);
    };
    const auto write_polarities = [&](size_t run) {
      int index = 0;
      for (const v1::Polarity polarity :
           polarities_[run].empty() ? std::set{v1::POSITIVE} : polarities_[run])
        write(key("ms_run", run, absl::StrCat("-scan_polarity[", ++index, "]")),
              polarity == v1::NEGATIVE ? "[MS, MS:1000129, negative scan, ]"
                                       : "[MS, MS:1000130, positive scan, ]");
    };
    const size_t count = design_.assays.size();
    for (size_t i = 0; i < count; ++i) {
      write(key("ms_run", i, "-location"),
            FileUri(summary_.inputs(design_.assays[i].run).display_name()));
      write_polarities(i);
    }
    if (summary_.has_identify()) {
      // The spectra that were searched are in no scan of a run.
      write(key("ms_run", count, "-location"), FileUri("spectra.mgf"));
      write(key("ms_run", count, "-format"),
            "[MS, MS:1001062, Mascot MGF format, ]");
      write(key("ms_run", count, "-id_format"),
            "[MS, MS:1000774, multiple peak list nativeID format, ]");
      write_polarities(count);
    }
    for (size_t i = 0; i < count; ++i) {
      write(key("assay", i), TextCell(design_.assays[i].name));
      write(key("assay", i, "-ms_run_ref"), key("ms_run", i));
    }
    for (size_t i = 0; i < design_.variables.size(); ++i) {
      const MztabDesign::Variable& variable = design_.variables[i];
      write(key("study_variable", i), TextCell(variable.name));
      write(key("study_variable", i, "-assay_refs"),
            absl::StrJoin(variable.assays, "|",
                          [&](std::string* text, size_t assay) {
                            *text += key("assay", assay);
                          }));
      write(key("study_variable", i, "-description"), variable.description);
    }
  }

  // In the order that the specification demands.
  void WriteMetadata(std::ostream& out) const {
    const auto write = [&](const std::string& key, const std::string& value) {
      WriteLine("MTD", {key, value}, out);
    };
    const v1::Summary::Input& run = summary_.inputs(0);
    write("mzTab-version", "2.0.0-M");
    write("mzTab-ID", "unmix-" + run.sha256().substr(0, 12));
    write("software[1]",
          "[MS, MS:1000799, custom unreleased software tool, Unmix " +
              summary_.version() + "]");
    write("quantification_method",
          "[MS, MS:1001834, LC-MS label-free quantitation analysis, ]");
    WriteDesign(write);
    write("cv[1]-label", "MS");
    write("cv[1]-full_name", "PSI-MS controlled vocabulary");
    write("cv[1]-version", "4.1.28");
    write("cv[1]-uri", "http://purl.obolibrary.org/obo/ms.obo");
    std::vector<Cells> databases(
        std::max<size_t>(libraries_.size(), 1),
        {"[, , \"no database\", null]", kNull, "Unknown", kNull});
    for (const auto& [name, number] : libraries_) {
      databases[number - 1] = {
          absl::StrCat(
              "[, , \"",
              absl::StrReplaceAll(OnOneLine(name),
                                  {{"\"", "'"}, {"[", "("}, {"]", ")"}}),
              "\", ]"),
          absl::StrCat("lib", number), "Unknown", FileUri(name)};
    }
    for (size_t i = 0; i < databases.size(); ++i) {
      size_t field = 0;
      for (const char* suffix : {"", "-prefix", "-version", "-uri"})
        write(absl::StrCat("database[", i + 1, "]", suffix),
              databases[i][field++]);
    }
    write("small_molecule-quantification_unit", kArea);
    write("small_molecule_feature-quantification_unit", kArea);
    write("id_confidence_measure[1]", kScore);
  }

  const v1::Summary& summary_;
  MztabDesign design_;
  // By assay, and then of all.
  std::vector<std::set<v1::Polarity>> polarities_;
  // From 1.
  std::map<std::string, size_t> libraries_;
  std::ostringstream molecules_;
  std::ostringstream features_;
  std::ostringstream evidence_;
  int feature_count_ = 0;
  int evidence_count_ = 0;
  // The blocks of spectra.mgf so far.
  int spectra_ = 0;
};

}  // namespace

absl::Status AddMztabExport(Workspace& workspace) {
  MztabWriter writer(workspace.summary());
  workspace.ForEachCompound(
      [&](const v1::Compound& compound) { writer.Add(compound); });
  return workspace.AddExport("compounds.mzTab",
                             [&](std::ostream& out) { writer.Write(out); });
}

}  // namespace unmix::server

#include "core/annotation/standards/standard.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/annotation/error_score.h"
#include "core/chem/adducts.h"

namespace unmix {
namespace {

// What the row's ions may be of the standard.
std::vector<Adduct> AdductsOf(const LibraryRecord& standard,
                              const std::optional<Formula>& formula,
                              const Compound& row) {
  const Adduct& usual = CommonAdducts(row.polarity).front();
  if (const auto listed = Adduct::Parse(standard.adduct, row.polarity))
    return {*listed};
  if (standard.precursor_mz) return {usual};
  // Such as choline.
  if (formula->HalfRings() % 2 != 0) return {*Adduct::Parse("M", row.polarity)};
  std::vector<Adduct> adducts = {usual};
  if (const auto shown = Adduct::Parse(row.annotation, row.polarity))
    adducts.push_back(*shown);
  return adducts;
}

bool HasStrongIon(const Compound& row, double mz) {
  // Of the base peak. A quantifier is seldom weaker.
  constexpr double kStrongShare = 0.05;
  const double least = kStrongShare * BasePeakIntensity(row.Ms1Spectrum());
  return std::ranges::any_of(row.ions, [&](const Ion& ion) {
    return std::abs(ion.mz - mz) < 0.5 && ion.height >= least;
  });
}

}  // namespace

std::string PlainName(const std::string& name) {
  static constexpr absl::string_view kStereo[] = {
      "(+)-", "(-)-", "(+/-)-", "(\u00b1)-", "(r)-", "(s)-", "dl-", "d-", "l-"};
  const std::string lower = absl::AsciiStrToLower(name);
  absl::string_view text = lower;
  for (const absl::string_view prefix : kStereo)
    absl::ConsumePrefix(&text, prefix);
  // Greek letters stay, since they tell isomers apart.
  std::string plain(text);
  std::erase_if(plain, [](char c) {
    return absl::ascii_ispunct(c) || absl::ascii_isspace(c);
  });
  if (absl::EndsWith(plain, "icacid"))
    plain.replace(plain.size() - 6, 6, "ate");
  return plain;
}

bool IsStandardOf(const LibraryRecord& standard, const LibraryRecord& record) {
  if (!standard.inchikey.empty() && !record.inchikey.empty())
    return AreOfOneCompound(standard, record);
  return PlainName(standard.name) == PlainName(record.name);
}

std::optional<size_t> SpectrumOf(const LibraryRecord& standard,
                                 const Compound& row) {
  for (size_t i = 0; i < row.candidates.size(); ++i) {
    const Match& match = row.candidates[i].match;
    if (match.by_spectrum() && IsStandardOf(standard, *match.record)) return i;
  }
  return std::nullopt;
}

std::optional<Match> MatchByIon(const Library& list,
                                const LibraryRecord& standard,
                                const Compound& row,
                                const StandardTolerances& tolerances) {
  Match match;
  match.library = &list;
  match.record = match.standard = &standard;
  match.evidence =
      standard.has_time() ? Evidence::kStandard : Evidence::kAccurateMass;
  match.score = 1;
  if (tolerances.electron_impact) {
    if (SpectrumOf(standard, row) ||
        (standard.has_time() && standard.precursor_mz &&
         HasStrongIon(row, *standard.precursor_mz)))
      return match;
    return std::nullopt;
  }
  const std::optional<Formula> formula = Formula::Parse(standard.formula);
  if (AreOpposite(standard.polarity, row.polarity) ||
      (!formula && !standard.precursor_mz))
    return std::nullopt;
  // In tolerances.
  const auto error_of = [&](double measured, double mz) {
    return (measured - mz - PpmToDa(tolerances.offset_ppm, mz)) /
           tolerances.mass.DaAt(mz);
  };
  for (const Adduct& adduct : AdductsOf(standard, formula, row)) {
    const double mz = standard.precursor_mz
                          ? *standard.precursor_mz
                          : adduct.MzOf(formula->MonoisotopicMass());
    if (std::ranges::none_of(row.ions, [&](const Ion& ion) {
          return ion.isotope == 0 && std::abs(error_of(ion.mz, mz)) <= 1;
        }))
      continue;
    // If another ion heads the row, that must be of the standard too, or the
    // standard's is only a fragment of something else.
    std::vector<const Adduct*> heads = {&adduct};
    for (const Adduct& common : CommonAdducts(row.polarity))
      heads.push_back(&common);
    for (const Adduct* head : heads) {
      const double head_mz = head->MzOf(adduct.NeutralMassOf(mz));
      const double error = error_of(row.mz, head_mz);
      if (std::abs(error) > 1) continue;
      // An m/z without a formula or an adduct may be of any ion.
      if (formula || !standard.adduct.empty()) match.other_adduct = head->name;
      match.precursor_error_ppm = 1e6 * (row.mz / head_mz - 1);
      match.score = ShareKeptAt(error);
      return match;
    }
  }
  return std::nullopt;
}

}  // namespace unmix

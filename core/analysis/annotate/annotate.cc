#include "core/analysis/annotate/annotate.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/analysis/identify/identify_steps.h"
#include "core/analysis/identify/identify_warnings.h"
#include "core/analysis/identify/library_offset.h"
#include "core/analysis/resolve/resolve_steps.h"
#include "core/analysis/resolve/resolved_names.h"
#include "core/base/status_macros.h"
#include "core/peaks/elution_peaks.h"
#include "core/peaks/instrument/mass_scatter.h"

namespace unmix {
namespace {

// What unmixing gave for the row, as far as the row still shows it.
void AddAsUnmixed(const Compound& row, UnmixedAcquisition& acquisition) {
  IonGroup& group = acquisition.groups.emplace_back(GroupOf(row));
  // A lone ion has its adduct only from its earlier name.
  for (const Adduct& adduct : CommonAdducts(row.polarity)) {
    if (group.species.size() > 1 && adduct.name == row.annotation)
      group.adduct = &adduct;
  }
  UnmixedCompound& unmixed = acquisition.compounds.emplace_back();
  unmixed.group = acquisition.groups.size() - 1;
  unmixed.apex_seconds = row.rt_seconds;
  for (const IonSpecies& species : group.species)
    unmixed.ions.emplace_back().height = species.monoisotopic().height;
  unmixed.ions[0].fragments = row.ms2;
}

UnmixedAcquisition AsUnmixed(const std::vector<Compound*>& rows,
                             const IdentifyOptions& options) {
  const bool is_nominal = options.mass_resolution == MassResolution::kUnit;
  UnmixedAcquisition acquisition = {
      rows.front()->polarity,
      kMinHeightOverFloor * options.noise_level.value_or(0),
      is_nominal ? kUnitTolerance
                 : MassTolerance{options.ms1_tolerance_ppm.value_or(0)},
      {},
      {}};
  Spectrum fragments;
  for (const Compound* row : rows) {
    AddAsUnmixed(*row, acquisition);
    fragments.insert(fragments.end(), row->ms2.begin(), row->ms2.end());
  }
  acquisition.ms1_offset_ppm = NotableOffsetPpm(FitMassAccuracy(
      SamplePrecursors(acquisition.groups), acquisition.polarity));
  acquisition.ms2_offset_ppm = NotableOffsetPpm(
      FitMassAccuracy(std::move(fragments), acquisition.polarity));
  return acquisition;
}

void TakeName(Compound named, const MassTolerance& tolerance, Compound& row) {
  row.candidates = std::move(named.candidates);
  row.q_value = named.q_value;
  if (const auto adduct = Adduct::Parse(named.annotation, row.polarity))
    return AnnotateIonsAs(*adduct, tolerance, row);
  row.annotation.clear();
  for (Ion& ion : row.ions) ion.annotation.clear();
}

SurveyRange RangeOfRows(const std::vector<Compound>& rows,
                        const ResolveResult& result) {
  SurveyRange range = {rows.front().polarity,
                       result.options.noise_level.value_or(0),
                       {},
                       result.unit_resolution,
                       /*has_isotopes=*/false};
  std::swap(range.scanned.low_mz, range.scanned.high_mz);
  for (const Compound& row : rows) {
    for (const Ion& ion : row.ions) {
      range.has_isotopes = range.has_isotopes || ion.isotope != 0;
      range.scanned.low_mz = std::min(range.scanned.low_mz, std::floor(ion.mz));
      range.scanned.high_mz = std::max(range.scanned.high_mz, ion.mz);
    }
  }
  if (result.scanned) range.scanned = *result.scanned;
  return range;
}

}  // namespace

absl::Status Annotate(std::span<const Library* const> libraries,
                      Context& context, IdentifyResult& result) {
  UNMIX_RETURN_IF_ERROR(Validate(result.options));
  for (const Library* library : libraries)
    UNMIX_RETURN_IF_ERROR(CheckSearchable(*library));
  IdentifyOptions options = StartIdentifying(result.options).options;
  // The rows have been chosen.
  options.min_height = 0;
  options.keep_doubtful = true;
  options.targets.clear();
  const auto by_polarity = RowsByPolarity(result.compounds);
  std::vector<UnmixedAcquisition> acquisitions;
  for (const auto& [polarity, rows] : by_polarity) {
    UnmixedAcquisition& unmixed =
        acquisitions.emplace_back(AsUnmixed(rows, options));
    WarnOfOffset(1, unmixed.ms1_offset_ppm, result.warnings);
    WarnOfOffset(2, unmixed.ms2_offset_ppm, result.warnings);
    FindOffsetsByLibrary(libraries, options, unmixed, result.warnings);
  }
  PeakSummary uncounted;
  UNMIX_ASSIGN_OR_RETURN(
      std::vector<Compound> named,
      NameCompounds(acquisitions, libraries, options, context, uncounted));
  if (named.size() != result.compounds.size())
    return absl::DataLossError("the stored result has a row without a height.");
  auto next = named.begin();
  for (const auto& [polarity, rows] : by_polarity) {
    for (Compound* row : rows)
      TakeName(std::move(*next++), acquisitions[0].ms1_tolerance, *row);
  }
  return FinishIdentifiedNames(libraries, context, result);
}

absl::Status Annotate(std::span<const Library* const> libraries,
                      Context& context, ResolveResult& result) {
  UNMIX_RETURN_IF_ERROR(Validate(result.options));
  for (const auto& [polarity, places] : RowsByPolarity(result.compounds)) {
    std::vector<Compound> rows;
    rows.reserve(places.size());
    for (Compound* place : places) rows.push_back(std::move(*place));
    UNMIX_RETURN_IF_ERROR(NameResolved(RangeOfRows(rows, result), libraries,
                                       result.options, context, rows,
                                       result.warnings));
    for (size_t i = 0; i < rows.size(); ++i) *places[i] = std::move(rows[i]);
  }
  return FinishResolvedNames(libraries, context, result);
}

}  // namespace unmix

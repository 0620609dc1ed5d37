#include "core/analysis/study/study_compounds.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"

namespace unmix {

template <typename Archive>
void serialize(Archive& archive, Ion& ion) {
  archive(ion.mz, ion.height, ion.charge, ion.isotope, ion.annotation);
}

UNMIX_ARCHIVE_AS_BYTES(Qualifier);

// Without what it points to.
template <typename Archive>
void serialize(Archive& archive, RankedMatch& ranked) {
  Match& match = ranked.match;
  archive(ranked.ambiguous, match.similarity.score,
          match.similarity.matched_peaks, match.precursor_error_ppm,
          match.rt_error_seconds, match.isotope_score, match.score,
          match.evidence, match.fragment_tolerance_da, match.reverse_similarity,
          match.retention_index_error, match.probability, match.other_adduct);
}

template <typename Archive>
void serialize(Archive& archive, AreaRow& row) {
  archive(row.top_run, row.measurements, row.ion_areas, row.blank_ratio,
          row.qc_rsd);
}

// Without its raw signal, and its formulas, which come later.
template <typename Archive>
void serialize(Archive& archive, Compound& compound) {
  archive(compound.mz, compound.charge, compound.annotation, compound.polarity,
          compound.rt_seconds, compound.height, compound.area,
          compound.width_seconds, compound.signal_to_noise, compound.quality,
          compound.profile, compound.ions, compound.ms2, compound.no_spectrum,
          compound.candidates, compound.q_value, compound.targets,
          compound.area_row, compound.saturated, compound.shared_fragments,
          compound.precursor_purity, compound.retention_index,
          compound.quantifier_purity, compound.qualifiers);
}

namespace {

// What a match points to.
struct MatchPlace {
  size_t library = 0;
  size_t record = 0;

  UNMIX_ARCHIVED(library, record)
};

AreaRow AreaRowOf(const PolarityPlan& plan, const JointCompound& joint,
                  size_t runs, const Compound& compound) {
  AreaRow row;
  row.top_run = plan.runs[joint.top_run].run;
  row.measurements.resize(runs);
  row.ion_areas.resize(compound.ions.size());
  for (size_t s = 0; s < joint.measured_mz.size(); ++s) {
    const double mz = joint.measured_mz[s];
    const auto ion = std::ranges::find(compound.ions, mz, &Ion::mz);
    if (ion == compound.ions.end()) continue;
    std::vector<float>& areas = row.ion_areas[ion - compound.ions.begin()];
    areas.resize(runs);
    for (size_t r = 0; r < plan.runs.size(); ++r) {
      areas[plan.runs[r].run] = joint.measurements[s][r].area;
      if (mz == compound.mz)
        row.measurements[plan.runs[r].run] = joint.measurements[s][r];
    }
  }
  return row;
}

}  // namespace

void AddAreaRows(std::span<const UnmixedPolarity> polarities,
                 std::span<Compound> compounds, AreaTable& areas) {
  auto compound = compounds.begin();
  for (const UnmixedPolarity& polarity : polarities) {
    for (const JointCompound& joint : polarity.compounds) {
      compound->area_row = areas.rows.size();
      areas.AddRow(
          AreaRowOf(*polarity.plan, joint, areas.samples.size(), *compound++));
    }
  }
}

void KeepAreaRowsOf(std::span<Compound> compounds, AreaTable& areas) {
  std::vector<AreaRow> kept;
  for (Compound& compound : compounds) {
    kept.push_back(std::move(areas.rows[*compound.area_row]));
    compound.area_row = kept.size() - 1;
  }
  areas.rows = std::move(kept);
}

absl::Status AddRawSignalsOf(const PlannedRun& run,
                             const PickedAcquisition& scans,
                             const AreaTable& areas,
                             std::span<Compound> compounds,
                             const Context& context) {
  for (Compound& compound : compounds) {
    const AreaRow& row = areas.rows[*compound.area_row];
    if (compound.polarity != scans.polarity || row.top_run != run.run) continue;
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    AddRawSignal(scans,
                 row.measurements[run.run].rt_seconds - compound.rt_seconds,
                 compound);
  }
  return absl::OkStatus();
}

void StoreCompounds(const std::vector<Compound>& compounds,
                    const AreaTable& areas,
                    std::span<const Library* const> libraries,
                    PartWriter& writer) {
  std::vector<MatchPlace> places;
  for (const Compound& compound : compounds) {
    for (const auto& [match, ambiguous] : compound.candidates)
      places.push_back(
          {static_cast<size_t>(std::ranges::find(libraries, match.library) -
                               libraries.begin()),
           static_cast<size_t>(match.record -
                               match.library->records().data())});
  }
  writer.Add(compounds, places, areas.rows);
}

absl::StatusOr<std::vector<Compound>> LoadNamedCompounds(
    std::span<const Library* const> libraries, PartReader& reader,
    AreaTable& areas) {
  std::vector<Compound> compounds;
  std::vector<MatchPlace> places;
  UNMIX_RETURN_IF_ERROR(reader.Read(0, compounds, places, areas.rows));
  auto place = places.begin();
  for (Compound& compound : compounds) {
    for (auto& [match, ambiguous] : compound.candidates) {
      match.library = libraries[place->library];
      match.record = &match.library->records().at(place->record);
      ++place;
    }
  }
  return compounds;
}

}  // namespace unmix

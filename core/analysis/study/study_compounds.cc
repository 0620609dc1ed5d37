#include "core/analysis/study/study_compounds.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "core/base/status_macros.h"
#include "core/stats/quantile.h"

namespace unmix {

template <typename Archive>
void serialize(Archive& archive, Ion& ion) {
  archive(ion.mz, ion.height, ion.charge, ion.isotope, ion.annotation,
          ion.areas);
}

// Without what it points to.
template <typename Archive>
void serialize(Archive& archive, RankedMatch& ranked) {
  Match& match = ranked.match;
  archive(ranked.ambiguous, match.similarity.score,
          match.similarity.matched_peaks, match.precursor_error_ppm,
          match.rt_error_seconds, match.isotope_score, match.score,
          match.evidence, match.fragment_tolerance_da);
}

template <typename Archive>
void serialize(Archive& archive, AcrossRuns& across) {
  archive(across.top_run, across.measurements, across.blank_ratio,
          across.qc_rsd);
}

// Without its raw signal.
template <typename Archive>
void serialize(Archive& archive, Compound& compound) {
  archive(compound.mz, compound.charge, compound.annotation, compound.polarity,
          compound.rt_seconds, compound.height, compound.area,
          compound.width_seconds, compound.signal_to_noise, compound.quality,
          compound.profile, compound.ions, compound.ms2, compound.no_spectrum,
          compound.candidates, compound.q_value, compound.targets,
          compound.across);
}

namespace {

// What a match points to.
struct MatchPlace {
  size_t library = 0;
  size_t record = 0;
  std::string other_adduct;

  UNMIX_ARCHIVED(library, record, other_adduct)
};

double MeanOfAreas(const std::vector<double>& areas) {
  return MeanAndSdOf(areas).mean;
}

void AddQualityFigures(std::span<const StudyRun> runs, AcrossRuns& across) {
  // Beyond this it is of the blanks alone, and the figure stays a number.
  constexpr double kMaxBlankRatio = 1000;
  std::vector<double> blanks;
  std::vector<double> qcs;
  std::map<std::string, std::vector<double>> classes;
  for (size_t r = 0; r < runs.size(); ++r) {
    if (across.measurements[r].presence == Presence::kNotMeasured) continue;
    const SampleType type = runs[r].type;
    (type == SampleType::kBlank ? blanks
     : type == SampleType::kQc  ? qcs
                                : classes[runs[r].class_name])
        .push_back(across.measurements[r].area);
  }
  if (const auto [mean, sd] = MeanAndSdOf(qcs); qcs.size() > 1 && mean > 0)
    across.qc_rsd = sd / mean;
  if (blanks.empty() || (classes.empty() && qcs.empty())) return;
  // A compound of one class alone would be thinned out by a mean over all.
  double highest = classes.empty() ? MeanOfAreas(qcs) : 0;
  for (const auto& [name, areas] : classes)
    highest = std::max(highest, MeanOfAreas(areas));
  const double in_blanks = MeanOfAreas(blanks);
  across.blank_ratio =
      in_blanks == 0
          ? 0
          : in_blanks / std::max(highest, in_blanks / kMaxBlankRatio);
}

void AddMeasurementsOf(const PolarityPlan& plan, const JointCompound& joint,
                       size_t runs, Compound& compound) {
  AcrossRuns& across = compound.across.emplace();
  across.top_run = plan.runs[joint.top_run].run;
  across.measurements.resize(runs);
  const std::vector<IonSpecies>& species =
      plan.compounds[joint.compound].species;
  for (size_t s = 0; s < species.size(); ++s) {
    const double mz =
        plan.likeness.by_shape ? compound.mz : species[s].monoisotopic().mz;
    const auto ion = std::ranges::find(compound.ions, mz, &Ion::mz);
    if (ion == compound.ions.end()) continue;
    ion->areas.resize(runs);
    for (size_t r = 0; r < plan.runs.size(); ++r) {
      ion->areas[plan.runs[r].run] = joint.measurements[s][r].area;
      if (mz == compound.mz)
        across.measurements[plan.runs[r].run] = joint.measurements[s][r];
    }
  }
}

}  // namespace

void AddMeasurements(std::span<const UnmixedPolarity> polarities,
                     std::span<const StudyRun> runs,
                     std::span<Compound> compounds) {
  auto compound = compounds.begin();
  for (const UnmixedPolarity& polarity : polarities) {
    for (const JointCompound& joint : polarity.compounds) {
      AddMeasurementsOf(*polarity.plan, joint, runs.size(), *compound);
      AddQualityFigures(runs, *compound++->across);
    }
  }
}

absl::Status AddRawSignalsOf(const PlannedRun& run,
                             const PickedAcquisition& scans,
                             std::span<Compound> compounds,
                             const Context& context) {
  for (Compound& compound : compounds) {
    if (compound.polarity != scans.polarity ||
        compound.across->top_run != run.run)
      continue;
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    AddRawSignal(
        scans,
        compound.across->measurements[run.run].rt_seconds - compound.rt_seconds,
        compound);
  }
  return absl::OkStatus();
}

void StoreCompounds(const std::vector<Compound>& compounds,
                    std::span<const Library* const> libraries,
                    PartWriter& writer) {
  std::vector<MatchPlace> places;
  for (const Compound& compound : compounds) {
    for (const auto& [match, ambiguous] : compound.candidates)
      places.push_back(
          {static_cast<size_t>(std::ranges::find(libraries, match.library) -
                               libraries.begin()),
           static_cast<size_t>(match.record - match.library->records().data()),
           std::string(match.other_adduct)});
  }
  writer.Add(compounds, places);
}

absl::StatusOr<std::vector<Compound>> LoadNamedCompounds(
    std::span<const Library* const> libraries, PartReader& reader) {
  std::vector<Compound> compounds;
  std::vector<MatchPlace> places;
  UNMIX_RETURN_IF_ERROR(reader.Read(0, compounds, places));
  auto place = places.begin();
  for (Compound& compound : compounds) {
    for (auto& [match, ambiguous] : compound.candidates) {
      match.library = libraries[place->library];
      match.record = &match.library->records().at(place->record);
      for (const Adduct& adduct : CommonAdducts(compound.polarity)) {
        if (adduct.name == place->other_adduct)
          match.other_adduct = adduct.name;
      }
      ++place;
    }
  }
  return compounds;
}

}  // namespace unmix

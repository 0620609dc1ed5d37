#include "server/web/compound_data.h"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "proto/json.h"

namespace unmix::server {
namespace {

constexpr size_t kMaxOwnPeaks = 150;
constexpr size_t kMaxReferencePeaks = 50;
constexpr size_t kCompoundsPerPart = 100;

std::string PlainNameOf(const google::protobuf::EnumDescriptor* type,
                        int value) {
  return wire::PlainName(*type->FindValueByNumber(value));
}

template <typename Peaks>
JsonObject SpectrumObject(const Peaks& peaks) {
  double top = 0;
  for (const auto& peak : peaks) top = std::max<double>(top, peak.intensity);
  return {{"top", RoundedValue(top)},
          {"mz",
           ListOf(peaks, [](const auto& peak) { return RoundedMz(peak.mz); })},
          {"per_mille", ListOf(peaks, [&](const auto& peak) {
             return PerMille(peak.intensity, top);
           })}};
}

// The strongest peaks, and any that matched.
Spectrum Abridged(const Spectrum& peaks, size_t count,
                  const std::set<double>& matched) {
  const double least = LeastOfStrongest(peaks, count);
  Spectrum kept;
  for (const Peak& peak : peaks) {
    if (peak.intensity > least || matched.contains(peak.mz))
      kept.push_back(peak);
  }
  return kept;
}

JsonText TracesJson(const RawEics& eics) {
  const auto ion_json = [](const RawEics::Ion& ion) -> JsonText {
    const double top =
        ion.intensities.empty() ? 0 : std::ranges::max(ion.intensities);
    return ObjectOf(
        {{"mz", RoundedMz(ion.unmixed.mz)},
         {"height", RoundedValue(ion.unmixed.intensity)},
         {"top", RoundedValue(top)},
         {"per_mille", ListOf(ion.intensities, [&](float intensity) {
            return PerMille(intensity, top);
          })}});
  };
  return ObjectOf({{"seconds", ListOf(eics.seconds, RoundedSeconds)},
                   {"ions", ListOf(eics.ions, ion_json)}});
}

JsonText CandidateJson(const v1::Match& match, const Mirror& mirror) {
  std::set<double> matched;
  for (const PeakPair& pair : mirror.pairs) matched.insert(pair.reference_mz);
  JsonObject json = {
      {"name", match.name()},
      {"formula", match.formula()},
      {"inchikey", match.inchikey()},
      {"adduct", match.adduct()},
      {"accession", match.accession()},
      {"library", match.library()},
      {"evidence", PlainNameOf(v1::Evidence_descriptor(), match.evidence())},
      {"score", RoundedValue(match.score())},
      {"similarity", RoundedValue(match.similarity())},
      {"matched_peaks", match.matched_peaks()},
      {"precursor_error_ppm", ToDecimals(match.precursor_error_ppm(), 2)},
      {"ambiguous", match.ambiguous()},
      {"reference",
       SpectrumObject(Abridged(mirror.reference, kMaxReferencePeaks, matched))
           .Close()},
      {"measured_pairs", ListOf(mirror.pairs,
                                [](const PeakPair& pair) {
                                  return RoundedMz(pair.measured_mz);
                                })},
      {"reference_pairs", ListOf(mirror.pairs, [](const PeakPair& pair) {
         return RoundedMz(pair.reference_mz);
       })}};
  if (match.has_isotope_score())
    json.Add("isotope_score", RoundedValue(match.isotope_score()));
  if (match.has_rt_error_seconds())
    json.Add("rt_error_seconds", RoundedSeconds(match.rt_error_seconds()));
  return std::move(json).Close();
}

JsonText IonJson(const v1::Ion& ion) {
  return ObjectOf({{"mz", RoundedMz(ion.mz())},
                   {"height", RoundedValue(ion.height())},
                   {"charge", ion.charge()},
                   {"isotope", ion.isotope()},
                   {"annotation", ion.annotation()}});
}

JsonText DetailJson(const v1::Compound& compound,
                    const Pictures::OfCompound& pictures) {
  JsonObject json = {{"ions", ListOf(compound.ions(), IonJson)},
                     {"ms1_traces", TracesJson(pictures.raw.ms1)},
                     {"ms2_traces", TracesJson(pictures.raw.ms2)}};
  std::set<double> matched;
  std::vector<JsonText> candidates;
  for (int i = 0; i < compound.candidates_size(); ++i) {
    candidates.push_back(
        CandidateJson(compound.candidates(i), pictures.mirrors[i]));
    for (const PeakPair& pair : pictures.mirrors[i].pairs)
      matched.insert(pair.measured_mz);
  }
  json.Add("candidates", ListOf(candidates));
  Spectrum ms2;
  for (int i = 0; i < compound.ms2().mz_size(); ++i)
    ms2.push_back({compound.ms2().mz(i), compound.ms2().intensity(i)});
  json.Add("ms2", SpectrumObject(Abridged(ms2, kMaxOwnPeaks, matched)).Close());
  if (compound.no_spectrum() != v1::NO_SPECTRUM_UNSPECIFIED)
    json.Add("no_spectrum",
             PlainNameOf(v1::NoSpectrum_descriptor(), compound.no_spectrum()));
  if (const auto& spectrum = pictures.raw.spectrum) {
    JsonObject scan = SpectrumObject(spectrum->peaks);
    scan.Add("seconds", RoundedSeconds(spectrum->seconds));
    json.Add("raw_spectrum", std::move(scan).Close());
  }
  if (const auto& window = pictures.raw.window)
    json.Add("window",
             ListOf(std::array{window->low_mz, window->high_mz}, RoundedMz));
  if (compound.has_across_runs()) {
    const auto& measurements = compound.across_runs().measurements();
    json.Add("areas", ListOf(measurements, [](const v1::Measurement& one) {
               return RoundedValue(one.area());
             }));
    // A letter for each run, since there may be thousands.
    std::string presences;
    for (const v1::Measurement& one : measurements)
      presences +=
          PlainNameOf(v1::Presence_descriptor(), one.presence()).front();
    json.Add("presences", presences);
  }
  return std::move(json).Close();
}

JsonText AcrossRunsJson(const v1::AcrossRuns& across) {
  JsonObject json = {
      {"top_run", across.top_run()},
      {"present", std::ranges::count_if(across.measurements(),
                                        [](const v1::Measurement& one) {
                                          return one.area() > 0;
                                        })},
      {"in_blanks", across.in_blanks()}};
  if (across.has_blank_ratio())
    json.Add("blank_ratio", RoundedValue(across.blank_ratio()));
  if (across.has_qc_rsd()) json.Add("qc_rsd", RoundedValue(across.qc_rsd()));
  return std::move(json).Close();
}

JsonText RowJson(const v1::Compound& compound) {
  double highest = compound.height();
  for (const v1::Ion& ion : compound.ions())
    highest = std::max(highest, ion.height());
  JsonObject json = {
      {"id", compound.id()},
      {"mz", RoundedMz(compound.mz())},
      {"rt_seconds", RoundedSeconds(compound.rt_seconds())},
      {"height", RoundedValue(compound.height())},
      {"highest_ion", RoundedValue(highest)},
      {"area", RoundedValue(compound.area())},
      {"width_seconds", RoundedSeconds(compound.width_seconds())},
      {"signal_to_noise", RoundedValue(compound.signal_to_noise())},
      {"quality", RoundedValue(compound.quality())},
      {"annotation", compound.annotation()},
      {"polarity", PlainNameOf(v1::Polarity_descriptor(), compound.polarity())},
      {"targets", ListOf(compound.targets())},
      {"seconds", ListOf(compound.profile().seconds(), RoundedSeconds)},
      {"per_mille", ListOf(compound.profile().level(),
                           [](double level) { return PerMille(level, 1); })}};
  if (compound.has_match()) {
    const v1::Match& match = compound.match();
    json.Add("match", ObjectOf({{"name", match.name()},
                                {"formula", match.formula()},
                                {"inchikey", match.inchikey()},
                                {"score", RoundedValue(match.score())},
                                {"ambiguous", match.ambiguous()}}));
  }
  if (compound.has_across_runs())
    json.Add("across_runs", AcrossRunsJson(compound.across_runs()));
  // Unrounded, so that a filter cuts where the summary's count does.
  if (compound.has_q_value())
    json.Add("q_value", ToDigits(compound.q_value(), 17));
  return std::move(json).Close();
}

JsonText ChromatogramJson(const Chromatogram& chromatogram) {
  const Polarity polarity = chromatogram.polarity;
  return ObjectOf(
      {{"polarity", polarity == Polarity::kPositive   ? "positive"
                    : polarity == Polarity::kNegative ? "negative"
                                                      : "unspecified"},
       {"seconds", ListOf(chromatogram.seconds, RoundedSeconds)},
       {"total", ListOf(chromatogram.total, RoundedValue)},
       {"base_peak", ListOf(chromatogram.base_peak, RoundedValue)}});
}

}  // namespace

absl::Status AddCompoundData(const std::vector<v1::JobEvent>& events,
                             const Pictures& pictures, Context& context,
                             JsonObject& result,
                             std::vector<ReportPart>& parts) {
  std::vector<const v1::Compound*> compounds;
  for (const v1::JobEvent& event : events) {
    for (const v1::Compound& compound : event.compounds().compounds())
      compounds.push_back(&compound);
  }
  std::vector<JsonText> rows(compounds.size());
  const size_t first_part = parts.size();
  const size_t count =
      (compounds.size() + kCompoundsPerPart - 1) / kCompoundsPerPart;
  parts.resize(first_part + count);
  absl::Status status = context.ParallelFor(count, [&](size_t part) {
    std::vector<JsonText> details;
    for (size_t i = part * kCompoundsPerPart;
         i < std::min(compounds.size(), (part + 1) * kCompoundsPerPart); ++i) {
      rows[i] = RowJson(*compounds[i]);
      details.push_back(DetailJson(*compounds[i], pictures.compounds[i]));
    }
    parts[first_part + part] = {absl::StrCat("compounds-", part),
                                ListOf(details).text};
  });
  result.Add("run", ObjectOf({{"chromatograms", ListOf(pictures.chromatograms,
                                                       ChromatogramJson)},
                              {"compounds", ListOf(rows)},
                              {"compounds_per_part", kCompoundsPerPart}}));
  return status;
}

}  // namespace unmix::server

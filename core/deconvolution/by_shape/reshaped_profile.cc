#include "core/deconvolution/by_shape/reshaped_profile.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/functional/function_ref.h"

namespace unmix {
namespace {

// Of a curve with a top of about 1.
std::vector<ProfileSample> SamplesOf(absl::FunctionRef<double(double)> level_at,
                                     double start, double end, double width) {
  // It is followed at so many moments in a width, down to a share of its top,
  // and to within a share of its level.
  constexpr int kSamplesPerWidth = 4;
  constexpr double kLeastLevel = 0.002;
  constexpr double kRelativeSigma = 0.05;
  std::vector<ProfileSample> samples;
  for (int i = 0; i * width < kSamplesPerWidth * (end - start); ++i) {
    const double seconds = start + i * width / kSamplesPerWidth;
    if (const double level = level_at(seconds); level > kLeastLevel)
      samples.push_back(
          {seconds, level, 1 / std::pow(kRelativeSigma * level, 2)});
  }
  return samples;
}

}  // namespace

ElutionProfile CappedProfile(const ElutionProfile& profile, double level) {
  const double start = profile.start_seconds();
  const double end = profile.end_seconds();
  const double width = profile.nominal_width_seconds();
  const std::vector<ProfileSample> samples = SamplesOf(
      [&](double seconds) { return std::min(1.0, profile(seconds) / level); },
      start, end, width);
  return samples.empty() ? profile
                         : ElutionProfile::Through(
                               samples, profile.ApexSeconds(start, end), width);
}

ElutionProfile JoinedProfile(const ElutionProfile& host,
                             const ElutionProfile& piece, double share) {
  const double start = std::min(host.start_seconds(), piece.start_seconds());
  const double end = std::max(host.end_seconds(), piece.end_seconds());
  const double width =
      std::min(host.nominal_width_seconds(), piece.nominal_width_seconds());
  const double host_top = host(host.ApexSeconds(start, end));
  const double piece_top = piece(piece.ApexSeconds(start, end));
  std::vector<ProfileSample> samples = SamplesOf(
      [&](double seconds) {
        return host(seconds) / host_top + share * piece(seconds) / piece_top;
      },
      start, end, width);
  if (samples.empty()) return host;
  // What dips between the two is bridged, or the profile would end there.
  const auto apex =
      std::ranges::max_element(samples, {}, &ProfileSample::value);
  for (auto at = samples.begin(); at != apex; ++at)
    at[1].value = std::max(at[1].value, at->value);
  for (auto at = samples.end() - 1; at != apex; --at)
    at[-1].value = std::max(at[-1].value, at->value);
  return ElutionProfile::Through(samples, apex->seconds, width);
}

}  // namespace unmix

// Identification in a run that was not centroided.

#include <cmath>
#include <cstdint>
#include <map>
#include <vector>

#include "tests/core/analysis/identify/acquisitions.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

TEST(Acquisitions, ProfileScansAreCentroidedAlsoIfUnmarked) {
  std::vector<Scan> run = RecordPair();
  for (Scan& scan : run) {
    // On a grid of 4 ppm, for peaks with a standard deviation of 6 ppm.
    std::map<int64_t, double> samples;
    for (const Peak& peak : scan.peaks) {
      const double at = std::log(peak.mz) / 4e-6;
      for (int64_t i = std::llround(at) - 5; i <= std::llround(at) + 5; ++i)
        samples[i] +=
            peak.intensity * std::exp(-0.5 * std::pow((i - at) / 1.5, 2));
    }
    scan.peaks.clear();
    for (const auto& [i, intensity] : samples)
      scan.peaks.push_back({std::exp(4e-6 * i), intensity});
  }
  for (const bool marked : {true, false}) {
    for (Scan& scan : run) scan.profile = marked;
    const IdentifyResult result = Value(Unmix(run));
    ExpectPair(result, Scheme::kFixedWindows);
    EXPECT_THAT(result.warnings,
                Contains(HasSubstr("profile mode that were centroided")));
  }
}

}  // namespace
}  // namespace unmix::test

#include "core/run/centroiding.h"

#include "tests/core/support.h"

namespace unmix::test {
namespace {

TEST(Centroiding, PartsPeaksAtValleysAndGapsButNotAtRipples) {
  Spectrum samples;
  for (const double intensity : {0, 10, 50, 100, 90, 100, 50, 10, 40, 80, 40})
    samples.push_back(
        {100 + 0.01 * static_cast<double>(samples.size()), intensity});
  samples.insert(samples.end(), {{100.5, 60}, {100.51, 60}});
  const Spectrum centroids = PickCentroids(samples);
  ASSERT_EQ(centroids.size(), 3);
  EXPECT_NEAR(centroids[0].mz, 100.04, 1e-9);
  EXPECT_EQ(centroids[0].intensity, 100);
  EXPECT_NEAR(centroids[1].mz, 100.09, 1e-9);
  EXPECT_NEAR(centroids[2].mz, 100.505, 1e-9);
}

}  // namespace
}  // namespace unmix::test

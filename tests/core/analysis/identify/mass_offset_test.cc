// Identification in a run whose mass calibration is off.

#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::Contains;

TEST(Acquisitions, AFewStandardsShowTheMassOffsetByTheirSpectra) {
  std::vector<Analyte> analytes;
  std::vector<LibraryRecord> records;
  for (int i = 0; i < 4; ++i) {
    const Spectrum peaks = {{70.1 + i, 0.2}, {110.1 + i, 0.3}, {150.1, 0.1}};
    analytes.push_back(Eluting(8 + 8 * i, 360.2 + 40 * i, 1e6, peaks));
    records.push_back(Reference(absl::StrCat(i), analytes.back().mz, peaks));
  }
  const Library library("standards", records);
  for (const double offset_ppm : {0.0, -25.0}) {
    std::vector<Scan> run = Record(analytes);
    for (Scan& scan : run) {
      for (Peak& peak : scan.peaks) peak.mz += PpmToDa(offset_ppm, peak.mz);
    }
    const IdentifyResult result = UnmixAndName(run, library);
    EXPECT_EQ(result.counts.named, 4);
    EXPECT_THAT(result.warnings,
                Contains(testing::ContainsRegex(
                             "MS1 masses seem to be off by -2[4-6] ppm"))
                    .Times(offset_ppm == 0 ? 0 : 1));
  }
}

}  // namespace
}  // namespace unmix::test

// One pair of compounds, for the tests that record it in different ways.

#ifndef UNMIX_TESTS_CORE_ANALYSIS_IDENTIFY_ACQUISITIONS_H_
#define UNMIX_TESTS_CORE_ANALYSIS_IDENTIFY_ACQUISITIONS_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "tests/core/runs.h"

namespace unmix::test {

// Two compounds a second apart, in one window of the default instrument.
inline std::vector<Scan> RecordPair(
    const SimulatedInstrument& instrument = {}) {
  return Record({Eluting(20, 320.1, 2e6, {{91.054, 0.1}, {150.1, 0.2}}),
                 Eluting(21, 330.2, 5e5, {{120.08, 0.2}, {170.1, 0.1}})},
                instrument);
}

inline void ExpectPair(const IdentifyResult& result, Scheme scheme) {
  EXPECT_EQ(result.scheme, scheme);
  ASSERT_EQ(result.compounds.size(), 2);
  EXPECT_NEAR(result.compounds[0].mz, 320.1, 0.002);
  EXPECT_NEAR(result.compounds[1].mz, 330.2, 0.002);
  EXPECT_THAT(MainMasses(result.compounds[0].ms2),
              testing::ElementsAre(91, 150));
  EXPECT_THAT(MainMasses(result.compounds[1].ms2),
              testing::ElementsAre(120, 170));
}

template <typename Change>
std::vector<Scan> WithMs2(std::vector<Scan> run, Change change) {
  for (Scan& scan : run) {
    if (scan.ms_level == 2) change(scan);
  }
  return run;
}

// Each MS1 scan becomes two, of the ions below and above `mz`.
inline std::vector<Scan> InTwoRanges(std::vector<Scan> run, double mz) {
  for (size_t i = run.size(); i-- > 0;) {
    if (run[i].ms_level != 1) continue;
    Scan upper = run[i];
    *upper.seconds += 0.03;
    run[i].scan_range = {50, mz};
    upper.scan_range = {mz, 1000};
    for (Scan* scan : {&run[i], &upper})
      std::erase_if(scan->peaks, [&](const Peak& peak) {
        return !scan->scan_range->Contains(peak.mz);
      });
    run.push_back(std::move(upper));
  }
  return run;
}

inline const Compound& CompoundNear(const std::vector<Compound>& compounds,
                                    double mz) {
  static const auto* const kNone = new Compound();
  const auto found = std::ranges::find_if(compounds, [&](const Compound& one) {
    return std::abs(one.mz - mz) < 0.005;
  });
  EXPECT_TRUE(found != compounds.end()) << mz;
  return found == compounds.end() ? *kNone : *found;
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_ANALYSIS_IDENTIFY_ACQUISITIONS_H_

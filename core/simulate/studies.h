// Matrices of invented samples, with known answers.

#ifndef UNMIX_CORE_SIMULATE_STUDIES_H_
#define UNMIX_CORE_SIMULATE_STUDIES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/labels.h"
#include "core/base/table.h"

namespace unmix {

// Standard deviations. The first is 1% of a pattern's highest peak, and the
// second the noise level of Gu and Veselkov's synthetic data 1.
inline constexpr double kUsualNmrNoise = 0.01;
inline constexpr double kUsualBiclusterNoise = 0.25;

struct DosedSample {
  std::string name;
  double dose = 0;
  double hours = 0;
  // How far the toxin has changed the sample, from 0 to 1.
  double effect = 0;
};

struct NmrStudy {
  // Samples x ppm.
  Table matrix;
  std::vector<DosedSample> samples;
  // Two patterns of health, and two of an early and a late effect.
  Table spectra;
};

// After the hydrazine study of Du et al.: urine of controls and of three doses,
// at nine times over 150 hours. The two lower doses wear off.
NmrStudy SimulateNmrStudy(double noise, uint64_t seed);

struct BiclusterStudy {
  Table matrix;
  std::vector<BiclusterMembers> truth;
};

// After the synthetic data 1 of Gu and Veselkov: 50 x 250, shuffled, with three
// biclusters whose columns each have a value from 1 to 5. Two share some
// samples and features. The whole is raised so that no cell is negative.
BiclusterStudy SimulateBiclusters(double noise, uint64_t seed);

}  // namespace unmix

#endif  // UNMIX_CORE_SIMULATE_STUDIES_H_

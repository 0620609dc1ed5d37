#ifndef UNMIX_CORE_BASE_SEED_H_
#define UNMIX_CORE_BASE_SEED_H_

#include <cstdint>

namespace unmix {

// The seed of one task of a job, whichever thread runs it. This is SplitMix64,
// so that neighbouring seeds and tasks share nothing.
inline uint64_t SeedFor(uint64_t seed, uint64_t task) {
  uint64_t mixed = seed + (task + 1) * 0x9E3779B97F4A7C15;
  mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
  return mixed ^ (mixed >> 31);
}

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_SEED_H_

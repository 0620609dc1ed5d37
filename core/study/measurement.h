#ifndef UNMIX_CORE_STUDY_MEASUREMENT_H_
#define UNMIX_CORE_STUDY_MEASUREMENT_H_

#include <cstdint>

namespace unmix {

// What a run says of a compound.
enum class Presence : int32_t {
  // The run by itself shows it.
  kDetected,
  // It is too faint for that, but its EIC has signal where the other runs have
  // it.
  kFilled,
  // The run recorded its time and mass, and shows nothing of it.
  kAbsent,
  // The run did not record its time, mass or polarity.
  kNotMeasured,
};

struct Measurement {
  Presence presence = Presence::kNotMeasured;
  // All are zero unless it is present. The time is the run's own.
  float rt_seconds = 0;
  float height = 0;
  float area = 0;
  // For a filled cell, this says how sure it is.
  float signal_to_noise = 0;

  bool present() const {
    return presence == Presence::kDetected || presence == Presence::kFilled;
  }
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_MEASUREMENT_H_

// What the readers of spectra have in common.

#ifndef UNMIX_CORE_IO_SPECTRA_SPECTRUM_SET_H_
#define UNMIX_CORE_IO_SPECTRA_SPECTRUM_SET_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/table.h"

namespace unmix {

// A spectrum of at least two points.
struct ReadSpectrum {
  // Of its file or folder, and its name if that holds several.
  std::string path;
  std::string title;
  std::vector<double> axis;
  std::vector<double> values;
  // Each is empty if it is not stated.
  std::string x_unit;
  std::string y_unit;
  std::string nucleus;
  std::string pulse_program;
};

// Gathers the spectra of one upload. Its messages do not name the upload.
class SpectrumSet {
 public:
  absl::Status Add(ReadSpectrum spectrum);

  // One warning says `what`, and lists all its places.
  void Warn(const std::string& what, absl::string_view place);
  // Notes data that are no 1D spectrum. `why` is the error if nothing else is
  // found, and else a warning.
  void LeaveOut(const std::string& why, absl::string_view place);
  // The same for what deserves no warning beside a spectrum.
  void NoteRemedy(const std::string& why) { left_out_[why]; }

  absl::StatusOr<Table> Finish(std::vector<std::string>& warnings);

 private:
  std::vector<ReadSpectrum> spectra_;
  size_t most_points_ = 0;
  std::map<std::string, std::vector<std::string>> warned_;
  std::map<std::string, std::vector<std::string>> left_out_;
};

// Reasons for LeaveOut().
inline constexpr char kFidIsNoSpectrum[] =
    "An FID is not a spectrum. Transform and phase it in the spectrometer's "
    "software, and export the result";
inline constexpr char kOnlyOneDimension[] =
    "2D data are not read. Export their rows or a projection as 1D spectra";

// `count` points from `first` to `last`.
std::vector<double> EvenAxis(double first, double last, size_t count);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_SPECTRUM_SET_H_

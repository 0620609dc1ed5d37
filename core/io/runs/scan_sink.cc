#include "core/io/runs/scan_sink.h"

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/io/limits.h"

namespace unmix {

void ScanSink::Add(Scan scan) {
  ++scans_;
  with_mobility_ += static_cast<int64_t>(scan.ion_mobility);
  // A file may state the positions for the scans of one function only.
  scanning_quadrupole_ = scanning_quadrupole_ || scan.scanning_quadrupole;
  scan.scanning_quadrupole = scanning_quadrupole_;
  if (!std::ranges::is_sorted(scan.peaks, {}, &Peak::mz)) {
    SortByMz(scan.peaks);
    unsorted_ +=
        static_cast<int64_t>(!scan.ion_mobility && !scan.scanning_quadrupole);
  }
  on_scan_(std::move(scan));
}

std::vector<std::string> ScanSink::Warnings(absl::string_view name) const {
  std::vector<std::string> warnings;
  const auto warn_if = [&](bool applies, const auto&... text) {
    if (applies) warnings.push_back(absl::StrCat(name, ": ", text...));
  };
  warn_if(skipped > 0,
          "spectra that are neither MS1 nor MS2 were skipped: ", skipped, ".");
  warn_if(unsorted_ > 0,
          "scans whose peaks had to be sorted by m/z: ", unsorted_, ".");
  warn_if(
      with_mobility_ > 0,
      "scans with ion mobility, which the analyses sum over and do not use: ",
      with_mobility_, ".");
  warn_if(scanning_quadrupole_,
          "it has a scanning quadrupole (SONAR). The analyses sum over its "
          "positions, so fragments are parted by elution alone, as in an "
          "all-ion run.");
  warn_if(offsets_as_edges > 0,
          "scans whose window offsets were m/z values, and were taken as the "
          "window's edges: ",
          offsets_as_edges, ". A window table overrides that.");
  warn_if(indexed > 0 && indexed != scans_ + skipped, "its index lists ",
          indexed, " spectra, but it holds ", scans_ + skipped,
          ". All of those were read; programs that follow the index count "
          "otherwise.");
  warn_if(scans_ == 0 && chromatograms > 0,
          "it holds only chromatograms, as of SRM or UV detection, and no mass "
          "spectra. Give a run with full scans, or export the traces as a "
          "table for resolve or factorize.");
  warn_if(
      scans_ == 0 && chromatograms == 0,
      "it holds no MS1 or MS2 scans. Convert the run again, without filters.");
  return warnings;
}

absl::Status BadRunError(absl::string_view problem) {
  return MalformedFileError(absl::StrCat(problem, ". Convert the run again."));
}

absl::StatusOr<size_t> PeakCountOf(absl::string_view text) {
  size_t length = 0;
  if (absl::SimpleAtoi(text, &length) && length <= kMaxPeaksPerScan)
    return length;
  return BadRunError(absl::StrCat("the array length ", Quoted(text),
                                  " is not a count from 0 to ",
                                  kMaxPeaksPerScan));
}

}  // namespace unmix

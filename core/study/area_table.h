// The table of a study: what each of its runs holds of each compound.

#ifndef UNMIX_CORE_STUDY_AREA_TABLE_H_
#define UNMIX_CORE_STUDY_AREA_TABLE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/base/labels.h"
#include "core/study/measurement.h"

namespace unmix {

// The usual rule keeps what the samples have five times as much of.
inline constexpr double kBlankHeldRatio = 0.2;

// These take one area for each of `runs`, and NaN where none was measured. The
// first is the mean area in the blanks over that in the class of samples where
// it is highest, and the second the standard deviation in the QCs over their
// mean.
std::optional<double> BlankRatioOf(std::span<const StudySample> runs,
                                   std::span<const double> areas);
std::optional<double> QcRsdOf(std::span<const StudySample> runs,
                              std::span<const double> areas);

// The highest of the means over each class of samples. Absent without any.
std::optional<double> HighestClassMeanOf(std::span<const StudySample> runs,
                                         std::span<const double> values);

// Those of `values`, one for each run, that are known and of `type`.
std::vector<double> ValuesOfType(SampleType type,
                                 std::span<const StudySample> runs,
                                 std::span<const double> values);

// One compound in all runs. Its own figures are those of the top run.
struct AreaRow {
  // The index of the run in which it is highest.
  int top_run = 0;
  // Of the ion that heads the compound, one for each run.
  std::vector<Measurement> measurements;
  // By the compound's ion, then by run. Empty for an ion that is not measured
  // by itself, such as an isotope.
  std::vector<std::vector<float>> ion_areas;
  std::optional<double> blank_ratio;
  std::optional<double> qc_rsd;

  bool in_blanks() const { return blank_ratio >= kBlankHeldRatio; }
  // One for each run: 0 if it is absent, and NaN if it was not measured.
  std::vector<double> Areas() const;
  // Over the runs that detected it, each in its own time. Absent without any.
  std::optional<double> MedianSeconds() const;
};

// Numbers of cells, by Presence.
using PresenceCounts = std::array<int64_t, 4>;

struct AreaTable {
  // Sets the row's blank ratio and QC RSD from its measurements.
  void AddRow(AreaRow row);

  // Over the runs that were used.
  PresenceCounts CountsOf(const AreaRow& row) const;
  PresenceCounts CountsIn(size_t run) const;

  // In the class, or the QCs, where that is highest: the share of the runs that
  // detected it among those that recorded its time and mass.
  double DetectedShareOf(const AreaRow& row) const;
  int64_t CountInBlanks() const;
  // Absent if no row has a QC RSD.
  std::optional<double> MedianQcRsd() const;

  std::vector<StudySample> samples;
  std::vector<AreaRow> rows;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_AREA_TABLE_H_

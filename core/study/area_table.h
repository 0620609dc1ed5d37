// The table of a study: what each of its runs holds of each compound.

#ifndef UNMIX_CORE_STUDY_AREA_TABLE_H_
#define UNMIX_CORE_STUDY_AREA_TABLE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/base/labels.h"
#include "core/study/measurement.h"

namespace unmix {

// A column of the table.
struct StudySample {
  // That of the run's file without its extension, and unique in the study.
  std::string name;
  std::string class_name;
  SampleType type = SampleType::kSample;
  // If not, the run was left out, and none of its cells is measured.
  bool used = true;
};

// One compound in all runs. Its own figures are those of the top run.
struct AreaRow {
  // The index of the run in which it is highest.
  int top_run = 0;
  // Of the ion that heads the compound, one for each run.
  std::vector<Measurement> measurements;
  // By the compound's ion, then by run. Empty for an ion that is not measured
  // by itself, such as an isotope.
  std::vector<std::vector<float>> ion_areas;
  // The mean area in the blanks over that in the class of samples where it is
  // highest.
  std::optional<double> blank_ratio;
  // The standard deviation of the QCs' areas over their mean.
  std::optional<double> qc_rsd;

  bool in_blanks() const;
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

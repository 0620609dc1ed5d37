// What is known of the samples beforehand: their classes, doses and times.

#ifndef UNMIX_CORE_BASE_LABELS_H_
#define UNMIX_CORE_BASE_LABELS_H_

#include <compare>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace unmix {

// As the user wrote them. Empty where there is none.
struct SampleLabels {
  std::string class_name;
  std::string dose;
  std::string time;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 errs on every <=>.
  auto operator<=>(const SampleLabels&) const = default;
};

enum class SampleType { kSample, kBlank, kQc };

// One injection of a study: a column of its table.
struct StudySample {
  // That of the run's file without its extension, and unique in the study.
  std::string name;
  // Text that the sheet does not give is empty.
  std::string class_name;
  SampleType type = SampleType::kSample;
  std::string batch = {};
  std::optional<double> order = {};
  // Of the material that was extracted, in any unit. Over 0.
  std::optional<double> amount = {};
  // Who or what it was taken from.
  std::string subject = {};
  std::string dose = {};
  std::string time = {};
  // If not, the run was left out, and none of its cells is measured.
  bool used = true;

  SampleLabels labels() const { return {class_name, dose, time}; }
  bool operator==(const StudySample&) const = default;
};

// Whether a class is one of standards, as "STD_mix" or "Calibrator 3" are.
bool NamesStandards(absl::string_view class_name);

// Whether it is what others are compared with, as "Ctrl" or "wild type" are.
bool NamesControls(absl::string_view class_name);

// As in "Solvent blank", "pooled_QC" and "QC2".
SampleType TypeNamed(absl::string_view text);

// Gives "Ctrl" and "ctrl" the spelling that comes first, with a warning.
void JoinSpellings(const std::vector<std::string*>& labels,
                   absl::string_view place, std::vector<std::string>& warnings);

// The members of a bicluster.
struct BiclusterMembers {
  std::set<std::string> samples;
  std::set<std::string> features;
};

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_LABELS_H_

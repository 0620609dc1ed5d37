// What is known of the samples beforehand: their classes, doses and times.

#ifndef UNMIX_CORE_BASE_LABELS_H_
#define UNMIX_CORE_BASE_LABELS_H_

#include <compare>
#include <map>
#include <set>
#include <string>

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

struct SampleSheet {
  // What messages call it.
  std::string name;
  std::map<std::string, SampleLabels> by_sample;
};

// The members of a bicluster.
struct BiclusterMembers {
  std::set<std::string> samples;
  std::set<std::string> features;
};

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_LABELS_H_

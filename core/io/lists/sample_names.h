// One sample is named in many ways: by its raw file, its converted file, or
// neither.

#ifndef UNMIX_CORE_IO_LISTS_SAMPLE_NAMES_H_
#define UNMIX_CORE_IO_LISTS_SAMPLE_NAMES_H_

#include <map>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace unmix {

// What a study calls the run in this file: no folders, and no extension.
std::string StemOfRun(absl::string_view name);

// Finds samples by a name that a list has for them.
class SampleNames {
 public:
  explicit SampleNames(std::span<const std::string> samples);

  // The indices of those with that very name; or else with it but for folders
  // and known extensions; or else but for any extension and letter case.
  std::span<const size_t> Find(absl::string_view name) const;

 private:
  // For each of the three.
  std::vector<std::map<std::string, std::vector<size_t>>> by_key_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LISTS_SAMPLE_NAMES_H_

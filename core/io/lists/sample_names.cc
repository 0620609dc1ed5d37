#include "core/io/lists/sample_names.h"

#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"

namespace unmix {
namespace {

std::array<std::string, 3> KeysOfSample(absl::string_view name) {
  // Letters and digits. Vendors have many, and none is longer.
  constexpr size_t kMaxExtension = 6;
  const std::string stem = StemOfRun(name);
  std::string loose = absl::AsciiStrToLower(stem);
  if (const size_t dot = loose.rfind('.');
      dot != std::string::npos && dot > 0 &&
      loose.size() - dot - 1 <= kMaxExtension &&
      absl::ascii_isalpha(loose[dot + 1]) && stem == name)
    loose.resize(dot);
  return {std::string(name), stem, loose};
}

}  // namespace

std::string StemOfRun(absl::string_view name) {
  // Some vendors' raw data are a folder.
  name = absl::StripSuffix(absl::StripSuffix(name, "/"), "\\");
  name.remove_prefix(name.find_last_of("/\\") + 1);
  // A sheet is often that of the raw files. Other dots belong to the name, as
  // in "0.5mg".
  for (const absl::string_view extension :
       {".gz", ".mzML", ".mzXML", ".cdf", ".nc", ".raw", ".scan", ".wiff",
        ".wiff2", ".d", ".lcd", ".qgd", ".abf"}) {
    if (name.size() > extension.size() &&
        absl::EndsWithIgnoreCase(name, extension))
      name.remove_suffix(extension.size());
  }
  return std::string(name);
}

SampleNames::SampleNames(std::span<const std::string> samples) : by_key_(3) {
  for (size_t i = 0; i < samples.size(); ++i) {
    const auto keys = KeysOfSample(samples[i]);
    for (size_t k = 0; k < keys.size(); ++k) by_key_[k][keys[k]].push_back(i);
  }
}

std::span<const size_t> SampleNames::Find(absl::string_view name) const {
  const auto keys = KeysOfSample(name);
  for (size_t k = 0; k < keys.size(); ++k) {
    const auto found = by_key_[k].find(keys[k]);
    // "a.pos" is neither of "a.neg" and "a.mix".
    if (found != by_key_[k].end() &&
        (k + 1 < keys.size() || found->second.size() == 1))
      return found->second;
  }
  return {};
}

}  // namespace unmix

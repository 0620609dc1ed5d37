#include "core/io/exports/metaboanalyst_export.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "core/base/text.h"
#include "core/io/tables/csv_writer.h"

namespace unmix {
namespace {

// MetaboAnalyst refuses a table with other letters. Those that are not usual in
// the names of compounds become the codes of their bytes.
std::string InAscii(absl::string_view text) {
  const std::string spelled =
      absl::StrReplaceAll(OnOneLine(text), {{"α", "alpha"},
                                            {"β", "beta"},
                                            {"γ", "gamma"},
                                            {"δ", "delta"},
                                            {"Δ", "Delta"},
                                            {"ε", "epsilon"},
                                            {"ω", "omega"},
                                            {"µ", "u"},
                                            {"μ", "u"},
                                            {"±", "+/-"},
                                            {"′", "'"},
                                            {"’", "'"},
                                            {"–", "-"},
                                            {"−", "-"},
                                            {"ä", "ae"},
                                            {"ö", "oe"},
                                            {"ü", "ue"},
                                            {"é", "e"}});
  std::string ascii;
  for (const char c : spelled)
    ascii += absl::ascii_isascii(c)
                 ? std::string(1, c)
                 : absl::StrFormat("%02X", static_cast<unsigned char>(c));
  return ascii;
}

// It refuses a name that comes twice, too.
std::string Unused(absl::string_view text, std::set<std::string>& used) {
  std::string name = InAscii(text);
  while (!used.insert(name).second) absl::StrAppend(&name, "_", used.size());
  return name;
}

// One class that is too small fails the whole table, so it is left out if the
// rest will do.
std::vector<size_t> SamplesForMetaboAnalyst(const Comparison& comparison) {
  constexpr int kMinSamplesInClass = 3;
  const std::vector<StudySample>& all = comparison.table.samples;
  std::vector<size_t> samples;
  std::map<std::string, int> sizes;
  for (size_t s = 0; s < all.size(); ++s) {
    if (all[s].type != SampleType::kSample || !comparison.Counts(s)) continue;
    samples.push_back(s);
    if (!all[s].class_name.empty()) ++sizes[all[s].class_name];
  }
  std::erase_if(sizes, [](const std::pair<const std::string, int>& own) {
    return own.second < kMinSamplesInClass;
  });
  if (sizes.size() > 1)
    std::erase_if(samples,
                  [&](size_t s) { return !sizes.contains(all[s].class_name); });
  return samples;
}

}  // namespace

void WriteForMetaboAnalyst(const Comparison& comparison, std::ostream& out) {
  const std::vector<size_t> samples = SamplesForMetaboAnalyst(comparison);
  std::set<std::string> used;
  std::vector<std::string> cells = {"Sample"};
  std::vector<std::string> classes = {"Class"};
  for (const size_t s : samples) {
    const StudySample& sample = comparison.table.samples[s];
    cells.push_back(Unused(sample.name, used));
    classes.push_back(sample.class_name.empty() ? "sample"
                                                : InAscii(sample.class_name));
  }
  WriteRow(cells, ',', out);
  WriteRow(classes, ',', out);
  used.clear();
  for (const size_t i : comparison.tested) {
    cells = {Unused(comparison.table.features[i].label, used)};
    // It imputes an empty cell as lying under the row's least area.
    for (const size_t s : samples) {
      const double area = comparison.rows[i].corrected[s];
      cells.push_back(area > 0 ? NumberCell(area) : "");
    }
    WriteRow(cells, ',', out);
  }
}

}  // namespace unmix

#include "core/io/spectra/row_names.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/table.h"
#include "core/base/text.h"
#include "core/base/utf8.h"

namespace unmix {
namespace {

// Removes the digits at the start, and gives them without leading zeros.
absl::string_view TakeDigits(absl::string_view& text) {
  absl::string_view digits =
      text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  while (absl::ConsumePrefix(&digits, "0")) continue;
  return digits;
}

// A folder comes before those whose names only begin like it.
int RankOfLetter(char c) {
  return c == '/' ? -1 : static_cast<unsigned char>(absl::ascii_tolower(c));
}

}  // namespace

bool IsNaturallyBefore(absl::string_view a, absl::string_view b) {
  const bool is_before_as_bytes = a < b;
  while (!a.empty() && !b.empty()) {
    if (absl::ascii_isdigit(a[0]) && absl::ascii_isdigit(b[0])) {
      const absl::string_view of_a = TakeDigits(a);
      const absl::string_view of_b = TakeDigits(b);
      if (of_a.size() != of_b.size()) return of_a.size() < of_b.size();
      if (of_a != of_b) return of_a < of_b;
      continue;
    }
    if (RankOfLetter(a[0]) != RankOfLetter(b[0]))
      return RankOfLetter(a[0]) < RankOfLetter(b[0]);
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  return a.empty() && b.empty() ? is_before_as_bytes : a.empty();
}

std::string WithoutExtension(absl::string_view path) {
  absl::ConsumeSuffix(&path, ".gz");
  const size_t dot = path.find_last_of("./");
  // "sample.10" and "pH7.4" have none.
  const bool has_extension = dot != absl::string_view::npos && dot > 0 &&
                             path[dot] == '.' && dot + 1 < path.size() &&
                             absl::ascii_isalpha(path[dot + 1]);
  return std::string(has_extension ? path.substr(0, dot) : path);
}

std::vector<std::string> DistinctivePartsOf(
    const std::vector<std::string>& paths) {
  using Parts = std::span<const absl::string_view>;
  if (paths.empty()) return {};
  std::vector<std::vector<absl::string_view>> split;
  split.reserve(paths.size());
  for (const std::string& path : paths)
    split.push_back(absl::StrSplit(path, '/'));
  std::vector<Parts> kept(split.begin(), split.end());
  const bool is_one_path =
      std::ranges::count(paths, paths[0]) == std::ssize(paths);
  const auto all_share = [&](bool at_end) {
    return std::ranges::all_of(kept, [&](Parts parts) {
      return parts.size() > 1 && (at_end ? parts.back() == kept[0].back()
                                         : parts.front() == kept[0].front());
    });
  };
  // Of a single path, the last part that is no experiment's number stays.
  while (all_share(/*at_end=*/true) &&
         (!is_one_path || ParseNumber(kept[0].back()))) {
    for (Parts& parts : kept) parts = parts.first(parts.size() - 1);
  }
  while (all_share(/*at_end=*/false)) {
    for (Parts& parts : kept) parts = parts.subspan(1);
  }
  std::vector<std::string> names;
  names.reserve(paths.size());
  for (const Parts parts : kept) names.push_back(absl::StrJoin(parts, "/"));
  return names;
}

void MakeRowNamesUnique(std::vector<std::string>& names) {
  // Room for any number after a name.
  constexpr size_t kNumberBytes = 16;
  for (std::string& name : names)
    name =
        OnOneLine(ValidUtf8Prefix(name, Table::kMaxNameBytes - kNumberBytes));
  std::set<std::string> taken(names.begin(), names.end());
  std::map<std::string, int> uses;
  for (std::string& name : names) {
    int& use = uses[name];
    if (++use == 1) continue;
    while (!taken.insert(absl::StrCat(name, " (", use, ")")).second) ++use;
    absl::StrAppend(&name, " (", use, ")");
  }
}

}  // namespace unmix

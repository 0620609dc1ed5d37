#include "core/chem/formula.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

namespace unmix {
namespace {

// Removes the characters for which `wanted` holds from the start of `text`.
absl::string_view TakeWhile(absl::string_view& text,
                            bool (*wanted)(unsigned char)) {
  const absl::string_view taken =
      text.substr(0, std::ranges::find_if_not(text, wanted) - text.begin());
  text.remove_prefix(taken.size());
  return taken;
}

}  // namespace

std::optional<Formula> Formula::Parse(absl::string_view text) {
  // Far beyond any metabolite. They keep a damaged record from overflowing the
  // counts.
  constexpr size_t kMaxLength = 100;
  constexpr int kMaxCount = 9999;
  if (!text.empty() && text.front() == '[')
    text = text.substr(1, text.find(']') - 1);
  text = text.substr(0, text.find_last_not_of("+- ") + 1);
  if (text.empty() || text.size() > kMaxLength) return std::nullopt;
  Formula formula;
  while (!text.empty()) {
    const size_t letters =
        text.size() > 1 && absl::ascii_islower(text[1]) ? 2 : 1;
    const auto* element =
        std::ranges::find(kElements, text.substr(0, letters), &Element::symbol);
    text.remove_prefix(letters);
    const absl::string_view digits = TakeWhile(text, absl::ascii_isdigit);
    int count = 1;
    if (element == kElements.end() ||
        (!digits.empty() && !absl::SimpleAtoi(digits, &count)) ||
        count > kMaxCount)
      return std::nullopt;
    formula.counts_[element - kElements.begin()] += count;
  }
  return formula;
}

std::string Formula::ToString() const {
  std::vector<size_t> order;
  for (size_t i = 0; i < kElements.size(); ++i) {
    if (counts_[i] != 0) order.push_back(i);
  }
  // Carbon and then hydrogen lead, but only if there is carbon.
  std::ranges::sort(order, {}, [&](size_t i) {
    return std::pair(counts_[kCarbon] == 0 || (i != kCarbon && i != kHydrogen),
                     kElements[i].symbol);
  });
  std::string text;
  for (const size_t i : order) {
    absl::StrAppend(&text, kElements[i].symbol);
    if (counts_[i] != 1) absl::StrAppend(&text, counts_[i]);
  }
  return text;
}

int Formula::HalfRings() const {
  int half_rings = 2;
  for (size_t i = 0; i < kElements.size(); ++i)
    half_rings += counts_[i] * (kElements[i].valence - 2);
  return half_rings;
}

bool Formula::Contains(const Formula& part) const {
  return std::ranges::equal(counts_, part.counts_, std::greater_equal());
}

double Formula::MonoisotopicMass() const {
  double mass = 0;
  for (size_t i = 0; i < kElements.size(); ++i)
    mass += counts_[i] * kElements[i].mass;
  return mass;
}

std::array<double, 2> Formula::IsotopeRatios() const {
  double one = 0;
  double two = 0;
  for (size_t i = 0; i < kElements.size(); ++i) {
    if (counts_[i] == 0) continue;
    for (const auto& [shift_da, ratio] : kElements[i].isotopes) {
      if (std::abs(shift_da - 2) < 0.5) two += counts_[i] * ratio;
      if (std::abs(shift_da - 1) >= 0.5) continue;
      one += counts_[i] * ratio;
      // An atom cannot be both of a pair of heavy ones.
      two -= counts_[i] * ratio * ratio / 2;
    }
  }
  return {one, two + one * one / 2};
}

void Formula::Add(const Formula& other, int times) {
  for (size_t i = 0; i < kElements.size(); ++i)
    counts_[i] += times * other.counts_[i];
}

}  // namespace unmix

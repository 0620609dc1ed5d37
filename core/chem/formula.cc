#include "core/chem/formula.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"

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
    for (const auto& [shift_da, ratio] : kElements[i].isotopes) {
      if (std::lround(shift_da) == 2) two += counts_[i] * ratio;
      if (std::lround(shift_da) != 1) continue;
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

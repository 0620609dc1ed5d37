#include "core/chem/formula.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"

namespace unmix {
namespace {

struct Element {
  absl::string_view symbol;
  // In Da, of the most abundant isotope.
  double mass;
  // The abundances of the isotopes one and two neutrons heavier, over its own.
  double plus_one = 0;
  double plus_two = 0;
};

constexpr std::array<Element, 16> kElements = {{
    {"C", 12, 0.010816},
    {"H", 1.00782503, 0.000115},
    {"N", 14.00307401, 0.003653},
    {"O", 15.99491462, 0.000381, 0.002055},
    {"S", 31.97207117, 0.007896, 0.044742},
    {"P", 30.97376200},
    {"F", 18.99840316},
    {"Cl", 34.96885268, 0, 0.319958},
    {"Br", 78.9183376, 0, 0.972776},
    {"I", 126.9044719},
    {"Si", 27.97692653, 0.050801, 0.033527},
    {"Na", 22.98976928},
    {"K", 38.96370649, 0.000125, 0.072167},
    {"Li", 7.01600344},
    {"Ca", 39.96259086, 0, 0.006674},
    {"D", 2.01410178},
}};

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
  for (size_t i = 0; i < kElementCount; ++i)
    mass += counts_[i] * kElements[i].mass;
  return mass;
}

std::array<double, 2> Formula::IsotopeRatios() const {
  double one = 0;
  double two = 0;
  for (size_t i = 0; i < kElementCount; ++i) {
    const Element& element = kElements[i];
    one += counts_[i] * element.plus_one;
    // An atom cannot be both of a pair of heavy ones.
    two += counts_[i] *
           (element.plus_two - element.plus_one * element.plus_one / 2);
  }
  return {one, two + one * one / 2};
}

void Formula::Add(const Formula& other, int times) {
  for (size_t i = 0; i < kElementCount; ++i)
    counts_[i] += times * other.counts_[i];
}

}  // namespace unmix

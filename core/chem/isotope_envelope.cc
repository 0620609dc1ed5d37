#include "core/chem/isotope_envelope.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <utility>

namespace unmix {

namespace {

// `lines` convolved with the isotopes of one more atom, in order of mass.
std::vector<Isotope> WithAtom(const std::vector<Isotope>& lines,
                              const Element& element) {
  // Finer than any analyser, and far under any dynamic range.
  constexpr double kSameMassDa = 0.0005;
  constexpr double kNegligibleShare = 1e-6;
  std::vector<Isotope> all = lines;
  for (const Isotope& isotope : element.isotopes) {
    for (size_t i = 0; isotope.ratio > 0 && i < lines.size(); ++i)
      all.push_back({lines[i].shift_da + isotope.shift_da,
                     lines[i].ratio * isotope.ratio});
  }
  std::ranges::stable_sort(all, {}, &Isotope::shift_da);
  const double top = std::ranges::max(all, {}, &Isotope::ratio).ratio;
  std::vector<Isotope> merged;
  for (const auto& [shift_da, ratio] : all) {
    if (!merged.empty() && shift_da - merged.back().shift_da < kSameMassDa) {
      Isotope& sum = merged.back();
      sum.ratio += ratio / top;
      sum.shift_da += (shift_da - sum.shift_da) * ratio / top / sum.ratio;
    } else if (ratio > kNegligibleShare * top) {
      merged.push_back({shift_da, ratio / top});
    }
  }
  return merged;
}

}  // namespace

IsotopeEnvelope::IsotopeEnvelope(const Formula& formula) {
  // Of the tallest step. Weaker ones are seldom seen.
  constexpr double kLeastHeight = 1e-4;
  // Of a step's tallest line. A weaker one hardly moves its centroid.
  constexpr double kMinLineShare = 0.15;
  std::vector<Isotope> lines = {{0, 1}};
  for (size_t i = 0; i < kElements.size(); ++i) {
    for (int atom = 0; atom < formula.CountOf(i); ++atom)
      lines = WithAtom(lines, kElements[i]);
  }
  std::map<int, std::vector<Isotope>> by_neutrons;
  for (const Isotope& line : lines)
    by_neutrons[static_cast<int>(std::lround(line.shift_da))].push_back(line);
  std::map<int, Step> steps;
  double top = 0;
  for (auto& [neutrons, own] : by_neutrons) {
    Step& step = steps[neutrons];
    for (const Isotope& line : own) step.height += line.ratio;
    top = std::max(top, step.height);
    const double least =
        kMinLineShare * std::ranges::max(own, {}, &Isotope::ratio).ratio;
    std::erase_if(own, [&](const Isotope& line) { return line.ratio < least; });
    step.low_da = own.front().shift_da;
    step.high_da = own.back().shift_da;
  }
  for (auto& [neutrons, step] : steps) {
    step.height /= top;
    if (step.height < kLeastHeight) continue;
    if (steps_.empty()) first_ = neutrons;
    steps_.resize(neutrons - first_);
    steps_.push_back(step);
  }
}

}  // namespace unmix

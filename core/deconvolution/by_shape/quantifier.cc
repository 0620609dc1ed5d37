#include "core/deconvolution/by_shape/quantifier.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

namespace unmix {

double IonStanding::Interference() const {
  // Of a neighbour's part, which only the fit can take off. It is high, so that
  // an ion with more than a few percent of others is not the first choice.
  constexpr double kOthersShare = 0.4;
  // Of a background, which shows on both sides.
  constexpr double kBackgroundShare = 0.1;
  return std::hypot(kOthersShare * others, kBackgroundShare * background,
                    noise) /
         height;
}

double IonStanding::AreaError() const {
  // A top that was rebuilt is the last choice.
  constexpr double kSaturatedError = 0.5;
  return Interference() + (saturated ? kSaturatedError : 0);
}

IonStanding StandingIn(const Block& block, const Channel& channel,
                       const ChannelView& view, const ElutionProfile& shape,
                       double height) {
  IonStanding standing;
  double norm = 0;
  for (int t = 0; t < std::ssize(view.fitted); ++t) {
    const double level =
        shape(block.seconds[channel.first_scan + t] + channel.delay_seconds);
    if (level == 0) continue;
    const double background = view.background.empty() ? 0 : view.background[t];
    const double others =
        std::max(0.0, view.fitted[t] - background - height * level);
    norm += level * level;
    standing.height += level * (view.targets[t] - background - others);
    standing.others += level * others;
    standing.background += level * background;
    standing.saturated =
        standing.saturated || (2 * level > 1 && block.noise.saturation.Affects(
                                                    channel.intensities[t]));
  }
  for (double* figure :
       {&standing.height, &standing.others, &standing.background})
    *figure = norm > 0 ? *figure / norm : 0;
  standing.noise = std::hypot(block.noise.Sigma(standing.background),
                              channel.own_noise, block.noise.floor / 2);
  return standing;
}

std::vector<IonStanding> ChooseQuantifier(std::vector<IonStanding> ions) {
  constexpr size_t kCount = 3;
  // Injections repeat no better, so a smaller error is no reason to leave the
  // base peak. Nor is one that is only a little smaller.
  constexpr double kHarmlessError = 0.03;
  constexpr double kNearlyAsGood = 1.5;
  // A qualifier's ratio is usually allowed a fifth, and one that is less sure
  // than the second figure confirms nothing.
  constexpr double kHarmlessQualifierError = 0.06;
  constexpr double kMaxQualifierError = 0.3;
  // An isotope of a chosen ion says little that is new, and comes last.
  constexpr double kIsotopesDa = 2.5;
  std::ranges::stable_sort(ions, std::greater(), &IonStanding::height);
  std::vector<IonStanding> chosen;
  while (chosen.size() < kCount && !ions.empty()) {
    const auto isotopes = std::stable_partition(
        ions.begin(), ions.end(), [&](const IonStanding& ion) {
          return std::ranges::none_of(chosen, [&](const IonStanding& other) {
            return ion.mz > other.mz && ion.mz < other.mz + kIsotopesDa;
          });
        });
    const std::span among(ions.begin(),
                          isotopes == ions.begin() ? ions.end() : isotopes);
    const double limit = std::max(
        chosen.empty() ? kHarmlessError : kHarmlessQualifierError,
        kNearlyAsGood *
            std::ranges::min(among, {}, &IonStanding::AreaError).AreaError());
    const auto best = std::ranges::find_if(
        ions, [&](const IonStanding& ion) { return ion.AreaError() <= limit; });
    chosen.push_back(*best);
    ions.erase(best);
    std::erase_if(ions, [](const IonStanding& ion) {
      return ion.AreaError() > kMaxQualifierError;
    });
  }
  return chosen;
}

}  // namespace unmix

// Small GC-MS runs, from an instrument whose faults a test chooses.

#ifndef UNMIX_TESTS_CORE_GC_RUNS_H_
#define UNMIX_TESTS_CORE_GC_RUNS_H_

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <random>
#include <utility>
#include <vector>

#include "core/analysis/resolve/resolve.h"
#include "tests/core/runs.h"

namespace unmix::test {

struct Volatile {
  double LevelAt(double at) const {
    const double sigmas =
        (at - seconds) / (at < seconds ? front_sigma : tail_sigma);
    return height * std::exp(-0.5 * sigmas * sigmas);
  }
  // Of an ion whose share is 1.
  double area() const {
    return height * (front_sigma + tail_sigma) *
           std::sqrt(std::numbers::pi / 2);
  }

  double seconds = 0;
  double height = 0;
  // As shares of the height.
  Spectrum ions;
  double front_sigma = 0.7;
  double tail_sigma = 0.8;
};

struct Quadrupole {
  double seconds = 60;
  double cycle_seconds = 0.2;
  double skew_seconds_per_da = 0;
  double ceiling = 1e12;
  // Where it records an ion.
  std::function<double(double mz)> axis = [](double mz) {
    return std::round(mz) + 0.1;
  };
  // By how much that scatters from scan to scan.
  double scatter_da = 0.05;
  // If given, the masses that SIM follows at a time, on some background.
  std::function<std::vector<double>(double seconds)> selected = nullptr;
  uint64_t seed = 1;
};

// Forty ions from `low_mz` on, each with its isotope, and a base peak of 1.
inline Spectrum FragmentsOf(uint64_t compound, int low_mz = 41) {
  std::mt19937_64 random(compound);
  std::map<int, double> shares;
  for (int i = 0; i < 40; ++i) {
    const int mz = low_mz + 2 * static_cast<int>(random() % 130);
    const double share = i == 0 ? 1 : 0.8 * std::pow(0.9, i);
    if (shares.contains(mz) || shares.contains(mz + 1)) continue;
    shares[mz] = share;
    shares[mz + 1] = 0.0007 * mz * share;
  }
  Spectrum ions;
  for (const auto& [mz, share] : shares) ions.push_back({mz * 1.0002, share});
  return ions;
}

inline std::vector<Scan> RecordGc(const std::vector<Volatile>& compounds,
                                  const Quadrupole& instrument = {}) {
  constexpr double kFloor = 150;
  std::mt19937_64 random(instrument.seed);
  std::normal_distribution<double> normal;
  std::vector<Scan> scans;
  for (int i = 0; i * instrument.cycle_seconds < instrument.seconds; ++i) {
    const double seconds = i * instrument.cycle_seconds;
    std::map<double, double> levels;
    for (const Volatile& compound : compounds) {
      for (const auto& [mz, share] : compound.ions)
        levels[instrument.axis(mz)] +=
            share * compound.LevelAt(seconds + instrument.skew_seconds_per_da *
                                                   (mz - 150));
    }
    if (instrument.selected) {
      const std::map<double, double> all = std::exchange(levels, {});
      for (const double mz : instrument.selected(seconds)) {
        const double at = instrument.axis(mz);
        levels[at] = 1000 + (all.contains(at) ? all.at(at) : 0);
      }
    }
    Scan& scan = scans.emplace_back();
    scan.seconds = seconds;
    for (const auto& [mz, level] : levels) {
      const double sigma =
          std::sqrt(50 * 50 + 15 * level + std::pow(0.02 * level, 2));
      if (const double seen = level + sigma * normal(random); seen > kFloor)
        scan.peaks.push_back({mz + instrument.scatter_da * normal(random),
                              std::min(seen, instrument.ceiling)});
    }
  }
  return scans;
}

// Compounds 101 and on, well apart and none between 20 and 40 seconds.
inline std::vector<Volatile> AmongOthers(std::vector<Volatile> compounds,
                                         int low_mz = 41) {
  uint64_t number = 100;
  for (const double seconds : {5, 10, 15, 45, 50, 55})
    compounds.push_back({seconds, 5e5, FragmentsOf(++number, low_mz)});
  return compounds;
}

inline ResolveResult ResolveGc(std::vector<Scan> scans,
                               const ResolveOptions& options = {},
                               const Library* library = nullptr) {
  Context context;
  return Value(Resolve(Run(std::move(scans)),
                       {&library, library == nullptr ? 0U : 1U}, options,
                       context));
}

// Those that AmongOthers() leaves room for.
inline std::vector<Compound> InTheMiddle(std::vector<Compound> compounds) {
  std::erase_if(compounds, [](const Compound& compound) {
    return compound.rt_seconds < 19 || compound.rt_seconds > 41;
  });
  return compounds;
}

// The cosine of the roots of the intensities, at nominal masses.
inline double LikenessOf(const Compound& compound, const Spectrum& truth) {
  std::map<int64_t, std::pair<double, double>> both;
  for (const Ion& ion : compound.ions)
    both[std::lround(ion.mz)].first += ion.height;
  for (const Peak& ion : truth)
    both[std::lround(ion.mz)].second += ion.intensity;
  double cross = 0;
  double found = 0;
  double planted = 0;
  for (const auto& [mz, heights] : both) {
    cross += std::sqrt(heights.first * heights.second);
    found += heights.first;
    planted += heights.second;
  }
  return cross / std::sqrt(found * planted);
}

// What is planted of the ion at a nominal mass.
inline double ShareAt(const Spectrum& ions, double mz) {
  double share = 0;
  for (const Peak& ion : ions)
    share += std::abs(ion.mz - mz) < 0.5 ? ion.intensity : 0;
  return share;
}

inline LibraryRecord GcRecord(const std::string& name, const Spectrum& ions,
                              float index = 0) {
  LibraryRecord record;
  record.name = name;
  record.peaks = ions;
  record.retention_indices.any = index;
  return record;
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_GC_RUNS_H_

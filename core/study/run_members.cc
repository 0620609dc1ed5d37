#include "core/study/run_members.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "absl/container/flat_hash_map.h"
#include "core/base/status_macros.h"

namespace unmix {

namespace {

// Whether the run has scans across the top of a peak.
bool HasRecorded(const StoredAcquisition& stored, const ScanSeries& ms1,
                 double mz, double seconds, double fwhm_seconds) {
  // An apex so far beyond the run's end still leaves over 80% of its height in
  // it.
  constexpr double kBeyondWidths = 0.25;
  const auto [first, end] =
      ms1.ScansBetween(seconds - fwhm_seconds, seconds + fwhm_seconds);
  return first < end && mz >= stored.low_mz && mz <= stored.high_mz &&
         seconds >= stored.first_seconds - kBeyondWidths * fwhm_seconds &&
         seconds <= stored.last_seconds + kBeyondWidths * fwhm_seconds;
}

}  // namespace

absl::StatusOr<RunMembers> RunMembers::Load(
    const PlannedRun& run, const SegmentPlan& segment, const StudyFiles& files,
    double from_seconds, double to_seconds, PartReader& reader) {
  std::vector<Detection> detections;
  UNMIX_RETURN_IF_ERROR(
      PartReader(files.plan).Read(run.detections, detections));
  absl::flat_hash_map<size_t, size_t> member_of;
  for (size_t member = 0; member < segment.members.size(); ++member)
    member_of[segment.members[member]] = member;
  const TimeWarp& warp = run.alignment.warp;
  UNMIX_ASSIGN_OR_RETURN(
      std::vector<StoredCompound> loaded,
      LoadCompounds(run.stored, warp.FromReference(from_seconds),
                    warp.FromReference(to_seconds), reader));
  RunMembers members;
  for (StoredCompound& compound : loaded) {
    const auto index = static_cast<int>(compound.group);
    const std::span<const Detection> own(
        std::ranges::lower_bound(detections, index, {}, &Detection::own),
        std::ranges::upper_bound(detections, index, {}, &Detection::own));
    for (const Detection& detection : own) {
      if (const auto member = member_of.find(detection.compound);
          member != member_of.end())
        members.found.push_back(
            {member->second, detection, members.compounds.size()});
    }
    (own.empty() ? members.interferences : members.compounds)
        .push_back(std::move(compound));
  }
  std::ranges::sort(members.found, {}, [](const Found& one) {
    return std::pair(one.member, one.detection.species);
  });
  return members;
}

const RunMembers::Found* RunMembers::Find(size_t member, int species) const {
  const auto key_of = [](const Found& one) {
    return std::pair(one.member, one.detection.species);
  };
  const auto at =
      std::ranges::lower_bound(found, std::pair(member, species), {}, key_of);
  return at != found.end() && key_of(*at) == std::pair(member, species)
             ? &*at
             : nullptr;
}

UsualPeaks::UsualPeaks(
    const PolarityPlan& plan, const SegmentPlan& segment,
    absl::FunctionRef<bool(const ElutionPeak&, const ElutionPeak&)> may_merge)
    : plan_(plan), segment_(segment), members_(segment.members.size()) {
  for (size_t i = 0; i < members_.size(); ++i) {
    const ElutionPeak& peak = CompoundOf(i).main_peak();
    members_[i].gaussian = ElutionProfile(0, peak.fwhm_seconds);
    for (size_t j = 0; j < members_.size(); ++j) {
      if (j != i && may_merge(peak, CompoundOf(j).main_peak()))
        members_[i].isomers.push_back({j});
    }
  }
}

void UsualPeaks::Add(const PlannedRun& run, const RunMembers& members) {
  for (const RunMembers::Found& one : members.found) {
    if (one.detection.species != 0) continue;
    Member& member = members_[one.member];
    ++member.runs;
    for (Isomer& isomer : member.isomers)
      isomer.runs_with_both +=
          static_cast<int>(members.Find(isomer.member, 0) != nullptr);
    if (!one.detection.leading) continue;
    const StoredCompound& compound = members.compounds[one.compound];
    const double width = compound.width_seconds / run.alignment.width_ratio;
    member.shapes.emplace(
        std::ranges::upper_bound(member.shapes, width, {},
                                 [](const auto& shape) { return shape.first; }),
        width, compound.shape.Stretched(1 / run.alignment.width_ratio));
  }
}

const ElutionProfile& UsualPeaks::ShapeOf(size_t member) const {
  // Overloaded and merged peaks are all too wide, so one under the median is
  // taken.
  constexpr size_t kDivisor = 3;
  const Member& one = members_[member];
  return one.shapes.empty() ? one.gaussian
                            : one.shapes[one.shapes.size() / kDivisor].second;
}

bool UsualPeaks::MayBeMerged(size_t member, const RunMembers& members) const {
  // The two must be apart in one of so many runs that have this one. A rarer
  // neighbour may be a ripple on its flank.
  constexpr int kRunsPerResolved = 4;
  return std::ranges::any_of(
      members_[member].isomers, [&](const Isomer& isomer) {
        return kRunsPerResolved * isomer.runs_with_both >=
                   std::max(1, members_[member].runs) &&
               members.Find(isomer.member, 0) == nullptr;
      });
}

std::vector<ExpectedPeak> UsualPeaks::ExpectedIn(
    const PlannedRun& run, const ScanSeries& ms1,
    const RunMembers& members) const {
  // The standard deviation of an apex that is sought, as divisors of its width.
  // It is how the run and the compound scatter, but never so small that the
  // apex cannot move, nor so large that three of them reach beyond one width.
  constexpr int kTightestDivisor = 12;
  constexpr int kLoosestDivisor = 3;
  std::vector<ExpectedPeak> expected;
  for (size_t member = 0; member < members_.size(); ++member) {
    const StudyCompound& compound = CompoundOf(member);
    const ElutionProfile shape =
        ShapeOf(member).Stretched(run.alignment.width_ratio);
    const double width = shape.nominal_width_seconds();
    const double seconds =
        run.alignment.warp.FromReference(compound.main_peak().apex_seconds);
    expected.push_back(
        {shape,
         {seconds, 0},
         std::clamp(
             std::max(run.alignment.scatter_seconds, compound.scatter_seconds),
             width / kTightestDivisor, width / kLoosestDivisor),
         // A neighbour outside the segment still reaches into it.
         segment_.first + member >= segment_.end ||
             HasRecorded(run.stored, ms1, compound.main_peak().mz, seconds,
                         width)});
  }
  for (const RunMembers::Found& one : members.found) {
    ExpectedPeak& peak = expected[one.member];
    if (peak.start.amount > 0) continue;
    peak.start.amount = one.detection.amount;
    peak.recorded = true;
    // Without the main ion, the run may have put a lesser one with a stranger.
    if (one.detection.species != 0 || MayBeMerged(one.member, members))
      continue;
    peak.shape = members.compounds[one.compound].shape;
    peak.start.seconds = members.compounds[one.compound].apex_seconds;
    peak.sigma_seconds = 0;
  }
  return expected;
}

}  // namespace unmix

// Retention indices: times in a run, and records in a library, on the scale of
// a ladder of markers.

#ifndef UNMIX_CORE_ANNOTATION_RETENTION_INDEX_H_
#define UNMIX_CORE_ANNOTATION_RETENTION_INDEX_H_

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace unmix {

// As NIST classes them. Semi-standard non-polar is 5% phenyl, such as DB-5.
enum class ColumnPhase { kSemiStandardNonpolar, kStandardNonpolar, kPolar };

// What a library gives for one record. Zero stands for none.
struct LibraryIndices {
  // The two non-polar phases stand in for each other.
  std::optional<double> On(ColumnPhase phase) const;

  // Of a library that does not say on which phase.
  float any = 0;
  // By ColumnPhase.
  std::array<float, 3> by_phase = {};
};

enum class LadderKind { kAlkanes, kFames };

struct RetentionMarker {
  // That of the n-alkane, or the saturated fatty acid's methyl ester, with so
  // many carbons: the Kovats index, or for a FAME Fiehn's.
  static RetentionMarker OfLadder(LadderKind kind, int carbons, double seconds);

  std::string name;
  double index = 0;
  double seconds = 0;
  // If it was found in a run: whether its molecular ion gave its number. If
  // not, that was counted on from its neighbours.
  std::optional<bool> has_molecular_ion = std::nullopt;
};

// Straight between the markers, after van den Dool and Kratz, and on beyond
// them for two more intervals. `markers` ascend in both index and time, and
// with fewer than two there is no index.
std::optional<double> RetentionIndexAt(
    const std::vector<RetentionMarker>& markers, double seconds);

// An index of either scale on that of the alkanes. Fiehn's, which is in the
// hundred thousands, is converted as for a 5% phenyl column.
double AsKovatsIndex(double index);

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_RETENTION_INDEX_H_

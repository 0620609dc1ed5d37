// A run may cut a distorted peak in pieces, or give its tail to a small
// compound there. Across the runs, these have the ions of a taller neighbour.

#ifndef UNMIX_CORE_STUDY_BY_SHAPE_COPIED_IONS_H_
#define UNMIX_CORE_STUDY_BY_SHAPE_COPIED_IONS_H_

#include <span>

#include "core/study/segment_model.h"

namespace unmix {

// What the runs show of a component.
struct ComponentEvidence {
  // Of its best ion; see IonStanding.
  double purity = 1;
  // The runs that show its compound by themselves.
  int detections = 0;
  // Set by WithdrawCopiedIons().
  bool held_copy = false;
};

// Takes from each component that has no ion of its own those that are a copy of
// a neighbour's spectrum. `evidence` is by component. Returns whether there
// were any.
bool WithdrawCopiedIons(std::span<ComponentEvidence> evidence,
                        SegmentModel& model);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_BY_SHAPE_COPIED_IONS_H_

// Ion families across runs. One run may leave a fragment in doubt whose amounts
// follow its parent's through a whole study.

#ifndef UNMIX_CORE_STUDY_CORRESPONDENCE_FAMILIES_H_
#define UNMIX_CORE_STUDY_CORRESPONDENCE_FAMILIES_H_

#include <vector>

#include "core/study/correspondence/correspondence.h"

namespace unmix {

// `hosts` has, for each of `groups`, that of an ion whose adduct or fragment it
// is, or -1. This gives a host to each that has none, if it elutes with a
// taller one in every run and follows its amounts better than unrelated ions
// do.
void JoinCovaryingIons(const std::vector<FeatureGroup>& groups,
                       std::vector<int>& hosts);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CORRESPONDENCE_FAMILIES_H_

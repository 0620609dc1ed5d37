// core/annotation/standards: a laboratory's standards and the rows of a result
// come in, and the rows go out with the standards' names.
//
// standard.h says which rows have a standard's ion, and elution_order.h which
// of those is its peak. This file weighs that against the libraries' names.

#ifndef UNMIX_CORE_ANNOTATION_STANDARDS_STANDARDS_H_
#define UNMIX_CORE_ANNOTATION_STANDARDS_STANDARDS_H_

#include <span>
#include <string>
#include <vector>

#include "core/annotation/compound.h"
#include "core/annotation/standards/standard.h"

namespace unmix {

struct StandardsReport {
  // The names of those in the list that name no row.
  std::vector<std::string> missing;
  std::vector<std::string> warnings;
};

// Names the rows of one result after the standards of `list`, which may be
// null, and after those that an earlier job marked in the libraries. No row is
// added, dropped or measured anew. The matches point into both.
//
// Each polarity's own offset replaces that of `tolerances`.
StandardsReport NameStandards(const StandardList* list,
                              std::span<const Library* const> libraries,
                              const StandardTolerances& tolerances,
                              std::span<Compound> compounds);

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_STANDARDS_STANDARDS_H_

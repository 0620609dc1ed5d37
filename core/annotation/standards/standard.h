// One of a laboratory's standards, and whether a row can be its peak.

#ifndef UNMIX_CORE_ANNOTATION_STANDARDS_STANDARD_H_
#define UNMIX_CORE_ANNOTATION_STANDARDS_STANDARD_H_

#include <optional>
#include <string>

#include "core/annotation/compound.h"
#include "core/annotation/library.h"
#include "core/peaks/eics/mass_tolerance.h"

namespace unmix {

// A table of standards. Its records have no peaks.
struct StandardList {
  Library library;
  // If set, the records' times are the table's numbers, which may be minutes.
  bool times_lack_unit = false;
};

struct StandardTolerances {
  MassTolerance mass;
  // Of the measured masses.
  double offset_ppm = 0;
  double seconds = 0;
  // On the scale of the alkanes.
  double retention_index = 0;
  // If so, a standard's m/z is any strong ion's, and its formula is not used.
  bool electron_impact = false;
};

// Without what a mass spectrum cannot tell, so that "L-Glutamic acid" is the
// same as "glutamate".
std::string PlainName(const std::string& name);

// By their InChIKeys, or else by their plain names.
bool IsStandardOf(const LibraryRecord& standard, const LibraryRecord& record);

// The place of the standard's compound among the row's candidates by spectrum.
std::optional<size_t> SpectrumOf(const LibraryRecord& standard,
                                 const Compound& row);

// The standard as a name of `row`, if the row has its ion, at whatever time.
// For electron impact its spectrum will do instead.
std::optional<Match> MatchByIon(const Library& list,
                                const LibraryRecord& standard,
                                const Compound& row,
                                const StandardTolerances& tolerances);

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_STANDARDS_STANDARD_H_

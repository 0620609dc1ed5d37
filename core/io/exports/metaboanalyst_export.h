#ifndef UNMIX_CORE_IO_EXPORTS_METABOANALYST_EXPORT_H_
#define UNMIX_CORE_IO_EXPORTS_METABOANALYST_EXPORT_H_

#include <ostream>

#include "core/comparison/comparison.h"

namespace unmix {

// The tested rows' corrected areas, with the samples in columns and their
// classes in the second row. Blanks, QCs and standards are left out, since they
// would be tested as classes.
void WriteForMetaboAnalyst(const Comparison& comparison, std::ostream& out);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_METABOANALYST_EXPORT_H_

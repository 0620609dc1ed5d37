// Writes spectra as MGF, for GNPS and SIRIUS.

#ifndef UNMIX_CORE_IO_LIBRARIES_MGF_WRITER_H_
#define UNMIX_CORE_IO_LIBRARIES_MGF_WRITER_H_

#include <ostream>

#include "core/annotation/library.h"

namespace unmix {

// What an MGF block says besides its record.
struct MgfFeature {
  // GNPS finds a feature by its scan number, and SIRIUS joins consecutive
  // blocks of one.
  int id = 0;
  int ms_level = 2;
  // Without sign.
  int charge = 1;
};

// The record must have a precursor. Its formula is not written, since SIRIUS
// would then consider no other. An unknown polarity is written as positive.
void WriteMgfBlock(const LibraryRecord& record, const MgfFeature& feature,
                   std::ostream& out);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LIBRARIES_MGF_WRITER_H_

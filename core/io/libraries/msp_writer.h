#ifndef UNMIX_CORE_IO_LIBRARIES_MSP_WRITER_H_
#define UNMIX_CORE_IO_LIBRARIES_MSP_WRITER_H_

#include <ostream>

#include "core/annotation/library.h"

namespace unmix {

// Writes one MSP record and the blank line after it. Empty fields are left out.
void WriteMspRecord(const LibraryRecord& record, std::ostream& out);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LIBRARIES_MSP_WRITER_H_

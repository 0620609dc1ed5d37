#ifndef UNMIX_CORE_IO_LIBRARIES_MSP_WRITER_H_
#define UNMIX_CORE_IO_LIBRARIES_MSP_WRITER_H_

#include <ostream>
#include <set>
#include <string>

#include "core/annotation/library.h"

namespace unmix {

// Writes the records of one file, as MS-DIAL and matchms read them.
class MspWriter {
 public:
  void Write(const LibraryRecord& record, std::ostream& out);

 private:
  // matchms ends a record only at its last peak, so the fields of one without
  // peaks would pass to the next. That one gets these keys too, even if it has
  // nothing to say under them.
  std::set<std::string> open_keys_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LIBRARIES_MSP_WRITER_H_

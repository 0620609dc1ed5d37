// A laboratory's table of standards. docs/formats.md lists its columns.

#ifndef UNMIX_CORE_IO_LIBRARIES_STANDARDS_READER_H_
#define UNMIX_CORE_IO_LIBRARIES_STANDARDS_READER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/annotation/standards/standard.h"
#include "core/base/context.h"
#include "core/io/input_file.h"

namespace unmix {

absl::StatusOr<StandardList> ReadStandards(const InputFile& file,
                                           Context& context,
                                           std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LIBRARIES_STANDARDS_READER_H_

#ifndef UNMIX_CORE_IO_MZML_READER_H_
#define UNMIX_CORE_IO_MZML_READER_H_

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/ms/scan.h"

namespace unmix {

// Streams the MS1 and MS2 scans of an mzML 1.1 file to `on_scan`, in the file's
// order, holding one at a time. Returns warnings about what was skipped or
// repaired. The index is not used.
//
// A truncated file is an error, which shows only at its end: do not act on the
// scans before this returns.
absl::StatusOr<std::vector<std::string>> ReadMzml(
    const InputFile& file, Context& context,
    absl::FunctionRef<void(Scan)> on_scan);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_MZML_READER_H_

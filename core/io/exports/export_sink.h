// core/io/exports: a result comes in, and the files that other programs read go
// out, through the sink below. compound_exports.h writes all files of identify
// and resolve: the tables itself, and the others through the file that is named
// after their format or their reader. comparison_exports.h writes the corrected
// areas and the statistics. The analyses of matrices keep their few tables in
// their own folders.

#ifndef UNMIX_CORE_IO_EXPORTS_EXPORT_SINK_H_
#define UNMIX_CORE_IO_EXPORTS_EXPORT_SINK_H_

#include <ostream>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace unmix {

// Where the files of a result go.
class ExportSink {
 public:
  virtual ~ExportSink() = default;

  // Keeps what `write` writes, as the file `name`.
  virtual absl::Status AddExport(
      std::string name, absl::FunctionRef<void(std::ostream&)> write) = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_EXPORT_SINK_H_

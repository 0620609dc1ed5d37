// Tables of text that say what samples and features belong to.

#ifndef UNMIX_CORE_IO_TABLES_SAMPLE_SHEET_H_
#define UNMIX_CORE_IO_TABLES_SAMPLE_SHEET_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/labels.h"
#include "core/io/input_file.h"

namespace unmix {

// The names are in the column "filename" or "sample", or else the first. Of the
// columns class, dose and time there must be one; the first that sorts the
// samples into groups may stand for the class.
absl::StatusOr<SampleSheet> ReadSampleSheet(const InputFile& file,
                                            Context& context,
                                            std::vector<std::string>& warnings);

// From the columns bicluster, kind and name, or else from a sample sheet's
// classes.
absl::StatusOr<std::vector<BiclusterMembers>> ReadTrueBiclusters(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_SAMPLE_SHEET_H_

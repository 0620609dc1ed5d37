// Short tables of masses and times that a user gives beside a run: CSV, TSV, or
// numbers parted by spaces. docs/formats.md lists the names of their columns.

#ifndef UNMIX_CORE_IO_LISTS_MASS_LISTS_H_
#define UNMIX_CORE_IO_LISTS_MASS_LISTS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/annotation/retention_index.h"
#include "core/annotation/target.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/run/scan.h"

namespace unmix {

// In the order of the file.
absl::StatusOr<std::vector<IsolationWindow>> ReadWindowTable(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings);

absl::StatusOr<std::vector<Target>> ReadTargets(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings);

// At least two, which ascend in both index and time. A table of carbon numbers
// is of alkanes, or of FAMEs if it says so or has Fiehn's series.
absl::StatusOr<std::vector<RetentionMarker>> ReadRetentionMarkers(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LISTS_MASS_LISTS_H_

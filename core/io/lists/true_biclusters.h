#ifndef UNMIX_CORE_IO_LISTS_TRUE_BICLUSTERS_H_
#define UNMIX_CORE_IO_LISTS_TRUE_BICLUSTERS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/io/lists/sample_sheet.h"

namespace unmix {

// From the columns bicluster, kind and name, or else from a sample sheet's
// classes. The samples are named as in `request`, if they are among its own.
absl::StatusOr<std::vector<BiclusterMembers>> ReadTrueBiclusters(
    const InputFile& file, const SheetRequest& request, Context& context,
    std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LISTS_TRUE_BICLUSTERS_H_

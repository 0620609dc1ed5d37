#include "server/store/content/write_allowance.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/base/errors.h"
#include "server/base/quantities.h"

namespace unmix::server {

absl::Status WriteAllowance::Spend(int64_t bytes) {
  if ((spent_ += bytes) <= bytes_) return absl::OkStatus();
  return ApiError(
      v1::QUOTA_EXCEEDED,
      absl::StrCat("the job writes more than the ",
                   FormatBytes(std::max<int64_t>(bytes_, 0)),
                   " that are left of your quota. Delete files or jobs (unmix "
                   "delete), or ask the operator for a larger quota."));
}

}  // namespace unmix::server

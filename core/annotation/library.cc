#include "core/annotation/library.h"

#include <algorithm>
#include <utility>

namespace unmix {

Library::Library(std::string name, std::vector<LibraryRecord> records,
                 std::vector<std::string> warnings)
    : name_(std::move(name)),
      records_(std::move(records)),
      warnings_(std::move(warnings)) {
  std::ranges::stable_sort(records_, {}, &LibraryRecord::precursor_mz);
}

bool Library::HasRetentionTimes() const {
  return std::ranges::any_of(records_, [](const LibraryRecord& record) {
    return record.rt_seconds.has_value();
  });
}

std::span<const LibraryRecord> Library::WithPrecursorBetween(
    double low_mz, double high_mz) const {
  const auto first = std::partition_point(records_.begin(), records_.end(),
                                          [&](const LibraryRecord& record) {
                                            return record.precursor_mz < low_mz;
                                          });
  const auto last = std::partition_point(
      first, records_.end(), [&](const LibraryRecord& record) {
        return record.precursor_mz <= high_mz;
      });
  return {first, last};
}

}  // namespace unmix

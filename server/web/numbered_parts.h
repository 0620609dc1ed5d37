#ifndef UNMIX_SERVER_WEB_NUMBERED_PARTS_H_
#define UNMIX_SERVER_WEB_NUMBERED_PARTS_H_

#include <algorithm>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/strings/str_cat.h"
#include "core/base/context.h"
#include "server/web/pages.h"
#include "server/web/report_json.h"

namespace unmix::server {

// A part of so many unpacks at once, and still packs well.
inline constexpr size_t kItemsPerPart = 100;

// Spreads `items` over the parts "`name`-0", "`name`-1" and so on. add(i, part)
// may be called from several threads. Fails only if cancelled.
template <typename Message>
absl::Status AddNumberedParts(absl::string_view name, size_t items,
                              absl::FunctionRef<void(size_t, Message&)> add,
                              Context& context,
                              std::vector<ReportPart>& parts) {
  const size_t first = parts.size();
  parts.resize(first + (items + kItemsPerPart - 1) / kItemsPerPart);
  return context.ParallelFor(parts.size() - first, [&](size_t part) {
    Message message;
    for (size_t i = part * kItemsPerPart;
         i < std::min(items, (part + 1) * kItemsPerPart); ++i)
      add(i, message);
    parts[first + part] = {absl::StrCat(name, "-", part), ReportJson(message)};
  });
}

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_NUMBERED_PARTS_H_

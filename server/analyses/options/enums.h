// The API's enums list the core's values in their order, after one for none.

#ifndef UNMIX_SERVER_ANALYSES_OPTIONS_ENUMS_H_
#define UNMIX_SERVER_ANALYSES_OPTIONS_ENUMS_H_

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/base/errors.h"

namespace unmix::server {

template <typename Core, typename Api>
constexpr bool Correspond(Core core, Api api) {
  return static_cast<int>(core) + 1 == api;
}

// For a value that the server wrote itself. ToCore() checks a caller's.
template <typename Core, typename Api>
Core FromApi(Api value) {
  return static_cast<Core>(value - 1);
}

template <typename Core, typename Api>
absl::StatusOr<Core> ToCore(absl::string_view option, Api value, Api highest) {
  if (value < 1 || value > highest)
    return InvalidOptionError(option, value, "a value that this server knows");
  return FromApi<Core>(value);
}

template <typename Api, typename Core>
Api ToApi(Core value) {
  return static_cast<Api>(static_cast<int>(value) + 1);
}

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_OPTIONS_ENUMS_H_

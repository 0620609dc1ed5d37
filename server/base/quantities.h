// Sizes and times as operators write and read them.

#ifndef UNMIX_SERVER_BASE_QUANTITIES_H_
#define UNMIX_SERVER_BASE_QUANTITIES_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "absl/time/time.h"

namespace unmix::server {

// "512M", "1.5GiB" or "2 GB". The units K, M, G and T are powers of 1024, as in
// systemd and Slurm. A plain number is bytes.
std::optional<int64_t> ParseBytes(absl::string_view text);

// "1.5 GiB".
std::string FormatBytes(int64_t bytes);

// "90s", "5m", "1.5h" or "30d". Only 0 needs no unit.
std::optional<absl::Duration> ParseTimeSpan(absl::string_view text);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_BASE_QUANTITIES_H_

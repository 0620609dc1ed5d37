#ifndef UNMIX_SERVER_BASE_METRICS_H_
#define UNMIX_SERVER_BASE_METRICS_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace unmix::server {

enum class Gauge {
  kReady,
  kQueuedJobs,
  kRunningJobs,
  kWorkers,
  kMemoryReserved,
  kMemoryLimit,
  kOpenCalls,
  kFreeDisk,
  kResidentMemory
};

// What Prometheus reads. No label takes its value from a client, so there are
// few series, and none tells of another user. Thread-safe.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  void Set(Gauge gauge, int64_t value);

  // A stream has no `time`, since that says nothing about the server.
  void CountCall(const std::string& protocol, const std::string& method,
                 absl::StatusCode code, std::optional<absl::Duration> time);
  void CountEnd(const std::string& analysis, const std::string& state);
  void ObserveWait(absl::Duration time);
  void ObserveRun(const std::string& analysis, absl::Duration time);

  // In Prometheus's text format.
  std::string Expose();

 private:
  struct Families;

  std::unique_ptr<Families> families_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_BASE_METRICS_H_

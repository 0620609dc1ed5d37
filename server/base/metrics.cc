#include "server/base/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>
#include <unistd.h>

#include <array>
#include <fstream>
#include <vector>

namespace unmix::server {
namespace {

using Buckets = prometheus::Histogram::BucketBoundaries;

// Names and help, in the order of the enum.
constexpr auto kGauges = std::to_array<std::array<const char*, 2>>({
    {"unmix_ready",
     "1 if the store can be written and the server is not stopping."},
    {"unmix_jobs_queued", "Jobs that wait."},
    {"unmix_jobs_running", "Jobs that hold a worker."},
    {"unmix_workers", "Threads for jobs."},
    {"unmix_memory_reserved_bytes", "The estimates of the running work."},
    {"unmix_memory_limit_bytes", "What the estimates may add up to."},
    {"unmix_calls_open", "Calls in progress, with watches and transfers."},
    {"unmix_disk_free_bytes", "Room for files in the data folder."},
    {"process_resident_memory_bytes", "The memory that the server holds."},
});
static_assert(kGauges.size() ==
              static_cast<size_t>(Gauge::kResidentMemory) + 1);

Buckets CallBuckets() { return {0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 30}; }
Buckets JobBuckets() { return {0.01, 0.1, 1, 10, 60, 300, 1800, 7200, 43200}; }

}  // namespace

struct Metrics::Families {
  template <typename Builder>
  auto& Add(Builder builder, const char* name, const char* help) {
    return builder.Name(name).Help(help).Register(registry);
  }

  Families()
      : calls(Add(prometheus::BuildCounter(), "unmix_calls_total",
                  "Calls that have ended.")),
        ends(Add(prometheus::BuildCounter(), "unmix_jobs_ended_total",
                 "Jobs that have ended.")),
        call_times(Add(prometheus::BuildHistogram(), "unmix_call_seconds",
                       "The time to answer a call that is no stream.")),
        wait_times(Add(prometheus::BuildHistogram(), "unmix_job_wait_seconds",
                       "The time from a job's creation to a start.")),
        run_times(Add(prometheus::BuildHistogram(), "unmix_job_run_seconds",
                      "The time of an attempt at a job.")) {
    for (const auto& [name, help] : kGauges)
      gauges.push_back(&Add(prometheus::BuildGauge(), name, help).Add({}));
  }

  prometheus::Registry registry;
  prometheus::Family<prometheus::Counter>& calls;
  prometheus::Family<prometheus::Counter>& ends;
  prometheus::Family<prometheus::Histogram>& call_times;
  prometheus::Family<prometheus::Histogram>& wait_times;
  prometheus::Family<prometheus::Histogram>& run_times;
  std::vector<prometheus::Gauge*> gauges;
};

Metrics::Metrics() : families_(std::make_unique<Families>()) {}
Metrics::~Metrics() = default;

void Metrics::Set(Gauge gauge, int64_t value) {
  families_->gauges[static_cast<size_t>(gauge)]->Set(
      static_cast<double>(value));
}

void Metrics::CountCall(const std::string& protocol, const std::string& method,
                        absl::StatusCode code,
                        std::optional<absl::Duration> time) {
  families_->calls
      .Add({{"protocol", protocol},
            {"method", method},
            {"code", absl::StatusCodeToString(code)}})
      .Increment();
  if (time)
    families_->call_times.Add({{"method", method}}, CallBuckets())
        .Observe(absl::ToDoubleSeconds(*time));
}

void Metrics::CountEnd(const std::string& analysis, const std::string& state) {
  families_->ends.Add({{"analysis", analysis}, {"state", state}}).Increment();
}

void Metrics::ObserveWait(absl::Duration time) {
  families_->wait_times.Add({}, JobBuckets())
      .Observe(absl::ToDoubleSeconds(time));
}

void Metrics::ObserveRun(const std::string& analysis, absl::Duration time) {
  families_->run_times.Add({{"analysis", analysis}}, JobBuckets())
      .Observe(absl::ToDoubleSeconds(time));
}

std::string Metrics::Expose() {
  int64_t all_pages = 0;
  int64_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> all_pages >> resident_pages;
  Set(Gauge::kResidentMemory, resident_pages * sysconf(_SC_PAGESIZE));
  return prometheus::TextSerializer().Serialize(families_->registry.Collect());
}

}  // namespace unmix::server

#include "server/analyses/options/compound_options.h"

#include "server/analyses/options/peak_messages.h"
#include "server/analyses/options/plain_options.h"

namespace unmix::server {

static_assert(Correspond(IdentifyMethod::kDiaNmf, v1::IdentifyMethod_MAX));
static_assert(Correspond(Measure::kDiaNmf, v1::Similarity_MAX));
static_assert(Correspond(Ionization::kElectronImpact, v1::Ionization_MAX));
static_assert(Correspond(Grouping::kShape, v1::Grouping_MAX));
static_assert(Correspond(ColumnPhase::kPolar, v1::ColumnPhase_MAX));

#define UNMIX_PLAIN_NAMING_OPTIONS(X) \
  X(rt_tolerance_seconds);            \
  X(min_score);                       \
  X(max_candidates);                  \
  X(standard_rt_tolerance_seconds);   \
  X(skip_formulas)

#define UNMIX_PLAIN_IDENTIFY_OPTIONS(X) \
  UNMIX_PLAIN_NAMING_OPTIONS(X);        \
  X(ms2_tolerance_ppm);                 \
  X(precursor_tolerance_da);            \
  X(fragment_tolerance_da);             \
  X(min_matched_peaks)

#define UNMIX_PLAIN_RESOLVE_OPTIONS(X) \
  UNMIX_PLAIN_NAMING_OPTIONS(X);       \
  X(rank);                             \
  X(start_seconds);                    \
  X(end_seconds);                      \
  X(min_mz);                           \
  X(max_mz);                           \
  X(subsample_da);                     \
  X(mass_tolerance_ppm);               \
  X(retention_index_tolerance);        \
  X(skew_ms_per_da)

absl::StatusOr<IdentifyOptions> ReadOptions(const v1::IdentifyOptions& given) {
  IdentifyOptions options;
  UNMIX_RETURN_IF_ERROR(ReadPeakOptions(given, options));
  UNMIX_PLAIN_IDENTIFY_OPTIONS(UNMIX_READ_OPTION);
  UNMIX_READ_CHOICE(solver, Solver, Solver);
  UNMIX_READ_CHOICE(method, IdentifyMethod, IdentifyMethod);
  UNMIX_READ_CHOICE(similarity, Measure, Similarity);
  return options;
}

absl::StatusOr<ResolveOptions> ReadOptions(const v1::ResolveOptions& given) {
  ResolveOptions options;
  UNMIX_RETURN_IF_ERROR(ReadPeakOptions(given, options));
  UNMIX_PLAIN_RESOLVE_OPTIONS(UNMIX_READ_OPTION);
  UNMIX_READ_CHOICE(solver, Solver, Solver);
  UNMIX_READ_CHOICE(grouping, Grouping, Grouping);
  UNMIX_READ_CHOICE(ionization, Ionization, Ionization);
  UNMIX_READ_CHOICE(column_phase, ColumnPhase, ColumnPhase);
  return options;
}

void WriteOptions(const IdentifyOptions& options, v1::IdentifyOptions& out) {
  WritePeakOptions(options, out);
  UNMIX_PLAIN_IDENTIFY_OPTIONS(UNMIX_WRITE_OPTION);
  UNMIX_WRITE_CHOICE(solver);
  UNMIX_WRITE_CHOICE(method);
  UNMIX_WRITE_CHOICE(similarity);
}

void WriteOptions(const ResolveOptions& options, v1::ResolveOptions& out) {
  WritePeakOptions(options, out);
  UNMIX_PLAIN_RESOLVE_OPTIONS(UNMIX_WRITE_OPTION);
  UNMIX_WRITE_CHOICE(solver);
  UNMIX_WRITE_CHOICE(grouping);
  UNMIX_WRITE_CHOICE(ionization);
  UNMIX_WRITE_CHOICE(column_phase);
}

}  // namespace unmix::server

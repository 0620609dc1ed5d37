// The options of identify and resolve, which annotate reads back from a
// summary.

#ifndef UNMIX_SERVER_ANALYSES_OPTIONS_COMPOUND_OPTIONS_H_
#define UNMIX_SERVER_ANALYSES_OPTIONS_COMPOUND_OPTIONS_H_

#include "absl/status/statusor.h"
#include "core/analysis/identify/identify_options.h"
#include "core/analysis/resolve/resolve_options.h"
#include "unmix/v1/identify.pb.h"
#include "unmix/v1/resolve.pb.h"

namespace unmix::server {

// They are not validated yet.
absl::StatusOr<IdentifyOptions> ReadOptions(const v1::IdentifyOptions& given);
absl::StatusOr<ResolveOptions> ReadOptions(const v1::ResolveOptions& given);

void WriteOptions(const IdentifyOptions& options, v1::IdentifyOptions& out);
void WriteOptions(const ResolveOptions& options, v1::ResolveOptions& out);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_OPTIONS_COMPOUND_OPTIONS_H_

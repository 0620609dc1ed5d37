#ifndef UNMIX_SERVER_ANALYSES_INSPECT_H_
#define UNMIX_SERVER_ANALYSES_INSPECT_H_

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "server/analyses/reused/library_cache.h"
#include "unmix/v1/files.pb.h"

namespace unmix::server {

int64_t MemoryToInspect(const InputFile& file);

// Reads `file` with the reader of its kind, and says what it holds.
absl::StatusOr<v1::FileSummary> Inspect(const InputFile& file,
                                        const v1::TableFormat& table_format,
                                        LibraryCache& libraries,
                                        Context& context);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_INSPECT_H_

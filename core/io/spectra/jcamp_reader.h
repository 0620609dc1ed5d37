// JCAMP-DX 4.24 to 6: simple blocks, NTUPLES, and LINK blocks of these.

#ifndef UNMIX_CORE_IO_SPECTRA_JCAMP_READER_H_
#define UNMIX_CORE_IO_SPECTRA_JCAMP_READER_H_

#include <string>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/io/spectra/spectrum_set.h"

namespace unmix {

// Adds the spectra in `text` under `path`. Errors name the line, not the file.
absl::Status ReadJcamp(absl::string_view text, const std::string& path,
                       const Context& context, SpectrumSet& spectra);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_JCAMP_READER_H_

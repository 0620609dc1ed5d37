// The processed 1D spectra of TopSpin and XWIN-NMR: EXPERIMENT/pdata/N/1r, with
// the parameters in procs beside it.

#ifndef UNMIX_CORE_IO_SPECTRA_BRUKER_READER_H_
#define UNMIX_CORE_IO_SPECTRA_BRUKER_READER_H_

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/io/spectra/spectrum_set.h"
#include "core/io/zip_archive.h"

namespace unmix {

// Errors name the archive as `name`, and the member.
absl::Status ReadBruker(const ZipArchive& archive, absl::string_view name,
                        Context& context, SpectrumSet& spectra);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_BRUKER_READER_H_

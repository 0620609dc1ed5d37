#include "server/analyses/options/peak_messages.h"

namespace unmix::server {

static_assert(Correspond(MassResolution::kAccurate, v1::MassResolution_MAX));
static_assert(Correspond(SpectrumMode::kProfile, v1::SpectrumMode_MAX));

void WritePeakSummary(const PeakSummary& peaks, v1::PeakSummary& out) {
  out.set_clear_peaks(peaks.clear_peaks);
  out.set_mass_scatter_ppm(peaks.mass_scatter_ppm);
  for (const WidthAt& width : peaks.widths) {
    v1::PeakSummary::Width& one = *out.add_widths();
    one.set_seconds(width.seconds);
    one.set_width_seconds(width.width_seconds);
  }
  out.set_tall_peaks(peaks.tall_peaks);
  out.set_explained_tall_peaks(peaks.explained_tall_peaks);
  if (peaks.tall_peaks > 0)
    out.set_explained_share(static_cast<double>(peaks.explained_tall_peaks) /
                            static_cast<double>(peaks.tall_peaks));
  out.set_doubtful_compounds(peaks.doubtful_compounds);
  out.set_low_compounds(peaks.low_compounds);
}

}  // namespace unmix::server

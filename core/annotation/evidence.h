#ifndef UNMIX_CORE_ANNOTATION_EVIDENCE_H_
#define UNMIX_CORE_ANNOTATION_EVIDENCE_H_

#include <optional>
#include <span>

#include "core/annotation/match.h"

namespace unmix {

// How much a wrong isotope pattern, precursor mass or adduct counts against a
// match.
//
// Instruments distort isotope ratios and libraries round their masses, each in
// its own way. So a misfit counts only beyond what the run's clearest matches
// show.
class EvidenceScale {
 public:
  // One in which nothing counts.
  EvidenceScale() = default;

  // `best` holds the most similar match of each compound that has one.
  explicit EvidenceScale(std::span<const Match> best);

  // The match's similarity, lowered by up to 30% for each kind of evidence.
  double ScoreOf(const Match& match) const;

 private:
  double usual_error_ppm_ = 0;
  // Without enough clear matches, only the tolerance limits the mass.
  std::optional<double> max_error_ppm_;
  double max_isotope_misfit_ = 1;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_EVIDENCE_H_

// core/annotation: takes deconvolved spectra and reference libraries
// (library.h), and gives compounds with ranked names.
//
// For MS2 spectra, this file finds the records of a precursor, similarity.h
// compares the spectra, and evidence.h lowers a score for a wrong mass or
// isotope pattern. q_values.h estimates the false discovery rate from
// decoys.h, and probability.h the chance of each name. Without MS2,
// mass_search.h goes by accurate mass and spectrum_search.h by the whole
// electron-impact spectrum. standards/ goes by mass and time. Any such name is
// a Match (match.h). compound.h makes the row that is reported,
// formulas/ predicts its formula, and mirror.h gives its mirror plot.

#ifndef UNMIX_CORE_ANNOTATION_SEARCH_H_
#define UNMIX_CORE_ANNOTATION_SEARCH_H_

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/annotation/library.h"
#include "core/annotation/match.h"
#include "core/chem/adducts.h"
#include "core/chem/spectrum.h"

namespace unmix {

// An ion and its MS2 spectrum.
struct Query {
  double precursor_mz = 0;
  Polarity polarity = Polarity::kUnknown;
  Spectrum fragments;
  double seconds = 0;
  IsotopePattern isotopes = {};
  // Whether the compound's other ions let the ion be this adduct. If empty, it
  // can be any.
  std::function<bool(const Adduct&)> can_be = nullptr;
  int charge = 1;
};

struct SearchOptions {
  double precursor_tolerance_da = 0;
  double fragment_tolerance_da = 0;
  int min_matched_peaks = 0;
  Measure measure = Measure::kEntropy;
  // If given, records with a retention time must be this near.
  std::optional<double> rt_tolerance_seconds = std::nullopt;
};

// Compares the query with the records of its precursor and polarity. Returns
// the most similar record of each compound, also if nothing of it matches, in
// the libraries' order.
std::vector<Match> Search(const Query& query,
                          std::span<const Library* const> libraries,
                          const SearchOptions& options);

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_SEARCH_H_

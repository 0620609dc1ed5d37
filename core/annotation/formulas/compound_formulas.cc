#include "core/annotation/formulas/compound_formulas.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <vector>

#include "core/annotation/formulas/run_adducts.h"
#include "core/annotation/formulas/run_errors.h"
#include "core/base/status_macros.h"
#include "core/formulas/subformulas.h"

namespace unmix {
namespace {

// `odds` are beside a formula that nobody has recorded. Nothing for a formula
// that is no neutral molecule's.
std::optional<FavouredFormula> Favoured(const std::string& text, double odds) {
  std::optional<Formula> molecule = Formula::Parse(text);
  if (!molecule) return std::nullopt;
  // A quaternary cation has the atoms of a protonated molecule.
  if (molecule->HalfRings() % 2 != 0)
    molecule->SetCount(kHydrogen, molecule->CountOf(kHydrogen) - 1);
  if (!molecule->Contains(Formula())) return std::nullopt;
  return FavouredFormula{*molecule, molecule->MonoisotopicMass(), odds};
}

std::vector<FavouredFormula> FormulasOf(
    std::span<const Library* const> libraries) {
  // Most formulas of a mass are of no compound that anybody has measured.
  constexpr double kKnownOdds = 10;
  std::set<absl::string_view> seen;
  std::vector<FavouredFormula> known;
  for (const Library* library : libraries) {
    for (const LibraryRecord& record : library->records()) {
      if (record.certainty == 0 || !seen.insert(record.formula).second)
        continue;
      if (const auto one = Favoured(record.formula, kKnownOdds))
        known.push_back(*one);
    }
  }
  std::ranges::stable_sort(known, {}, &FavouredFormula::mass);
  return known;
}

// Predicts the formulas of one polarity.
class FormulaPredictor {
 public:
  // `rows` are all of one polarity, and the tallest first.
  FormulaPredictor(std::span<const FavouredFormula> known,
                   double detection_limit, std::span<Compound* const> rows)
      : known_(known),
        detection_limit_(detection_limit),
        rows_(rows),
        adducts_(rows, rows.front()->polarity),
        errors_(rows, detection_limit) {}

  absl::Status Run(Context& context) {
    UNMIX_RETURN_IF_ERROR(LearnErrors(context));
    return context.RunStage("predicting formulas", rows_.size(),
                            [&](size_t i) { Predict(*rows_[i]); });
  }

 private:
  // The rows whose formula is clear even under the rough errors give the true
  // ones.
  absl::Status LearnErrors(Context& context) {
    // The tallest of the light rows. More would only add to the time.
    constexpr size_t kMaxRows = 150;
    constexpr double kMaxMz = 500;
    constexpr double kClearConfidence = 0.6;
    std::vector<Compound*> tried;
    for (Compound* row : rows_) {
      if (row->mz < kMaxMz && !row->saturated && tried.size() < kMaxRows)
        tried.push_back(row);
    }
    UNMIX_RETURN_IF_ERROR(context.ParallelFor(
        tried.size(), [&](size_t i) { Predict(*tried[i]); }));
    std::erase_if(tried, [](const Compound* row) {
      return row->formulas.empty() ||
             row->formulas[0].confidence < kClearConfidence;
    });
    errors_.Learn(tried);
    return absl::OkStatus();
  }

  void Predict(Compound& row) const {
    // The best and its runners-up.
    constexpr size_t kListed = 5;
    // In nats, for a name of score 1. A clear match is seldom of a wrong
    // formula.
    constexpr double kLogOddsOfName = 8;
    std::vector<FavouredFormula> own;
    if (const Match* match = row.match();
        match != nullptr && match->evidence != Evidence::kAccurateMass) {
      if (const auto one = Favoured(match->Text(&LibraryRecord::formula),
                                    std::exp(kLogOddsOfName * match->score)))
        own.push_back(*one);
    }
    const FormulaErrors errors = errors_.Of(row);
    row.formulas =
        RankFormulas({row.mz, adducts_.ReadingsOf(row),
                      row.Isotopes(detection_limit_), row.ms2, known_, own},
                     errors, kListed);
    row.fragment_formulas.clear();
    if (!row.formulas.empty()) ExplainFragments(errors.fragments, row);
  }

  static void ExplainFragments(const MassError& error, Compound& row) {
    // Under these odds, the fit is more likely chance.
    constexpr double kLeastOdds = 0.05;
    const Formula ion = LikeliestIonOf(row);
    const Subformulas parts(ion);
    for (int i = 0; i < std::ssize(row.ms2); ++i) {
      const std::optional<Subformula> part =
          parts.Explain({row.ms2[i].mz, row.polarity, error});
      if (!part || part->odds < kLeastOdds) continue;
      Formula loss = ion;
      loss.Add(part->atoms, -1);
      row.fragment_formulas.push_back(
          {i, part->atoms.ToString(), loss.ToString(), part->error_ppm});
    }
  }

  std::span<const FavouredFormula> known_;
  double detection_limit_;
  std::span<Compound* const> rows_;
  RunAdducts adducts_;
  RunErrors errors_;
};

}  // namespace

absl::Status PredictFormulas(std::span<const Library* const> libraries,
                             double detection_limit, Context& context,
                             std::span<Compound> compounds) {
  const std::vector<FavouredFormula> known = FormulasOf(libraries);
  for (auto& [polarity, rows] : RowsByPolarity(compounds)) {
    // Its isotopes are shares of its height.
    std::erase_if(rows, [](const Compound* row) { return row->height <= 0; });
    if (rows.empty()) continue;
    std::ranges::stable_sort(rows, std::greater(), &Compound::height);
    UNMIX_RETURN_IF_ERROR(
        FormulaPredictor(known, detection_limit, rows).Run(context));
  }
  return absl::OkStatus();
}

}  // namespace unmix

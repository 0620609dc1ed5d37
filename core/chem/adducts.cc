#include "core/chem/adducts.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"

namespace unmix {
namespace {

// Removes a leading digit. 1 if there is none.
int TakeMultiplier(absl::string_view& text) {
  if (text.empty() || text.front() < '1' || text.front() > '9') return 1;
  const int multiplier = text.front() - '0';
  text.remove_prefix(1);
  return multiplier;
}

std::optional<Formula> ParsePart(absl::string_view part) {
  constexpr std::array<std::pair<const char*, const char*>, 6> kShortNames = {
      {{"FA", "CH2O2"},
       {"Hac", "C2H4O2"},
       {"OAc", "C2H3O2"},
       {"ACN", "C2H3N"},
       {"MeOH", "CH4O"},
       {"TFA", "C2HF3O2"}}};
  for (const auto& [name, formula] : kShortNames) {
    if (absl::EqualsIgnoreCase(part, name)) return Formula::Parse(formula);
  }
  return Formula::Parse(part);
}

// 0 for what is gained or lost as a neutral molecule.
int ChargeOfPart(const Formula& part) {
  static const auto* const kIons = [] {
    auto* ions = new std::vector<std::pair<Formula, int>>();
    for (const auto& [formula, charge] : {std::pair("H", 1),
                                          {"Li", 1},
                                          {"Na", 1},
                                          {"K", 1},
                                          {"NH4", 1},
                                          {"Ca", 2},
                                          {"Fe", 2},
                                          {"F", -1},
                                          {"Cl", -1},
                                          {"Br", -1},
                                          {"I", -1},
                                          {"OH", -1},
                                          {"HCOO", -1},
                                          {"CH3COO", -1},
                                          {"CF3COO", -1}})
      ions->emplace_back(*Formula::Parse(formula), charge);
    return ions;
  }();
  const auto ion =
      std::ranges::find(*kIons, part, &std::pair<Formula, int>::first);
  return ion == kIons->end() ? 0 : ion->second;
}

// Adduct::Parse(), but its parts keep their spelling and order.
std::optional<Adduct> ParseAsWritten(absl::string_view name,
                                     Polarity polarity) {
  absl::ConsumePrefix(&name, "[");
  const size_t close =
      std::min(name.find(']'), name.find_last_not_of("+-") + 1);
  absl::string_view charge = absl::StripPrefix(name.substr(close), "]");
  const absl::string_view inside = name = name.substr(0, close);

  Adduct adduct;
  adduct.molecules = TakeMultiplier(name);
  if (!absl::ConsumePrefix(&name, "M")) return std::nullopt;
  int of_parts = 0;
  while (!name.empty()) {
    if (name.front() != '+' && name.front() != '-') return std::nullopt;
    const int sign = name.front() == '+' ? 1 : -1;
    name.remove_prefix(1);
    const int times = sign * TakeMultiplier(name);
    const absl::string_view text = name.substr(0, name.find_first_of("+-"));
    const std::optional<Formula> part = ParsePart(text);
    if (!part) return std::nullopt;
    adduct.change.Add(*part, times);
    of_parts += times * ChargeOfPart(*part);
    name.remove_prefix(text.size());
  }

  const int signs = static_cast<int>(std::ranges::count(charge, '+') -
                                     std::ranges::count(charge, '-'));
  charge.remove_prefix(std::min(charge.size(), charge.find_first_not_of("+-")));
  const int usual = polarity == Polarity::kNegative ? -1 : 1;
  if (signs == 0 && charge.empty() && of_parts != 0 &&
      (polarity == Polarity::kUnknown || of_parts * usual > 0)) {
    adduct.charge = of_parts;
  } else {
    adduct.charge = TakeMultiplier(charge) * (signs != 0 ? signs : usual);
  }
  adduct.shift_da =
      adduct.change.MonoisotopicMass() - adduct.charge * kElectronMassDa;
  const int charges = std::abs(adduct.charge);
  adduct.name =
      absl::StrCat("[", inside, "]", charges > 1 ? absl::StrCat(charges) : "",
                   adduct.charge < 0 ? "-" : "+");
  return adduct;
}

struct KnownAdduct {
  const char* name;
  double frequency;
  double usual_height;
};

std::vector<Adduct> MakeAdducts(std::initializer_list<KnownAdduct> list) {
  std::vector<Adduct> adducts;
  for (const auto& [name, frequency, usual_height] : list) {
    Adduct& adduct =
        adducts.emplace_back(*ParseAsWritten(name, Polarity::kUnknown));
    adduct.frequency = frequency;
    adduct.usual_height = usual_height;
  }
  return adducts;
}

}  // namespace

std::optional<Adduct> Adduct::Parse(absl::string_view name, Polarity polarity) {
  // Far longer than any real name. It bounds the work on a damaged record.
  constexpr size_t kMaxLength = 60;
  if (name.size() > kMaxLength) return std::nullopt;
  // Word processors turn a hyphen into a minus sign or a dash.
  std::optional<Adduct> adduct = ParseAsWritten(
      absl::StrReplaceAll(name, {{" ", ""}, {"\u2212", "-"}, {"\u2013", "-"}}),
      polarity);
  if (!adduct) return std::nullopt;
  for (const Adduct& common : CommonAdducts(adduct->polarity())) {
    if (common.IsSameAs(*adduct)) return common;
  }
  return adduct;
}

Formula Adduct::IonOf(const Formula& molecule) const {
  Formula ion = change;
  ion.Add(molecule, molecules);
  return ion;
}

double Adduct::MzOf(double neutral_mass) const {
  return (molecules * neutral_mass + shift_da) / std::abs(charge);
}

double Adduct::NeutralMassOf(double mz) const {
  return (mz * std::abs(charge) - shift_da) / molecules;
}

bool Adduct::IsSameAs(const Adduct& other) const {
  return molecules == other.molecules && charge == other.charge &&
         change == other.change;
}

std::span<const Adduct> CommonAdducts(Polarity polarity) {
  // The figures are rough, and not measured. They decide between two
  // annotations of the same ions, and how well a rare one must co-elute.
  static const auto* const kPositive =
      new std::vector<Adduct>(MakeAdducts({{"[M+H]+", 0.9, 1},
                                           {"[M+Na]+", 0.35, 0.3},
                                           {"[M+H-H2O]+", 0.2, 0.3},
                                           {"[M+K]+", 0.12, 0.1},
                                           {"[M+NH4]+", 0.1, 0.3},
                                           {"[M+H-NH3]+", 0.1, 0.5},
                                           {"[M+2H]2+", 0.06, 0.5},
                                           {"[2M+H]+", 0.08, 0.1},
                                           {"[2M+Na]+", 0.08, 0.1},
                                           {"[M+H-2H2O]+", 0.04, 0.2},
                                           {"[M+2Na-H]+", 0.03, 0.05},
                                           {"[M+H-HCOOH]+", 0.03, 0.3},
                                           {"[M+H+Na]2+", 0.01, 0.1},
                                           {"[M+H+K]2+", 0.01, 0.1},
                                           {"[M+3H]3+", 0.02, 0.5},
                                           {"[2M+NH4]+", 0.01, 0.05},
                                           {"[2M+K]+", 0.01, 0.03},
                                           {"[M+Ca-H]+", 0.003, 0.03},
                                           {"[M+H-3H2O]+", 0.01, 0.1},
                                           {"[M+H+CH3CN]+", 0.01, 0.1},
                                           {"[M+Na+CH3CN]+", 0.01, 0.1},
                                           {"[M+Na+HCOONa]+", 0.01, 0.05},
                                           {"[3M+H]+", 0.005, 0.02},
                                           {"[3M+Na]+", 0.005, 0.02},
                                           {"[M+H-NH3-H2O]+", 0.02, 0.1},
                                           {"[M+4H]4+", 0.01, 0.5},
                                           {"[M+5H]5+", 0.005, 0.5},
                                           {"[M+6H]6+", 0.005, 0.5}}));
  static const auto* const kNegative =
      new std::vector<Adduct>(MakeAdducts({{"[M-H]-", 0.85, 1},
                                           {"[M+HCOO]-", 0.2, 0.5},
                                           {"[M+Cl]-", 0.2, 0.2},
                                           {"[M+CH3COO]-", 0.15, 0.5},
                                           {"[M+Na-2H]-", 0.08, 0.1},
                                           {"[2M-H]-", 0.1, 0.1},
                                           {"[M-H-H2O]-", 0.08, 0.2},
                                           {"[M-2H]2-", 0.05, 0.3},
                                           {"[M-H+HCOONa]-", 0.06, 0.1},
                                           {"[M-H+CH3COONa]-", 0.06, 0.1},
                                           {"[M-H-CO2]-", 0.06, 0.2},
                                           {"[M+K-2H]-", 0.02, 0.05},
                                           {"[2M+Na-2H]-", 0.03, 0.05},
                                           {"[M-CH3]-", 0.02, 0.1},
                                           {"[M-3H]3-", 0.01, 0.3},
                                           {"[2M+HCOO]-", 0.02, 0.03},
                                           {"[2M+CH3COO]-", 0.02, 0.03},
                                           {"[3M-H]-", 0.005, 0.02},
                                           {"[M+HCOO+HCOONa]-", 0.01, 0.03},
                                           {"[M+CH3COO+CH3COONa]-", 0.01, 0.03},
                                           {"[M-4H]4-", 0.005, 0.3}}));
  return polarity == Polarity::kNegative ? *kNegative : *kPositive;
}

}  // namespace unmix

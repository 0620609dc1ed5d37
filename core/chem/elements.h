// The elements that metabolites, drugs and their adducts commonly hold.

#ifndef UNMIX_CORE_CHEM_ELEMENTS_H_
#define UNMIX_CORE_CHEM_ELEMENTS_H_

#include <array>
#include <cstddef>

#include "absl/strings/string_view.h"

namespace unmix {

// Beside the element's most abundant isotope.
struct Isotope {
  double shift_da = 0;
  double ratio = 0;
};

struct Element {
  absl::string_view symbol;
  // In Da, of the most abundant isotope. A formula's monoisotopic peak has only
  // those.
  double mass;
  // The lowest that it has in molecules.
  int valence;
  // The others, and then some of ratio 0.
  std::array<Isotope, 5> isotopes = {};
};

// IUPAC's masses and representative abundances.
inline constexpr std::array<Element, 19> kElements = {{
    {"C", 12, 4, {{{1.003355, 0.010816}}}},
    {"H", 1.00782503, 1, {{{1.006277, 0.000115}}}},
    {"N", 14.00307401, 3, {{{0.997035, 0.003653}}}},
    {"O", 15.99491462, 2, {{{1.004217, 0.000381}, {2.004246, 0.002055}}}},
    {"S", 31.97207117, 2, {{{0.999388, 0.007896}, {1.995796, 0.044742}}}},
    {"P", 30.97376200, 3},
    {"F", 18.99840316, 1},
    {"Cl", 34.96885268, 1, {{{1.997050, 0.319958}}}},
    {"Br", 78.9183376, 1, {{{1.997953, 0.972776}}}},
    {"I", 126.9044719, 1},
    {"Si", 27.97692653, 4, {{{0.999568, 0.050801}, {1.996844, 0.033527}}}},
    {"Na", 22.98976928, 1},
    {"K", 38.96370649, 1, {{{1.000292, 0.000125}, {1.998119, 0.072167}}}},
    {"Li", 7.01600344, 1, {{{-1.000881, 0.082134}}}},
    {"Ca", 39.96259086, 2, {{{1.996027, 0.006674}, {3.992891, 0.021518}}}},
    {"D", 2.01410178, 1},
    {"B", 11.0093054, 3, {{{-0.996368, 0.248439}}}},
    {"Fe",
     55.9349375,
     2,
     {{{-1.995327, 0.063703}, {1.000457, 0.023094}, {1.998338, 0.003073}}}},
    {"Se",
     79.9165213,
     2,
     {{{-5.994045, 0.017940},
       {-3.997308, 0.188873},
       {-2.996607, 0.153800},
       {-1.999212, 0.479137},
       {2.000178, 0.175973}}}},
}};

// Its place in kElements. Another symbol does not compile.
consteval size_t IndexOfElement(const char* symbol) {
  size_t index = 0;
  while (kElements.at(index).symbol[0] != symbol[0] ||
         kElements[index].symbol.size() != (symbol[1] == '\0' ? 1 : 2) ||
         (symbol[1] != '\0' && kElements[index].symbol[1] != symbol[1]))
    ++index;
  return index;
}

inline constexpr size_t kCarbon = IndexOfElement("C");
inline constexpr size_t kHydrogen = IndexOfElement("H");
inline constexpr size_t kNitrogen = IndexOfElement("N");
inline constexpr size_t kOxygen = IndexOfElement("O");

inline constexpr double kElectronMassDa = 0.00054858;

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_ELEMENTS_H_

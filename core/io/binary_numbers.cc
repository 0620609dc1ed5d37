#include "core/io/binary_numbers.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace unmix {
namespace {

static_assert(std::endian::native == std::endian::little);

// IEEE 754 binary16.
struct Half {
  explicit operator double() const {
    const int exponent = (bits >> 10) & 31;
    const int fraction = bits & 1023;
    const double size =
        exponent == 31
            ? (fraction == 0 ? std::numeric_limits<double>::infinity()
                             : std::numeric_limits<double>::quiet_NaN())
        : exponent == 0 ? std::ldexp(fraction, -24)
                        : std::ldexp(1024 + fraction, exponent - 25);
    return (bits >> 15) != 0 ? -size : size;
  }

  uint16_t bits;
};

template <typename Number>
void Widen(absl::string_view bytes, bool big_endian,
           std::vector<double>& values) {
  const size_t first = values.size();
  values.resize(first + bytes.size() / sizeof(Number));
  for (size_t i = 0; first + i < values.size(); ++i) {
    std::array<char, sizeof(Number)> stored;
    std::memcpy(stored.data(), &bytes[i * sizeof(Number)], sizeof(Number));
    if (big_endian) std::ranges::reverse(stored);
    values[first + i] = static_cast<double>(std::bit_cast<Number>(stored));
  }
}

using Widener = void (*)(absl::string_view, bool, std::vector<double>&);

Widener WidenerFor(NumberType type) {
  // By the logarithm of the size.
  constexpr std::array<Widener, 4> kFloats = {nullptr, Widen<Half>,
                                              Widen<float>, Widen<double>};
  constexpr std::array<Widener, 4> kSigned = {Widen<int8_t>, Widen<int16_t>,
                                              Widen<int32_t>, Widen<int64_t>};
  constexpr std::array<Widener, 4> kUnsigned = {
      Widen<uint8_t>, Widen<uint16_t>, Widen<uint32_t>, Widen<uint64_t>};
  if (!std::has_single_bit(type.bytes) || type.bytes > 8) return nullptr;
  const int index = std::countr_zero(type.bytes);
  return type.kind == 'f'   ? kFloats[index]
         : type.kind == 'i' ? kSigned[index]
         : type.kind == 'u' ? kUnsigned[index]
                            : nullptr;
}

}  // namespace

bool NumberType::IsKnown() const { return WidenerFor(*this) != nullptr; }

void AppendNumbers(absl::string_view bytes, NumberType type,
                   std::vector<double>& values) {
  if (const Widener widen = WidenerFor(type))
    widen(bytes, type.big_endian, values);
}

}  // namespace unmix

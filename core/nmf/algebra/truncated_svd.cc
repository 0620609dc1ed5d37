#include "core/nmf/algebra/truncated_svd.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "core/base/status_macros.h"

namespace unmix {

template <typename T>
absl::StatusOr<Svd> TruncatedSvd(const Operand<T>& x, arma::uword count,
                                 uint64_t seed, Context& context) {
  // Spare vectors, and passes that sharpen the basis. Both make the last wanted
  // vectors truer where the values fall slowly. They are kept few, as each pass
  // costs two products with the matrix.
  constexpr arma::uword kOversampling = 8;
  constexpr int kPowerIterations = 2;
  // Orthogonalising is costly, so only the shorter side gets it.
  const Side shorter = x.RowsOf(Side::kAmounts) <= x.RowsOf(Side::kSpectra)
                           ? Side::kAmounts
                           : Side::kSpectra;
  const Side longer = Opposite(shorter);
  count = std::min(count, x.RowsOf(shorter));
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<T> uniform(-1, 1);
  arma::Mat<T> basis(x.RowsOf(shorter),
                     std::min(count + kOversampling, x.RowsOf(shorter)));
  basis.imbue([&] { return uniform(random); });
  for (int i = 0; i < kPowerIterations; ++i) {
    const arma::Mat<T> image =
        x.Multiply(shorter, x.Multiply(longer, basis, context), context);
    arma::Mat<T> triangle;
    if (!arma::qr_econ(basis, triangle, image))
      return absl::InternalError("the QR decomposition failed");
  }
  const arma::mat projected =
      arma::conv_to<arma::mat>::from(x.Multiply(longer, basis, context));
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());

  arma::vec squares;
  arma::mat rotation;
  if (!arma::eig_sym(squares, rotation, projected.t() * projected))
    return absl::InternalError("the SVD failed");
  rotation = arma::fliplr(rotation.tail_cols(count));
  Factors vectors;
  vectors[shorter] = arma::conv_to<arma::mat>::from(basis) * rotation;
  vectors[longer] = projected * rotation;
  arma::vec values(count);
  for (arma::uword k = 0; k < count; ++k) {
    values[k] =
        std::sqrt(arma::dot(vectors[longer].col(k), vectors[longer].col(k)));
    if (values[k] > 0) vectors[longer].col(k) /= values[k];
  }
  return Svd{std::move(vectors.amounts), values, std::move(vectors.spectra)};
}

template absl::StatusOr<Svd> TruncatedSvd(const Operand<float>&, arma::uword,
                                          uint64_t, Context&);
template absl::StatusOr<Svd> TruncatedSvd(const Operand<double>&, arma::uword,
                                          uint64_t, Context&);

}  // namespace unmix

#include "rotascope/io/formats/detail/pose_information.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include "rotascope/poses/information.h"

namespace rotascope::io {
namespace {

/// Nothing unless the matrix is positive definite, in the rows that a 2D graph uses.
std::optional<Information> inverseOf(const Information& information, bool planar) {
  Matrix6d unused = Matrix6d::Zero();
  if (planar) unused.diagonal().segment<3>(2).setOnes();
  const Eigen::LLT<Matrix6d, Eigen::Upper> factor(matrixOf(information) + unused);
  const Matrix6d inverse = factor.solve(Matrix6d::Identity()) - unused;
  if (factor.info() != Eigen::Success || !inverse.allFinite()) return std::nullopt;
  return informationOf(inverse);
}

}  // namespace

std::size_t InformationDecoder::valueCount(InformationLayout layout) {
  using enum InformationLayout;
  return layout == RotationFirstWithScale ? 28 : layout == Spatial || layout == RotationFirst ? 21 : 6;
}

Information InformationDecoder::placed(std::span<const double> values, InformationLayout layout) {
  const auto slot = static_cast<std::size_t>(layout);
  indices_.resize(std::max(indices_.size(), slot + 1));
  if (indices_[slot].empty()) indices_[slot] = informationIndices(layout);
  Information information{};
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (const std::optional<std::size_t>& index = indices_[slot][k]) information[*index] = values[k];
  }
  return information;
}

std::optional<Information> InformationDecoder::decode(std::span<const double> values,
                                                      InformationLayout layout, bool is_covariance) {
  const Information information = placed(values, layout);
  if (is_covariance) return inverseOf(information, layout == InformationLayout::Planar);
  if (layout == InformationLayout::PlanarRoot) {
    const Matrix6d root = matrixOf(information).triangularView<Eigen::Upper>();
    const Matrix6d square = root.transpose() * root;
    return square.allFinite() ? std::optional(informationOf(square)) : std::nullopt;
  }
  if (layout != InformationLayout::ToroPlanar) return information;

  // SLAM++ and others write TORO's tag with g2o's order. The last edge that could tell them apart decides.
  const Information by_rows = placed(values, InformationLayout::Planar);
  const bool fits_by_rows = inverseOf(by_rows, true).has_value();
  if (fits_by_rows != inverseOf(information, true).has_value()) is_in_row_order_ = fits_by_rows;
  found_row_order_ |= is_in_row_order_;
  return is_in_row_order_ ? by_rows : information;
}

}  // namespace rotascope::io

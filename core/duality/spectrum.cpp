// Finds the lowest eigenpairs of Λ − R̃, and the critical one among them.
// See docs/theory.md, "The certificate".
#include "rotascope/duality/spectrum.h"

#include <algorithm>

#include "rotascope/duality/dual_matrix.h"
#include "rotascope/duality/verdict.h"

namespace rotascope {
namespace {

/// The lowest mode that lies mostly outside the gauge, which the frames' columns span.
int criticalMode(const detail::Frames& frames, const detail::Vectors& modes) {
  const detail::Vectors overlaps = detail::innerProducts(modes, frames);
  const double column_length_squared = static_cast<double>(frames.rows()) / 3;
  std::vector<double> gauge_shares;
  for (int k = 0; k < modes.count(); ++k) {
    const Vector3 overlap{overlaps[k][0], overlaps[k][1], overlaps[k][2]};
    gauge_shares.push_back(std::max(dot(overlap, overlap) / column_length_squared, 0.5));
  }
  return static_cast<int>(std::ranges::min_element(gauge_shares) - gauge_shares.begin());
}

}  // namespace

std::vector<Matrix3> multipliers(const CameraGraph& graph, std::span<const Rotation> world_from_camera) {
  detail::BlockMatrix<3> matrix = detail::negatedMeasurements(graph, Adjacency(graph).pattern());
  detail::fitMultipliers(matrix, detail::framesOf(detail::checkedRotations(graph, world_from_camera)));
  return std::move(matrix.diagonal);
}

Spectrum certificateSpectrum(const CameraGraph& connected, std::span<const Rotation> world_from_camera,
                             int count, const std::stop_token& stop) {
  const Rotations rotations = detail::checkedRotations(connected, world_from_camera);
  const detail::Interrupt interrupt(stop);
  detail::Workspace workspace(connected, {}, interrupt);
  const detail::Frames frames = detail::framesOf(rotations);
  const auto low = detail::DualMatrix(workspace, frames).lowEnd(std::max(count, 4), frames, false);

  Spectrum spectrum = low.summary(count);
  const int critical = criticalMode(frames, low.modes.vectors);
  spectrum.critical_eigenvalue = low.modes.values[critical];
  const detail::Vectors& modes = low.modes.vectors;
  for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
    const Vector3 local{modes[3 * camera][critical], modes[3 * camera + 1][critical],
                        modes[3 * camera + 2][critical]};
    spectrum.critical_vector.push_back(rotations[camera] * local);
  }
  return spectrum;
}

}  // namespace rotascope

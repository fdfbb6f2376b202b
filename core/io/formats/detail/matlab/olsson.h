#pragma once

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/formats/detail/matlab/mat_file.h"

namespace rotascope::io {

/// An image's points, and the number that the file gives to the track of each.
struct OlssonImage {
  MatValue points;
  MatValue tracks;

  /// In pixels, homogeneous.
  Vector3 point(std::size_t k) const {
    return {points.at(0, k), points.at(1, k), points.extent(0) == 3 ? points.at(2, k) : 1};
  }
};

/// The variable u_uncalib. Throws Fault.
class OlssonImages {
 public:
  explicit OlssonImages(const MatFile& file) : OlssonImages(file.read("u_uncalib")) {}

  std::size_t size() const { return points_.size(); }
  /// Nothing for an image that has no points, or is beyond the last.
  std::optional<OlssonImage> at(std::size_t index) const;

 private:
  explicit OlssonImages(const MatValue& variable);

  MatValue points_;
  MatValue tracks_;
};

/// Reads Olsson's data.mat. Its cameras become the reference. The edges are estimated from the image points
/// and the calibrations alone.
void readOlssonScene(const MatFile& file, const Reading& reading);

}  // namespace rotascope::io

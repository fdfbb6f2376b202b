#pragma once

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/formats/detail/matlab/mat_file.h"

namespace rotascope::io {

/// Reads Olsson's data.mat. Its cameras become the reference. The edges are estimated from the image points
/// and the calibrations alone.
void readOlssonScene(const MatFile& file, const Reading& reading);

}  // namespace rotascope::io

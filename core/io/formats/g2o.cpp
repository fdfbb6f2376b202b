#include "rotascope/io/formats/detail/g2o_writer.h"

namespace rotascope::io {

Codec g2oCodec() {
  return {.format = {"g2o",
                     "g2o pose graph",
                     {".g2o"},
                     {.reads_graph = true,
                      .reads_rotations = true,
                      .writes_graph = true,
                      .writes_rotations = true}},
          .recognises = [](const Sample& sample) { return dialectOf(sample) == Dialect::G2o; },
          .read = readPoseGraph,
          .write = writeG2o,
          .quaternions = QuaternionSpelling{QuaternionOrder::Xyzw},
          .merges = true};
}

}  // namespace rotascope::io

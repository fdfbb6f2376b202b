// MATLAB files. All layouts count cameras from 1, unless I holds a 0, and hold W_j W_iᵀ for the edge from i
// to j.

#include <algorithm>
#include <cmath>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/formats/detail/matlab/olsson.h"

namespace rotascope::io {
namespace {

/// The 3×3 block whose first entry is at a row and a column. A 3×3×n array counts as 3×3n.
Matrix3 blockAt(const MatValue& array, std::size_t row, std::size_t column) {
  Eigen::Matrix3d block;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) block(i, j) = array.at(row + i, column + j);
  }
  return toMatrix3(block);
}

bool isStackOfMatrices(const MatValue& array) {
  return array.extent(0) == 3 && array.extent(1) == 3;
}

void readMatlabReference(const MatValue& reference, CameraId first_id, SceneBuilder& scene) {
  const bool is_stack = isStackOfMatrices(reference);
  if (!is_stack && reference.size() > 0 &&
      (reference.extent(0) % 3 != 0 || reference.size() != 3 * reference.extent(0))) {
    throw Fault(reference.describe() + ", not 3×3×n or 3n×3");
  }
  for (std::size_t k = 0; k < reference.size() / 9; ++k) {
    const Matrix3 camera_from_world = is_stack ? blockAt(reference, 0, 3 * k) : blockAt(reference, 3 * k, 0);
    const CameraIndex camera = scene.camera(first_id + k);
    if (isZero(camera_from_world) ||
        std::ranges::all_of(camera_from_world, [](double x) { return std::isnan(x); }))
      continue;
    atPlace([&] { return "camera " + std::to_string(k + 1) + " of Rgt"; },
            [&] { scene.setReference(camera, rotationFromMatrix(camera_from_world).inverse()); });
  }
}

void readEdgeList(const MatValue& rotations, const MatValue& pairs, SceneBuilder& scene) {
  const std::size_t count = rotations.size() / 9;
  const bool pairs_are_columns = pairs.extent(0) == 2;
  if (!isStackOfMatrices(rotations) || pairs.size() != 2 * count ||
      !(pairs_are_columns || pairs.extent(1) == 2)) {
    throw Fault(rotations.describe() + " and " + pairs.describe() + ": they should be 3×3×m and 2×m");
  }
  for (std::size_t e = 0; e < count; ++e) {
    const auto camera = [&](std::size_t end) {
      const double id = pairs_are_columns ? pairs.at(end, e) : pairs.at(e, end);
      if (!(id >= 0 && id < 0x1p53) || id != std::floor(id))
        throw Fault("I holds something that is not a camera's number");
      return scene.camera(static_cast<CameraId>(id));
    };
    atPlace(
        [&] { return "edge " + std::to_string(e + 1) + " of RR"; },
        [&] {
          scene.addEdge({camera(0), camera(1), rotationFromMatrix(blockAt(rotations, 0, 3 * e)).inverse()});
        });
  }
}

void readEdgeBlocks(const MatValue& blocks, const Reading& reading) {
  const std::size_t count = blocks.extent(0) / 3;
  if (blocks.size() != 9 * count * count || blocks.extent(1) != 3 * count)
    throw Fault(blocks.describe() + ", not 3n×3n");
  SceneBuilder& scene = reading.scene;
  const auto read_block = [&](std::size_t i, std::size_t j) {
    std::optional<Rotation> j_from_i;
    const Matrix3 block = blockAt(blocks, 3 * i, 3 * j);
    atPlace([&] { return "block (" + std::to_string(i + 1) + ", " + std::to_string(j + 1) + ") of Rrel"; },
            [&] {
              if (!isZero(block)) j_from_i = rotationFromMatrix(block);
            });
    return j_from_i;
  };
  for (std::size_t i = 0; i < count; ++i) {
    reading.job.report("Reading", static_cast<double>(i) / count);
    const CameraIndex camera = scene.camera(i + 1);
    for (std::size_t j = i + 1; j < count; ++j) {
      const std::optional<Rotation> upper = read_block(i, j);
      const std::optional<Rotation> lower = read_block(j, i);
      if (upper) {
        scene.addEdge({camera, scene.camera(j + 1), upper->inverse()});
      } else if (lower) {
        scene.addEdge({scene.camera(j + 1), camera, lower->inverse()});
      }
      if (upper && lower && (*upper * *lower).angleRad() > 1e-5) {
        reading.warnings.count({"Skipped", "block", "below the diagonal, unlike its partner above"});
      }
    }
  }
}

/// Cameras i and j are a pair where A(i, j) or A(j, i) is not zero. The diagonal says nothing.
void readAdjacency(const MatValue& adjacency, const Reading& reading) {
  const std::size_t count = adjacency.extent(0);
  if (adjacency.extent(1) != count || adjacency.size() != count * count) {
    throw Fault(adjacency.describe() + ", but an adjacency matrix is n×n");
  }
  std::vector<std::pair<CameraIndex, CameraIndex>> pairs;
  for (std::size_t column = 0; column < count; ++column) {
    reading.job.report("Reading", static_cast<double>(column) / count);
    // Added in order, so that a camera's index is its row.
    reading.scene.camera(column + 1);
    for (const std::size_t row : adjacency.nonzeroRows(column)) {
      if (row != column) pairs.emplace_back(std::min(row, column), std::max(row, column));
    }
  }
  std::ranges::sort(pairs);
  for (const auto& [i, j] : pairs) reading.scene.addPair(i, j);
}

void readMatlab(const Reading& reading) {
  reading.input.requirePlainFile();
  const MatFile file(reading.input.path(), reading.job.options.limits);
  if (file.has("RR")) {
    readEdgeList(file.read("RR"), file.read("I"), reading.scene);
  } else if (file.has("Rrel")) {
    readEdgeBlocks(file.read("Rrel"), reading);
  } else if (file.has("P")) {
    return readOlssonScene(file, reading);
  } else if (file.has("A") && (reading.job.accepts_bare_pairs || !file.has("Rgt"))) {
    readAdjacency(file.read("A"), reading);
  } else if (!file.has("Rgt")) {
    throw Fault("the file holds " + file.listNames() +
                ", but neither RR and I, nor Rrel, nor P and u_uncalib");
  }
  if (!file.has("Rgt")) return;
  // As in a file from Python.
  const bool counts_from_zero = reading.scene.find(0).has_value();
  if (counts_from_zero) reading.warnings.add("I counts the cameras from 0, so Rgt was read that way too.");
  readMatlabReference(file.read("Rgt"), counts_from_zero ? 0 : 1, reading.scene);
}

}  // namespace

Codec matlabCodec() {
  return {.format = {"matlab", "MATLAB file", {".mat"}, {.reads_graph = true, .reads_rotations = true}},
          .recognises =
              [](const Sample& sample) {
                return sample.bytes.starts_with("MATLAB 5") || sample.bytes.starts_with("MATLAB 7");
              },
          .read = readMatlab,
          .names_in_folder = {"data.mat"}};
}

}  // namespace rotascope::io

#include "rotascope/io/arrays.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "rotascope/io/detail/fault.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/detail/scene_builder.h"
#include "rotascope/support/memory.h"
#include "rotascope/support/parallel.h"

namespace rotascope {
namespace {

/// Calls work(index) for each index, on all cores. The first Fault by index becomes "NAME[INDEX]: cause".
template <typename Work>
void forEachEntry(std::string_view name, std::size_t count, const Work& work) {
  constexpr std::size_t kEntriesPerTask = 1 << 14;
  std::vector<std::string> faults((count + kEntriesPerTask - 1) / kEntriesPerTask);
  parallelFor(faults.size(), [&](std::size_t task) {
    std::size_t index = task * kEntriesPerTask;
    try {
      for (const std::size_t end = std::min(index + kEntriesPerTask, count); index < end; ++index)
        work(index);
    } catch (const io::Fault& fault) {
      faults[task] = std::string(name) + "[" + std::to_string(index) + "]: " + fault.what();
    }
  });
  for (const std::string& fault : faults) {
    if (!fault.empty()) throw std::invalid_argument(fault);
  }
}

/// Whether the rows are a right-handed orthonormal basis to their last digits. Not so with a NaN.
bool isExactRotation(std::span<const double, 9> m) {
  // Some hundred roundings.
  constexpr double kExactDistance = 1e-13;
  const Vector3 x{m[0], m[1], m[2]};
  const Vector3 y{m[3], m[4], m[5]};
  const Vector3 errors{dot(x, x) - 1, dot(y, y) - 1, dot(x, y)};
  const Vector3 z_error = cross(x, y) - Vector3{m[6], m[7], m[8]};
  return dot(errors, errors) + dot(z_error, z_error) < kExactDistance * kExactDistance;
}

/// As io::rotationFromMatrix(), and several times as fast for a matrix that is an exact rotation.
Rotation rotationFromRows(std::span<const double, 9> m) {
  if (!isExactRotation(m))
    return io::rotationFromMatrix({m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8]});
  // The entries of 4qqᵀ, where the matrix is the rotation q.
  const double ww = 1 + m[0] + m[4] + m[8];
  const double xx = 1 + m[0] - m[4] - m[8];
  const double yy = 1 - m[0] + m[4] - m[8];
  const double zz = 1 - m[0] - m[4] + m[8];
  const double wx = m[7] - m[5];
  const double wy = m[2] - m[6];
  const double wz = m[3] - m[1];
  const double xy = m[1] + m[3];
  const double xz = m[2] + m[6];
  const double yz = m[5] + m[7];
  // Each row is a multiple of q. They are added with the signs that keep them from cancelling, which needs
  // none of the branches of the usual choice of one row.
  Rotation q{ww, wx, wy, wz};
  const auto add = [&q](const Rotation& row, double agreement) {
    const double sign = std::copysign(1.0, agreement);
    q = {q.w + sign * row.w, q.x + sign * row.x, q.y + sign * row.y, q.z + sign * row.z};
  };
  add({wx, xx, xy, xz}, q.x);
  add({wy, xy, yy, yz}, q.y);
  add({wz, xz, yz, zz}, q.z);
  return q.normalized();
}

Rotation rotationAt(const RotationArray& array, std::size_t index) {
  if (array.layout == RotationArray::Layout::MatrixByRows)
    return rotationFromRows(array.numbers.subspan(9 * index).first<9>());
  const std::span<const double> q = array.numbers.subspan(4 * index, 4);
  return io::unitQuaternion({q[3], q[0], q[1], q[2]});
}

void checkArrays(const EdgeArrays& arrays) {
  const std::size_t count = arrays.i.size();
  if (count == 0) throw std::invalid_argument("a graph needs at least one edge");
  const auto fits = [&](std::size_t size, std::size_t width) { return size == 0 || size == width * count; };
  if (arrays.j.size() != count || !fits(arrays.i_from_j.size(), 1) || !fits(arrays.weights.size(), 1) ||
      !fits(arrays.translations.size(), 3) || !fits(arrays.information.size(), arrays.planar ? 9 : 36)) {
    throw std::invalid_argument("each array must have one entry for each edge");
  }
  if (!arrays.information.empty() && (!arrays.weights.empty() || arrays.translations.empty()))
    throw std::invalid_argument("information goes with translations, and in place of weights");
  if (arrays.i_from_j.size() == 0 && !(arrays.weights.empty() && arrays.translations.empty()))
    throw std::invalid_argument("pairs without rotations take no weights or translations");
  forEachEntry("j", count, [&](std::size_t e) {
    if (arrays.i[e] == arrays.j[e])
      throw io::Fault("the edge joins camera " + std::to_string(arrays.i[e]) + " to itself");
  });
  forEachEntry("weights", arrays.weights.size(), [&](std::size_t e) {
    if (!(arrays.weights[e] >= CameraGraph::kMinWeight && arrays.weights[e] <= CameraGraph::kMaxWeight))
      throw io::Fault("the weight is not between 1e-100 and 1e100");
  });
}

Information informationAt(const EdgeArrays& arrays, std::size_t e) {
  const std::size_t size = arrays.planar ? 3 : 6;
  const std::span<const double> matrix = arrays.information.subspan(size * size * e, size * size);
  const auto axis = [&](std::size_t k) { return arrays.planar && k == 2 ? 5 : k; };
  Information information{};
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = row; column < size; ++column) {
      const double entry = matrix[size * row + column];
      // An inverse that was computed is symmetric only so far.
      const double slack = 1e-6 * std::sqrt(std::abs(matrix[(size + 1) * row] * matrix[(size + 1) * column]));
      if (!(std::abs(entry - matrix[size * column + row]) <= slack))
        throw io::Fault("the matrix is not symmetric, or not finite");
      information[informationIndex(axis(row), axis(column))] = entry;
    }
  }
  if (!weightOf(information, arrays.planar)) throw io::Fault("the rotation block is not positive definite");
  return information;
}

void addMeasurements(const EdgeArrays& arrays, io::SceneBuilder& builder) {
  const std::size_t count = arrays.i.size();
  std::vector<Edge> edges;
  edges.reserve(count);
  preferHugePages(edges.data(), count * sizeof(Edge));
  for (std::size_t e = 0; e < count; ++e)
    edges.push_back({builder.camera(arrays.i[e]), builder.camera(arrays.j[e])});
  forEachEntry("i_from_j", count, [&](std::size_t e) { edges[e].i_from_j = rotationAt(arrays.i_from_j, e); });
  std::vector<Vector3> translations(arrays.translations.size() / 3);
  forEachEntry("translations", translations.size(), [&](std::size_t e) {
    const std::span<const double> t = arrays.translations.subspan(3 * e, 3);
    translations[e] = io::checkedPlace({t[0], t[1], t[2]});
  });
  if (!arrays.planar && arrays.information.empty())
    return builder.setEdges(std::move(edges), {arrays.weights.begin(), arrays.weights.end()},
                            std::move(translations));
  std::vector<Information> informations(arrays.information.empty() ? 0 : count);
  forEachEntry("information", informations.size(),
               [&](std::size_t e) { informations[e] = informationAt(arrays, e); });
  for (std::size_t e = 0; e < count; ++e) {
    builder.addEdge({edges[e].i, edges[e].j, edges[e].i_from_j, translations.at(e),
                     arrays.weights.empty() ? std::nullopt : std::optional(arrays.weights[e]),
                     informations.empty() ? nullptr : &informations[e],
                     arrays.planar ? RotationAxes::RotationVector : RotationAxes::Quaternion, arrays.planar});
  }
}

}  // namespace

LoadedScene sceneFromArrays(const EdgeArrays& arrays) {
  checkArrays(arrays);
  // The usual limits guard against files. These arrays are in memory already.
  const LoadLimits limits{.cameras = SIZE_MAX, .edges = SIZE_MAX};
  io::Warnings warnings;
  io::SceneBuilder builder("arrays", limits, warnings);
  if (arrays.i_from_j.size() > 0) {
    addMeasurements(arrays, builder);
  } else {
    for (std::size_t e = 0; e < arrays.i.size(); ++e)
      builder.addPair(builder.camera(arrays.i[e]), builder.camera(arrays.j[e]));
  }
  for (const auto& [id, name] : arrays.names) {
    if (const std::optional<CameraIndex> camera = builder.find(id)) builder.setName(*camera, name);
  }
  LoadedScene loaded{builder.finish(false), "arrays", warnings.sentences()};
  // In place of the builder's guess from the translations.
  loaded.scene.facing = arrays.facing;
  loaded.scene.translations_have_scale |= arrays.are_poses;
  io::warnOfComponents(loaded.scene.graph, loaded.warnings);
  if (loaded.scene.has_measurements) loaded.convention = checkConvention(loaded.scene);
  return loaded;
}

Rotations rotationsFromArray(const RotationArray& array, std::string_view name) {
  Rotations rotations(array.size());
  forEachEntry(name, rotations.size(), [&](std::size_t k) { rotations[k] = rotationAt(array, k); });
  return rotations;
}

}  // namespace rotascope

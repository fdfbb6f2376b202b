#include "app/python/bindings/conversions.h"

#include <algorithm>
#include <limits>

namespace rotascope::python {

py::object floatArray(std::span<const double> values) {
  return newArray("float64", {values.size()}, [&](std::size_t k) { return values[k]; });
}

py::object degreesArray(std::span<const double> angles_rad) {
  return newArray("float64", {angles_rad.size()}, [&](std::size_t k) { return toDegrees(angles_rad[k]); });
}

py::object weightArray(const CameraGraph& graph) {
  const std::span<const Edge> edges = graph.edges();
  return newArray("float64", {edges.size()}, [&](std::size_t e) { return edges[e].weight; });
}

py::object indexArray(std::span<const std::uint32_t> indices) {
  return newArray("int64", {indices.size()}, [&](std::size_t k) { return std::int64_t{indices[k]}; });
}

py::object idArray(const CameraGraph& graph, std::span<const CameraIndex> cameras) {
  const std::span<const CameraId> ids = graph.ids();
  const bool fit_signed = std::ranges::all_of(ids, [](CameraId id) { return id <= INT64_MAX; });
  return newArray(fit_signed ? "int64" : "uint64", {cameras.size()},
                  [&](std::size_t k) { return ids[cameras[k]]; });
}

py::object matrixArray(std::span<const Rotation> rotations) {
  return newArray("float64", {rotations.size(), 3, 3}, [&](std::size_t k) { return rotations[k].matrix(); });
}

py::object partialMatrixArray(const PartialRotations& rotations) {
  if (rotations.empty()) return py::none();
  Matrix3 missing{};
  missing.fill(std::numeric_limits<double>::quiet_NaN());
  return newArray("float64", {rotations.size(), 3, 3}, [&](std::size_t k) {
    const std::optional<Rotation>& rotation = rotations[k];
    return rotation ? rotation->matrix() : missing;
  });
}

py::str textOf(std::string_view bytes) {
  return py::bytes(bytes.data(), bytes.size()).attr("decode")("utf-8", "replace");
}

py::tuple textsOf(std::span<const std::string> texts) {
  py::tuple tuple(texts.size());
  for (std::size_t k = 0; k < texts.size(); ++k) tuple[k] = textOf(texts[k]);
  return tuple;
}

py::object packageClass(const char* name) {
  return py::module_::import("rotascope").attr(name);
}

}  // namespace rotascope::python

// Between Python's values and the library's. Arrays cross by the buffer protocol: pybind11's own NumPy types
// would tie the module to one major version of NumPy.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "rotascope/io/arrays.h"

namespace rotascope::python {

namespace py = pybind11;

/// The numbers of a contiguous array, or none for None. Only its construction and destruction need the GIL.
template <typename Number>
class ArrayView {
 public:
  explicit ArrayView(const std::optional<py::buffer>& array) {
    if (!array) return;
    info_ = array->request();
    if (info_.itemsize != sizeof(Number) || PyBuffer_IsContiguous(info_.view(), 'C') == 0)
      throw std::invalid_argument("the array is not contiguous, or of another type");
  }

  std::span<const Number> numbers() const {
    return {static_cast<const Number*>(info_.ptr), static_cast<std::size_t>(info_.size)};
  }

  /// Of shape (count, 3, 3), or (count, 4) for SciPy's quaternions.
  RotationArray rotations() const {
    using enum RotationArray::Layout;
    return {numbers(), info_.ndim == 2 ? QuaternionXyzw : MatrixByRows};
  }

 private:
  py::buffer_info info_;
};

/// A NumPy array whose entry k along the first axis is value_at(k): a number, or a std::array of them.
template <typename ValueAt>
py::object newArray(const char* dtype, const std::vector<std::size_t>& shape, const ValueAt& value_at) {
  py::object array = py::module_::import("numpy").attr("empty")(shape, dtype);
  const py::buffer_info info = py::buffer(array).request(true);
  auto* values = static_cast<decltype(value_at(0))*>(info.ptr);
  for (std::size_t k = 0; k < shape[0]; ++k) values[k] = value_at(k);
  return array;
}

py::object floatArray(std::span<const double> values);
py::object degreesArray(std::span<const double> angles_rad);
py::object weightArray(const CameraGraph& graph);
py::object indexArray(std::span<const std::uint32_t> indices);
/// Signed, unless the graph has an id that needs all 64 bits: NumPy 1 turns mixed signs into floats.
py::object idArray(const CameraGraph& graph, std::span<const CameraIndex> cameras);
/// Of shape (count, 3, 3).
py::object matrixArray(std::span<const Rotation> rotations);
/// None for an empty list. A missing rotation is all NaN.
py::object partialMatrixArray(const PartialRotations& rotations);

/// Bytes that are not UTF-8, as in a file's name, become U+FFFD.
py::str textOf(std::string_view bytes);
py::tuple textsOf(std::span<const std::string> texts);

/// A class of the package's Python source, such as "Bounds".
py::object packageClass(const char* name);

}  // namespace rotascope::python

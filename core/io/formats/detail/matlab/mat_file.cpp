#include "rotascope/io/formats/detail/matlab/mat_file.h"

#include <matio.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <span>
#include <utility>

#include "rotascope/io/detail/fault.h"
#include "rotascope/io/detail/load_job.h"
#include "rotascope/io/detail/wide_decoder.h"
#include "rotascope/io/formats/detail/matlab/mat_check.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

/// matio reports damage to a log and goes on with zeros.
thread_local bool matio_complained = false;

void listenToMatio() {
  static std::once_flag once;
  std::call_once(once, [] {
    Mat_LogInitFunc("rotascope", [](int level, char* /*message*/) {
      matio_complained |= level <= MATIO_LOG_LEVEL_CRITICAL;
    });
  });
  matio_complained = false;
}

/// What reading a variable would allocate, by its header. A double, since the dimensions may be anything.
double elementsClaimed(const matvar_t* variable) {
  if (!variable || !variable->dims || variable->class_type == MAT_C_SPARSE) return 0;
  double elements = 1;
  for (const std::size_t extent : std::span(variable->dims, variable->rank)) elements *= extent;
  if (variable->data && (variable->class_type == MAT_C_CELL || variable->class_type == MAT_C_STRUCT)) {
    const std::span parts(static_cast<matvar_t**>(variable->data), variable->nbytes / sizeof(matvar_t*));
    for (const matvar_t* part : parts) elements += elementsClaimed(part);
  }
  return elements;
}

/// The rows for which a column of a sparse matrix has an entry.
std::span<const mat_uint32_t> storedRows(const mat_sparse_t* sparse, std::size_t column,
                                         const std::string& name) {
  if (!sparse || column + 1 >= sparse->njc || sparse->jc[column] > sparse->jc[column + 1] ||
      sparse->jc[column + 1] > sparse->nir) {
    throw Fault(name + " is damaged");
  }
  return {sparse->ir + sparse->jc[column], sparse->ir + sparse->jc[column + 1]};
}

}  // namespace

MatValue::MatValue(std::shared_ptr<matvar_t> variable, std::string name)
    : variable_(std::move(variable)), name_(std::move(name)) {}

std::size_t MatValue::extent(int dimension) const {
  if (!variable_->dims) return 0;
  return dimension < variable_->rank ? variable_->dims[dimension] : 1;
}

std::size_t MatValue::size() const {
  std::size_t elements = extent(0);
  for (int dimension = 1; dimension < variable_->rank; ++dimension) elements *= extent(dimension);
  return elements;
}

std::string MatValue::describe() const {
  std::string text = name_ + " is " + std::to_string(extent(0));
  for (int dimension = 1; dimension < variable_->rank; ++dimension)
    text.append("×").append(std::to_string(extent(dimension)));
  return text;
}

double MatValue::stored(const void* data, std::size_t count, std::size_t index) const {
  if (variable_->isComplex) throw Fault(name_ + " is complex");
  const auto as = [&]<typename Number>(Number) -> double {
    if (!data || index >= count) throw Fault(name_ + " is damaged");
    return static_cast<const Number*>(data)[index];
  };
  switch (variable_->data_type) {
    case MAT_T_DOUBLE:
      return as(double());
    case MAT_T_SINGLE:
      return as(float());
    case MAT_T_INT8:
      return as(std::int8_t());
    case MAT_T_UINT8:
      return as(std::uint8_t());
    case MAT_T_INT16:
      return as(std::int16_t());
    case MAT_T_UINT16:
      return as(std::uint16_t());
    case MAT_T_INT32:
      return as(std::int32_t());
    case MAT_T_UINT32:
      return as(std::uint32_t());
    case MAT_T_INT64:
      return as(std::int64_t());
    case MAT_T_UINT64:
      return as(std::uint64_t());
    default:
      throw Fault(name_ + " is not an array of numbers");
  }
}

double MatValue::at(std::size_t index) const {
  if (variable_->class_type == MAT_C_SPARSE) return at(index % extent(0), index / extent(0));
  if (variable_->class_type < MAT_C_DOUBLE || variable_->class_type > MAT_C_UINT64)
    throw Fault(name_ + " is not an array of numbers");
  return stored(variable_->data,
                variable_->nbytes / std::max<std::size_t>(Mat_SizeOf(variable_->data_type), 1), index);
}

double MatValue::at(std::size_t row, std::size_t column) const {
  if (variable_->class_type != MAT_C_SPARSE) return at(row + column * extent(0));
  const auto* sparse = static_cast<const mat_sparse_t*>(variable_->data);
  const std::span rows = storedRows(sparse, column, name_);
  const auto found = std::ranges::lower_bound(rows, row);
  return found != rows.end() && *found == row ? stored(sparse->data, sparse->ndata, &*found - sparse->ir) : 0;
}

std::vector<std::size_t> MatValue::nonzeroRows(std::size_t column) const {
  std::vector<std::size_t> rows;
  const auto consider = [&](std::size_t row, double value) {
    if (std::isnan(value))
      throw Fault(name_ + "(" + std::to_string(row + 1) + ", " + std::to_string(column + 1) + ") is NaN");
    if (value != 0) rows.push_back(row);
  };
  if (variable_->class_type != MAT_C_SPARSE) {
    for (std::size_t row = 0; row < extent(0); ++row) consider(row, at(row, column));
    return rows;
  }
  const auto* sparse = static_cast<const mat_sparse_t*>(variable_->data);
  for (const mat_uint32_t& row : storedRows(sparse, column, name_)) {
    if (row >= extent(0)) throw Fault(name_ + " is damaged");
    consider(row, stored(sparse->data, sparse->ndata, &row - sparse->ir));
  }
  return rows;
}

std::optional<MatValue> MatValue::part(matvar_t* variable, std::string part_name) const {
  if (!variable) return std::nullopt;
  MatValue value({variable_, variable}, std::move(part_name));
  return value.size() > 0 ? std::optional(value) : std::nullopt;
}

bool MatValue::isCellArray() const {
  return variable_->class_type == MAT_C_CELL && variable_->data;
}

std::optional<MatValue> MatValue::cell(std::size_t index) const {
  if (!isCellArray()) throw Fault(name_ + " is not a cell array");
  if (index >= size()) return std::nullopt;
  return part(Mat_VarGetCell(variable_.get(), static_cast<int>(index)),
              name_ + "{" + std::to_string(index + 1) + "}");
}

std::optional<MatValue> MatValue::field(const std::string& field_name, std::size_t index) const {
  if (variable_->class_type != MAT_C_STRUCT || !variable_->data || index >= size()) return std::nullopt;
  return part(Mat_VarGetStructFieldByName(variable_.get(), field_name.c_str(), index),
              name_ + "." + field_name);
}

std::string MatValue::text() const {
  if (variable_->class_type != MAT_C_CHAR || !variable_->data) return {};
  std::string bytes(static_cast<const char*>(variable_->data), variable_->nbytes);
  if (variable_->data_size == 2) WideDecoder("UTF-16LE").decode(std::exchange(bytes, {}), true, bytes);
  return bytes.substr(0, bytes.find('\0'));
}

MatFile::MatFile(const std::filesystem::path& path, const LoadLimits& limits)
    : limits_(limits), file_bytes_(file_size(path)) {
  checkMatFile(path, limits);
  listenToMatio();
  mat_t* opened = Mat_Open(path.c_str(), MAT_ACC_RDONLY);
  if (!opened) throw Fault("this is not a MATLAB file, or it is damaged");
  file_.reset(opened, Mat_Close);
  std::size_t count = 0;
  if (char* const* names = Mat_GetDir(opened, &count)) {
    for (const char* name : std::span(names, count)) names_.emplace_back(name ? name : "");
  }
}

bool MatFile::has(const std::string& name) const {
  return std::ranges::count(names_, name) > 0;
}

std::string MatFile::listNames() const {
  std::vector<std::string> shown;
  for (std::size_t k = 0; k < std::min<std::size_t>(names_.size(), 8); ++k)
    shown.push_back(excerpt(names_[k]));
  return names_.empty() ? "nothing" : listText(shown, names_.size());
}

MatValue MatFile::read(const std::string& name) const {
  if (!has(name)) throw Fault("there is no variable " + name);
  listenToMatio();
  std::shared_ptr<matvar_t> variable(Mat_VarReadInfo(file_.get(), name.c_str()), Mat_VarFree);
  // An element takes at least a byte, and deflate packs 1,032 of them into one at best.
  const double elements = elementsClaimed(variable.get());
  if (elements > 1100.0 * file_bytes_)
    throw Fault(name + " is damaged: it claims to be larger than the file can hold");
  requireUnpackable(name, elements * sizeof(double), limits_);
  if (variable && variable->class_type == MAT_C_CHAR) return {variable, name};
  if (variable && variable->class_type == MAT_C_EMPTY && Mat_GetVersion(file_.get()) == MAT_FT_MAT73) {
    // matio does not understand the name of the class as h5py writes it. HDF5 converts any numbers to
    // doubles.
    variable->class_type = MAT_C_DOUBLE;
    variable->data_type = MAT_T_DOUBLE;
    matio_complained = false;
    if (Mat_VarReadDataAll(file_.get(), variable.get()) != 0)
      throw Fault(name + " is not an array of numbers");
  } else {
    variable.reset(Mat_VarRead(file_.get(), name.c_str()), Mat_VarFree);
  }
  if (!variable || matio_complained) throw Fault(name + " is damaged");
  return {variable, name};
}

}  // namespace rotascope::io

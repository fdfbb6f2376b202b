// VTK PolyData, with a point for each camera and a line for each edge: as XML, or in the legacy form for
// ".vtk".

#include <algorithm>
#include <functional>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/text.h"
#include "rotascope/layout/layout.h"
#include "rotascope/scene/settings.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

struct VtkArray {
  enum class Type { Real, Id, Text };

  std::string_view name;
  Type type = Type::Real;
  int components = 1;
  std::function<void(TextOutput&, std::size_t)> write_tuple;
};

struct VtkTypeNames {
  const char* legacy;
  const char* xml;
};

VtkTypeNames namesOf(VtkArray::Type type) {
  switch (type) {
    case VtkArray::Type::Real:
      return {"double", "Float64"};
    case VtkArray::Type::Id:
      return {"vtktypeuint64", "UInt64"};
    case VtkArray::Type::Text:
      return {"string", "String"};
  }
  return {};
}

/// The arrays at the points or at the cells.
struct VtkData {
  std::size_t tuples = 0;
  std::vector<VtkArray> arrays;

  void write(TextOutput& output, const VtkArray& array) const {
    for (std::size_t tuple = 0; tuple < tuples; ++tuple) array.write_tuple(output, tuple);
  }
};

/// Neither form takes a name as it is, so none can be mistaken for markup.
void writeVtkText(TextOutput& output, std::string_view text, bool is_legacy) {
  for (const char c : text) {
    if (is_legacy) {
      output.raw(percentEscaped(c));
    } else {
      output.fields(static_cast<std::int8_t>(c));
    }
  }
  if (!is_legacy) output.fields(0);
  output.line();
}

/// VTK's text readers take no NaN.
constexpr double kUnknownAngle = -1;

VtkData cameraData(const Writing& writing, const Rotations& rotations, bool is_legacy) {
  using enum VtkArray::Type;
  const Scene& scene = writing.scene;
  const Vector3 ahead = forwardOf(scene.facing);
  VtkData data{rotations.size()};
  data.arrays = {
      {"id", Id, 1, [&](TextOutput& out, std::size_t k) { out.line(scene.graph.ids()[k]); }},
      {"name", Text, 1,
       [&, is_legacy](TextOutput& out, std::size_t k) {
         writeVtkText(out, scene.cameraLabel(k), is_legacy);
       }},
      {"degree", Real, 1, [&](TextOutput& out, std::size_t k) { out.line(writing.graph.degrees()[k]); }},
      {"quaternion_wxyz", Real, 4, [&](TextOutput& out, std::size_t k) { out.line(Wxyz{rotations[k]}); }},
      {"view_direction", Real, 3,
       [&, ahead](TextOutput& out, std::size_t k) { out.line(rotations[k] * ahead); }}};
  if (!scene.reference_rotations.empty()) {
    data.arrays.push_back({"reference_error_deg", Real, 1,
                           [errors = writing.referenceErrorsDeg()](TextOutput& out, std::size_t k) {
                             out.line(errors[k].value_or(kUnknownAngle));
                           }});
  }
  return data;
}

VtkData edgeData(const Writing& writing) {
  if (writing.graph.edgeCount() == 0) return {};
  using enum VtkArray::Type;
  VtkData data{
      writing.graph.edgeCount(),
      {{"residual_deg", Real, 1,
        [&](TextOutput& out, std::size_t e) { out.line(writing.residualDeg(e).value_or(kUnknownAngle)); }},
       {"weight", Real, 1,
        [&](TextOutput& out, std::size_t e) { out.line(writing.graph.edges()[e].weight); }}}};
  if (writing.is_robust) {
    data.arrays.push_back(
        {"rejected", Id, 1, [&](TextOutput& out, std::size_t e) { out.line(int{writing.rejected[e]}); }});
  }
  return data;
}

void writeLegacyVtk(TextOutput& output, const CameraGraph& graph, std::span<const Vector3> positions,
                    const VtkData& cameras, const VtkData& edges) {
  output.line("# vtk DataFile Version 4.2\nCamera graph\nASCII\nDATASET POLYDATA\nPOINTS", positions.size(),
              "double");
  for (const Vector3& position : positions) output.line(position);
  if (edges.tuples > 0) output.line("LINES", edges.tuples, 3 * edges.tuples);
  for (const Edge& edge : graph.edges()) output.line(2, edge.i, edge.j);
  for (const VtkData* data : {&cameras, &edges}) {
    if (data->tuples == 0) continue;
    output.line(data == &cameras ? "POINT_DATA" : "CELL_DATA", data->tuples);
    output.line("FIELD arrays", data->arrays.size());
    for (const VtkArray& array : data->arrays) {
      output.line(array.name, array.components, data->tuples, namesOf(array.type).legacy);
      data->write(output, array);
    }
  }
}

void writeXmlVtk(TextOutput& output, const CameraGraph& graph, std::span<const Vector3> positions,
                 const VtkData& cameras, const VtkData& edges) {
  const auto write_section = [&](const std::string& tag, const VtkData& data) {
    output.line("<" + tag + ">");
    for (const VtkArray& array : data.arrays) {
      const std::string element = array.type == VtkArray::Type::Text ? "Array" : "DataArray";
      output.line("<" + element + " type=\"" + namesOf(array.type).xml + "\" Name=\"" +
                  std::string(array.name) + "\" NumberOfComponents=\"" + std::to_string(array.components) +
                  "\" format=\"ascii\">");
      data.write(output, array);
      output.line("</" + element + ">");
    }
    output.line("</" + tag + ">");
  };
  using enum VtkArray::Type;
  const std::span<const Edge> lines = graph.edges();
  output.line(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"PolyData\" version=\"0.1\" "
      "byte_order=\"LittleEndian\">\n<PolyData>");
  output.line("<Piece NumberOfPoints=\"" + std::to_string(cameras.tuples) + "\" NumberOfLines=\"" +
              std::to_string(edges.tuples) + "\">");
  write_section("PointData", cameras);
  write_section("CellData", edges);
  write_section("Points",
                {cameras.tuples,
                 {{"position", Real, 3, [&](TextOutput& out, std::size_t k) { out.line(positions[k]); }}}});
  write_section(
      "Lines",
      {edges.tuples,
       {{"connectivity", Id, 1, [&](TextOutput& out, std::size_t e) { out.line(lines[e].i, lines[e].j); }},
        {"offsets", Id, 1, [](TextOutput& out, std::size_t e) { out.line(2 * e + 2); }}}});
  output.line("</Piece>\n</PolyData>\n</VTKFile>");
}

/// The format is for viewing, and every camera needs a place in it.
Positions placesToShow(const Writing& writing, const Rotations& rotations, const PartialPositions& known) {
  const Scene& kept = writing.kept;
  const Scene shown{.graph = kept.graph, .facing = kept.facing, .positions = known};
  const std::size_t unknown = std::count(known.begin(), known.end(), std::nullopt);
  if (unknown > 0) {
    writing.warnings.add("Nothing measures the position of " + countText(unknown, "camera") +
                         ". A 0 under \"has_position\" marks each point that is placed only for display.");
  }
  if (unknown < known.size()) return placesAmong(shown);
  return Layout(shown, defaultPlacement(shown), {}, writing.stop).positions(rotations, writing.stop);
}

void writeVtk(const Writing& writing) {
  const bool is_legacy = contentName(writing.path).ends_with(".vtk");
  const Rotations rotations = completeRotations(writing.graph, writing.rotations);
  if (!std::ranges::all_of(writing.rotations, &std::optional<Rotation>::has_value)) {
    writing.warnings.add("Cameras without a rotation are drawn with one that is chained along the edges.");
  }
  const PartialPositions known = writing.poses.positions(writing.warnings, writing.stop);
  VtkData cameras = cameraData(writing, rotations, is_legacy);
  cameras.arrays.push_back({"has_position", VtkArray::Type::Id, 1,
                            [&](TextOutput& out, std::size_t k) { out.line(int{known[k].has_value()}); }});
  const Positions positions = placesToShow(writing, rotations, known);
  TextOutput output(writing.path, writing.stop);
  (is_legacy ? writeLegacyVtk : writeXmlVtk)(output, writing.graph, positions, cameras, edgeData(writing));
  output.commit();
}

}  // namespace

Codec vtkCodec() {
  return {
      .format = {"vtk", "VTK PolyData", {".vtp", ".vtk"}, {.writes_graph = true, .writes_rotations = true}},
      .write = writeVtk,
      .rejected_edges = RejectedEdges::Marked};
}

}  // namespace rotascope::io

#include "rotascope/scene/wording.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

namespace rotascope {
namespace {

std::string printed(double value, std::chars_format format, int precision) {
  std::array<char, 400> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format, precision).ptr};
}

template <typename Label>
std::string firstFew(std::span<const std::uint32_t> indices, std::size_t most, const Label& label) {
  std::vector<std::string> items;
  for (const std::uint32_t index : indices.first(std::min(most, indices.size())))
    items.push_back(label(index));
  return listText(items, indices.size());
}

}  // namespace

std::string numberText(double value, int digits) {
  return printed(value, std::chars_format::general, digits);
}

std::string degreesText(double angle_rad) {
  const double degrees = toDegrees(angle_rad);
  return (degrees >= 1 ? printed(degrees, std::chars_format::fixed, 2) : numberText(degrees, 3)) + "°";
}

std::string groupedText(std::size_t count) {
  std::string text = std::to_string(count);
  for (auto at = std::ssize(text) - 3; at > 0; at -= 3) text.insert(text.begin() + at, ',');
  return text;
}

std::string countText(std::size_t count, std::string_view noun) {
  return groupedText(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string lengthText(double length_m) {
  return numberText(length_m, length_m < 1000 ? 3 : 6) + " m";
}

std::string_view proofText(Proof proof, bool of_poses) {
  switch (proof) {
    case Proof::ZeroCost:
      return "a cost within the tolerance of zero";
    case Proof::AlphaMax:
      return "Theorem 4.1";
    case Proof::CycleBound:
      return "Theorem 4.2";
    case Proof::AlphaSharp:
      return "the bound α_sharp";
    case Proof::EdgeTest:
      return "the edge test";
    case Proof::Cholesky:
      return of_poses ? "a Cholesky factorisation of M − Λ" : "a Cholesky factorisation of Λ − R̃";
  }
  return {};
}

std::size_t columnsOf(std::string_view text) {
  // 0xCC begins a combining mark, such as the tilde of R̃.
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80 && byte != '\xCC'; });
}

std::string pairText(const Scene& scene, CameraIndex i, CameraIndex j) {
  return scene.cameraLabel(i) + (scene.camera_names.empty() ? "–" : " – ") + scene.cameraLabel(j);
}

std::string edgeText(const Scene& scene, EdgeIndex edge) {
  return pairText(scene, scene.graph.edges()[edge].i, scene.graph.edges()[edge].j);
}

std::string listText(std::span<const std::string> items, std::size_t total) {
  std::string text;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (k > 0) text += k + 1 == total ? " and " : ", ";
    text += items[k];
  }
  return total > items.size() ? text + " and " + groupedText(total - items.size()) + " more" : text;
}

std::string camerasText(const Scene& scene, std::span<const CameraIndex> cameras, std::size_t most) {
  return firstFew(cameras, most, [&](CameraIndex camera) { return scene.cameraLabel(camera); });
}

std::string edgesText(const Scene& scene, std::span<const EdgeIndex> edges, std::size_t most) {
  return firstFew(edges, most, [&](EdgeIndex edge) { return edgeText(scene, edge); });
}

}  // namespace rotascope

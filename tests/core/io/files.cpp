#include "tests/core/io/files.h"

#include <zlib.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <sstream>

namespace rotascope::test {

std::filesystem::path Folder::write(std::string_view name, std::string_view bytes) const {
  std::filesystem::path file = *this / name;
  create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

std::vector<std::string> Folder::names() const {
  std::vector<std::string> found;
  for (const auto& entry : std::filesystem::directory_iterator(path()))
    found.push_back(entry.path().filename());
  std::ranges::sort(found);
  return found;
}

std::string bytesOf(const std::filesystem::path& file) {
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}

std::string gzipped(std::string_view bytes) {
  const Folder folder;
  gzFile file = gzopen((folder / "z").c_str(), "wb");
  gzwrite(file, bytes.data(), bytes.size());
  gzclose(file);
  return bytesOf(folder / "z");
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string errorOf(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

std::string loadError(std::string_view bytes, const LoadOptions& options) {
  const Folder folder;
  return replaced(errorOf([&] { loadScene(folder.write("f", bytes), options); }), (folder / "").string(), "");
}

std::string joined(const std::vector<std::string>& sentences) {
  std::string text;
  for (const std::string& sentence : sentences) text.append(text.empty() ? "" : " ").append(sentence);
  return text;
}

double edgeDifferenceRad(const CameraGraph& a, const CameraGraph& b) {
  const auto same_cameras = [](const Edge& x, const Edge& y) { return x.i == y.i && x.j == y.j; };
  if (!std::ranges::equal(a.edges(), b.edges(), same_cameras)) return std::numeric_limits<double>::infinity();
  double largest = 0;
  for (std::size_t e = 0; e < a.edgeCount(); ++e) {
    largest = std::max(largest, angleBetweenRad(a.edges()[e].i_from_j, b.edges()[e].i_from_j));
  }
  return largest;
}

double rotationDifferenceRad(const PartialRotations& actual, const Rotations& expected) {
  double largest = actual.size() == expected.size() ? 0 : std::numeric_limits<double>::infinity();
  for (std::size_t k = 0; k < std::min(actual.size(), expected.size()); ++k) {
    const std::optional<Rotation>& rotation = actual[k];
    if (!rotation) return std::numeric_limits<double>::infinity();
    largest = std::max(largest, angleBetweenRad(*rotation, expected[k]));
  }
  return largest;
}

}  // namespace rotascope::test

#include <algorithm>
#include <bit>

#include "rotascope/io/detail/byte_input.h"
#include "rotascope/io/formats/detail/colmap/model.h"
#include "rotascope/twoview/lens.h"

namespace rotascope::io {
namespace {

static_assert(std::endian::native == std::endian::little, "COLMAP's files are read without swapping bytes");

/// A file that is a count and then so many records. Throws a Fault at its end.
class RecordFile {
 public:
  RecordFile(const std::filesystem::path& path, const LoadJob& job) : input_(path, job) {}

  template <typename Value>
  Value take() {
    Value value{};
    consume(sizeof value, reinterpret_cast<char*>(&value));
    return value;
  }

  std::string takeName() {
    constexpr std::size_t kLongest = 4096;
    std::string name;
    for (char c = take<char>(); c != 0; c = take<char>()) {
      if (name.size() == kLongest) throw Fault("its name does not end");
      name += c;
    }
    return name;
  }

  /// Passes a count and then so many items. Returns the count.
  std::uint64_t skipList(std::size_t item_bytes) {
    const auto count = take<std::uint64_t>();
    if (count >> 40 != 0) throw Fault("the file is damaged: a list has an impossible length");
    consume(count * item_bytes, nullptr);
    return count;
  }

  template <typename Read>
  void readAll(const std::string& noun, const Read& read) {
    try {
      const auto count = take<std::uint64_t>();
      for (std::uint64_t k = 0; k < count; ++k) {
        atPlace([&] { return noun + " " + std::to_string(k + 1) + " of " + std::to_string(count); }, read);
      }
    } catch (const Fault& fault) {
      throw InputError(input_.path(), fault.what());
    }
  }

 private:
  void consume(std::uint64_t bytes, char* destination) {
    while (bytes > 0) {
      if (unread_.empty()) unread_ = std::string_view(buffer_).substr(0, input_.read(buffer_));
      if (unread_.empty()) throw Fault("the file is cut off");
      const std::size_t step = std::min<std::uint64_t>(bytes, unread_.size());
      if (destination) destination = std::copy_n(unread_.data(), step, destination);
      unread_.remove_prefix(step);
      bytes -= step;
    }
  }

  ByteInput input_;
  std::string buffer_ = std::string(std::size_t{1} << 16, '\0');
  std::string_view unread_;
};

Calibrations readBinaryCalibrations(RecordFile& file) {
  Calibrations calibrations;
  file.readAll("camera", [&] {
    Intrinsics& intrinsics = calibrations[file.take<std::uint32_t>()];
    const auto model = file.take<std::uint32_t>();
    if (model >= lensModels().size()) throw Fault("camera model " + std::to_string(model) + " is unknown");
    intrinsics = {std::string(lensModels()[model].name), file.take<std::uint64_t>(),
                  file.take<std::uint64_t>()};
    intrinsics.parameters.resize(lensModels()[model].parameters.size());
    for (double& parameter : intrinsics.parameters) parameter = file.take<double>();
  });
  return calibrations;
}

}  // namespace

void readColmapBinary(const Reading& reading, const std::filesystem::path& images) {
  Calibrations calibrations;
  if (const auto path = fileBeside(images, "cameras.bin")) {
    RecordFile file(*path, reading.job);
    calibrations = readBinaryCalibrations(file);
  }
  RecordFile poses(images, reading.job);
  poses.readAll("image", [&] {
    ColmapImage image{poses.take<std::uint32_t>(), poses.take<Rotation>(), poses.take<Vector3>(),
                      poses.take<std::uint32_t>()};
    const std::string name = poses.takeName();
    image.name = name;
    reading.scene.has_observations |= poses.skipList(2 * sizeof(double) + sizeof(std::uint64_t)) > 0;
    addColmapImage(image, calibrations, reading.scene);
  });
  if (const auto path = fileBeside(images, "points3D.bin")) {
    RecordFile file(*path, reading.job);
    file.readAll("point", [&] {
      file.take<std::uint64_t>();
      reading.scene.addPoint({file.take<Vector3>(), file.take<std::array<std::uint8_t, 3>>()});
      file.take<double>();
      file.skipList(2 * sizeof(std::uint32_t));
    });
  }
}

}  // namespace rotascope::io

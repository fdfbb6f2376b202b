#include "rotascope/project/project.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "rotascope/io/atomic_file.h"
#include "rotascope/io/replacing.h"
#include "rotascope/io/text.h"
#include "rotascope/project/detail/archive.h"
#include "rotascope/project/detail/content.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/support/cancellation.h"

namespace rotascope {
namespace {

/// As in PNG, the odd bytes show up a transfer that changed line ends or dropped the eighth bit.
constexpr std::string_view kSignature = "\x89Rotascope\r\n";
/// The signature, then the version, the content's CRC-32 and the content's size.
constexpr std::size_t kHeaderBytes = kSignature.size() + 4 + 4 + 8;

std::uint32_t checksumOf(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

/// Reads up to `most` bytes, and allocates only for those that are there.
std::string readUpTo(std::istream& file, std::uint64_t most, const std::stop_token& stop) {
  std::string bytes;
  while (file && bytes.size() < most) {
    throwIfStopped(stop);
    const std::size_t have = bytes.size();
    bytes.resize(have + std::min<std::uint64_t>(most - have, 1 << 20));
    file.read(bytes.data() + have, bytes.size() - have);
    bytes.resize(have + file.gcount());
  }
  return bytes;
}

detail::Content readCheckedContent(std::istream& file, const std::filesystem::path& path,
                                   const std::stop_token& stop) {
  const std::string header = readUpTo(file, kHeaderBytes, stop);
  if (!header.starts_with(kSignature)) throw InputError(path, "this is not a Rotascope project");

  detail::Reader reader(std::string_view(header).substr(kSignature.size()));
  std::uint32_t version = 0;
  reader.number(version);
  if (version > kProjectVersion) {
    throw InputError(path, "the project was saved by a newer Rotascope, in file version " +
                               std::to_string(version) + ". This one reads up to version " +
                               std::to_string(kProjectVersion) + ": update Rotascope to open it");
  }
  if (version == 0) throw std::invalid_argument("its version is 0");
  std::uint32_t checksum = 0;
  std::uint64_t size = 0;
  reader.number(checksum);
  reader.number(size);
  std::string content = readUpTo(file, size, stop);
  if (content.size() < size) throw std::invalid_argument("it is cut off");
  if (file.peek() != std::ifstream::traits_type::eof())
    throw std::invalid_argument("it goes on after its end");
  if (checksumOf(content) != checksum) throw std::invalid_argument("its checksum does not match");
  return detail::readContent(content, version);
}

/// Replaces the stored status by a verdict that is proven here.
void judgeAgain(const CameraGraph& graph, std::uint64_t seed, Solution& solution,
                const std::stop_token& stop) {
  const CameraGraph& solved = solution.solvedGraph(graph);
  const Status stored = solution.certificate.status;
  solution.certificate = certify(solved, solution.world_from_camera, stop);
  if (stored == Status::DualityGap && solution.certificate.status == Status::NotCertified) {
    // Rotations alone cannot show a gap: that takes the relaxation's solution, and may find better rotations.
    Solution again = solve(solved,
                           {.start = Start::Given,
                            .start_rotations = solution.world_from_camera,
                            .seed = seed,
                            .check_data = false},
                           {}, stop);
    solution.world_from_camera = holdGauge(solved, again.world_from_camera, solution.world_from_camera);
    solution.certificate = again.certificate;
  }
  throwIfStopped(stop);
}

void judgePosesAgain(const PoseGraph& poses, std::uint64_t seed, Solution& solution,
                     const std::stop_token& stop) {
  SolvedPoses& solved = solution.poses.value();
  const Status stored = solution.certificate.status;
  const Rotations& rotations = solved.refinement ? solved.refinement->start : solution.world_from_camera;
  solution.certificate =
      certifyPoses(poses, rotations, solved.refinement ? Positions() : solved.positions, stop).certificate;
  if (stored == Status::DualityGap && solution.certificate.status == Status::NotCertified) {
    // The solver's gap holds for these poses too, unless it has found better ones.
    Certificate again = solvePoses(poses, {.seed = seed, .check_data = false}, {}, stop).certificate;
    if (again.status == Status::DualityGap && solution.certificate.cost <= again.cost + again.tolerance) {
      again.cost = solution.certificate.cost;
      solution.certificate = again;
    }
  }
  solved.chi2 = chi2Of(poses, solution.world_from_camera, solved.positions);
  throwIfStopped(stop);
}

const char* statusText(Status status) {
  switch (status) {
    case Status::Certified:
      return "certified";
    case Status::DualityGap:
      return "a duality gap";
    case Status::NotCertified:
      return "not certified";
  }
  return {};
}

}  // namespace

bool isProjectName(std::string_view name) {
  return io::lowercase(name).ends_with(kProjectSuffix);
}

std::string encodeProject(const Project& project) {
  std::string bytes(kHeaderBytes, '\0');
  detail::appendContent(project, bytes);
  const std::string_view content = std::string_view(bytes).substr(kHeaderBytes);
  std::string header(kSignature);
  detail::Writer writer(header);
  writer.number(kProjectVersion);
  writer.number(checksumOf(content));
  writer.number(std::uint64_t{content.size()});
  std::ranges::copy(header, bytes.begin());
  return bytes;
}

void saveProject(const std::filesystem::path& path, const Project& project) {
  refuseToReplace(project.base.input_files, path, kProjectFormat);
  writeFileAtomically(path, encodeProject(project));
}

LoadedProject loadProject(const std::filesystem::path& path, const std::stop_token& stop) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path, std::generic_category().message(errno));
  LoadedProject loaded = readProject(file, path, stop);
  loaded.project.base.input_files.push_back(inputFileAt(path, InputFile::Role::Graph, kProjectFormat));
  return loaded;
}

LoadedProject readProject(std::istream& file, const std::filesystem::path& path,
                          const std::stop_token& stop) {
  detail::Content content;
  try {
    content = readCheckedContent(file, path, stop);
  } catch (const std::invalid_argument& fault) {
    throw InputError(path, std::string("the project is damaged: ") + fault.what());
  }
  LoadedProject loaded{std::move(content.project)};
  if (std::optional<Solution>& solution = loaded.project.solution) {
    const Status stored = solution->certificate.status;
    if (content.poses) {
      try {
        judgePosesAgain(*content.poses, loaded.project.settings.seed, *solution, stop);
      } catch (const std::invalid_argument& fault) {
        throw InputError(path, std::string("the project is damaged: ") + fault.what());
      } catch (const SolverRefusal& refusal) {
        throw InputError(path, refusal.what());
      }
    } else {
      judgeAgain(content.graph, loaded.project.settings.seed, *solution, stop);
    }
    if (!solution->consistency) {
      const std::span<const EdgeIndex> rejected =
          solution->robust ? solution->robust->rejected_edges : std::span<const EdgeIndex>();
      solution->consistency = checkConsistency(content.graph, content.evidence, rejected, stop);
    }
    if (solution->certificate.status != stored) {
      loaded.warnings.push_back(std::string("The stored verdict was ") + statusText(stored) +
                                ". Checked again, it is " + statusText(solution->certificate.status) + ".");
    }
  }
  return loaded;
}

}  // namespace rotascope

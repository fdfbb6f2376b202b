#include "ui/document/photographs.h"

#include <QDir>
#include <QFileInfo>
#include <QImageReader>
#include <algorithm>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// Beyond any camera's sensor. Decoding more could take a minute, and most of the memory.
constexpr qint64 kMostPhotographPixels = 200'000'000;

QTransform uprightOf(QImageIOHandler::Transformations exif) {
  QTransform upright;
  if (exif.testFlag(QImageIOHandler::TransformationMirror)) upright *= QTransform(-1, 0, 0, 1, 1, 0);
  if (exif.testFlag(QImageIOHandler::TransformationFlip)) upright *= QTransform(1, 0, 0, -1, 0, 1);
  if (exif.testFlag(QImageIOHandler::TransformationRotate90)) upright *= QTransform(0, 1, -1, 0, 1, 0);
  return upright;
}

/// Where COLMAP's projects keep their images: the first such place that has one of the scene's first few.
QString imageFolderBeside(const QString& path, const Scene& scene) {
  constexpr std::size_t kNamesTried = 5;
  if (path.isEmpty()) return {};
  const QDir home = QFileInfo(path).isDir() ? QDir(path) : QFileInfo(path).dir();
  for (const char* place : {"images", ".", "../images", "../../images"}) {
    const QDir folder(home.filePath(place));
    for (std::size_t k = 0; k < std::min(scene.camera_names.size(), kNamesTried); ++k) {
      if (QFileInfo(folder.filePath(toQString(scene.camera_names[k]))).isFile())
        return folder.canonicalPath();
    }
  }
  return {};
}

QString matchFileOf(const Origin& origin, const Input& input) {
  // Of MATLAB's layouts only Olsson's has calibrations, and tracks.
  if (input.source.format == "matlab" && !input.base->intrinsics.empty() && QFileInfo(origin.path).isFile())
    return origin.path;
  if (input.source.format != "colmap-db") return {};
  return QFileInfo(origin.path).isDir() ? origin.path + "/database.db" : origin.path;
}

}  // namespace

Photograph readPhotograph(const QString& path, int side_px) {
  // A pipe or a device would never end.
  if (!QFileInfo(path).isFile()) return {.fault = "The file is missing"};
  QImageReader reader(path);
  reader.setAutoTransform(false);
  const QSize size = reader.size();
  if (size.isEmpty()) return {.fault = "Damaged, or not a JPEG or PNG"};
  if (qint64{size.width()} * size.height() > kMostPhotographPixels) return {.fault = "Too large to show"};
  Photograph photograph{.full_size = size, .upright = uprightOf(reader.transformation())};
  if (std::max(size.width(), size.height()) > side_px)
    reader.setScaledSize(size.scaled(side_px, side_px, Qt::KeepAspectRatio).expandedTo({1, 1}));
  photograph.image = reader.read().convertToFormat(QImage::Format_RGB32);
  if (photograph.image.isNull()) photograph.fault = "Damaged, or too large to show";
  return photograph;
}

Photographs::Photographs(JobPool& jobs, const Document& document) : job_(jobs) {
  connect(&document, &Document::opened, this, [this, &document] {
    match_file_ = matchFileOf(document.origin(), *document.problem());
    setFolder(imageFolderBeside(document.origin().path, *document.problem()->base));
  });
}

void Photographs::setFolder(const QString& folder) {
  job_.cancel();
  waiting_.clear();
  cache_.clear();
  folder_ = folder;
  emit sourcesChanged();
}

void Photographs::setMatchFile(const QString& path) {
  match_file_ = path;
  emit sourcesChanged();
}

std::vector<Photograph> Photographs::get(const Scene& scene, std::span<const CameraIndex> cameras,
                                         Size size) {
  const int side_px = static_cast<int>(size);
  std::erase_if(waiting_, [side_px](const Key& key) { return key.second == side_px; });
  std::vector<Photograph> photographs;
  for (const CameraIndex camera : cameras) {
    const Key key(toQString(scene.cameraLabel(camera)), side_px);
    if (folder_.isEmpty()) {
      photographs.push_back({.fault = "No photograph"});
    } else if (const Photograph* cached = cache_.object(key)) {
      photographs.push_back(*cached);
    } else {
      photographs.push_back({.fault = "Loading…"});
      // What the user inspects comes before the thumbnails.
      waiting_.insert(size == Size::Large ? waiting_.end() : waiting_.begin(), key);
    }
  }
  decodeNext();
  return photographs;
}

void Photographs::decodeNext() {
  while (!waiting_.empty() && cache_.contains(waiting_.back())) waiting_.pop_back();
  if (waiting_.empty() || job_.running()) return;
  const Key key = waiting_.back();
  const auto work = [path = QDir(folder_).filePath(key.first), side_px = key.second](const JobContext&) {
    return readPhotograph(path, side_px);
  };
  job_.start({}, work, [this, key](const Photograph& photograph) {
    cache_.insert(key, new Photograph(photograph),
                  photograph.image.sizeInBytes() + qsizetype{sizeof(Photograph)});
    decodeNext();
    emit loaded();
  });
}

}  // namespace rotascope::ui

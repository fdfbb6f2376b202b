#pragma once

#include <QCache>
#include <QImage>
#include <QObject>
#include <QTransform>
#include <vector>

#include "ui/document/document.h"

namespace rotascope::ui {

/// A camera's photograph, or why there is none.
struct Photograph {
  /// As it is stored, which is how keypoints and rotations see it. Null where there is none.
  QImage image;
  /// Of the file, from which `image` is scaled down.
  QSize full_size;
  /// Turns the unit square of the stored image upright, as its EXIF orientation asks.
  QTransform upright;
  /// For a placeholder, where `image` is null.
  QString fault;
};

/// Scaled down to at most `side_px`. Any failure becomes Photograph::fault.
Photograph readPhotograph(const QString& path, int side_px);

/// The photographs of a document's cameras, and the file that holds their matches. They are
/// decoded on a worker, into a cache of bounded size.
class Photographs : public QObject {
  Q_OBJECT
 public:
  /// The longer side, in pixels.
  enum class Size { Thumbnail = 128, Large = 1024 };
  /// Room for over a thousand thumbnails, and a dozen large ones beside them.
  static constexpr qsizetype kCacheBytes = qsizetype{128} << 20;

  Photographs(JobPool& jobs, const Document& document);

  /// What the cameras' names are relative to. Looked for beside each file that opens; empty where unknown.
  const QString& folder() const { return folder_; }
  /// The COLMAP database or the tracks that the scene came from, or empty.
  const QString& matchFile() const { return match_file_; }
  void setFolder(const QString& folder);
  void setMatchFile(const QString& path);

  /// One for each of the scene's given cameras. Those that are not decoded yet are placeholders, and loaded()
  /// follows. Earlier requests of the same size that still wait are dropped.
  std::vector<Photograph> get(const Scene& scene, std::span<const CameraIndex> cameras, Size size);

  qsizetype cachedBytes() const { return cache_.totalCost(); }

 signals:
  /// folder() or matchFile().
  void sourcesChanged();
  void loaded();

 private:
  using Key = std::pair<QString, int>;

  void decodeNext();

  QString folder_;
  QString match_file_;
  QCache<Key, Photograph> cache_{kCacheBytes};
  /// The next one last.
  std::vector<Key> waiting_;
  Job job_;
};

}  // namespace rotascope::ui

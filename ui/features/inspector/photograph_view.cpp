#include "ui/features/inspector/photograph_view.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// More lines would hide the photographs, which are what tells a false pair.
constexpr std::size_t kMostMatchLines = 20;
constexpr std::size_t kMostKeypointsDrawn = 2000;
constexpr double kPhotographGap = 6;

}  // namespace

PhotographView::PhotographView(DocumentModels& models)
    : models_(models), job_(models.jobs, [this](const QString& message) {
        remark_ = message;
        update();
      }) {
  setObjectName("inspector_photographs");
  setAccessibleName("Photographs");
  setToolTip("Click to hide or show the matches");
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  connect(&models.photographs, &Photographs::loaded, this, &PhotographView::fetchPhotographs);
  connect(&models.photographs, &Photographs::sourcesChanged, this, [this] {
    fetchPhotographs();
    fetchMatches();
  });
}

void PhotographView::setCameras(std::shared_ptr<const Problem> problem, std::vector<CameraIndex> cameras) {
  if (problem == problem_ && cameras == cameras_) return;
  problem_ = std::move(problem);
  cameras_ = std::move(cameras);
  fetchPhotographs();
  fetchMatches();
}

void PhotographView::fetchPhotographs() {
  photographs_.clear();
  if (!cameras_.empty())
    photographs_ = models_.photographs.get(problem_->scene(), cameras_, Photographs::Size::Large);
  update();
}

void PhotographView::fetchMatches() {
  job_.cancel();
  matches_ = {};
  remark_.clear();
  const QString match_file = models_.photographs.matchFile();
  if (cameras_.empty() || match_file.isEmpty()) return;
  const std::span<const CameraId> ids = problem_->graph().ids();
  const auto read = [match_file, first = ids[cameras_.front()],
                     second = ids[cameras_.back()]](const JobContext& context) {
    return readPairMatches(toPath(match_file), first, second, context.stop());
  };
  job_.start({}, read, [this](PairMatches matches) {
    matches_ = std::move(matches);
    remark_ = cameras_.size() == 2 ? formatCount(matches_.inliers.size(), "inlier")
                                   : formatCount(matches_.keypoints[0].size(), "keypoint");
    update();
  });
}

/// The calibration's, to which the keypoints belong even where the files have been scaled since.
QSizeF PhotographView::storedSizePx(std::size_t k) const {
  const Scene& scene = problem_->scene();
  const std::optional<Intrinsics> intrinsics =
      scene.intrinsics.empty() ? std::nullopt : scene.intrinsics[cameras_[k]];
  if (intrinsics && intrinsics->width_px > 0 && intrinsics->height_px > 0) {
    return {static_cast<double>(intrinsics->width_px), static_cast<double>(intrinsics->height_px)};
  }
  return photographs_[k].full_size.isEmpty() ? QSizeF(1200, 800) : QSizeF(photographs_[k].full_size);
}

QTransform PhotographView::placeOf(std::size_t k) const {
  const auto count = static_cast<double>(cameras_.size());
  const QSizeF room((width() - (count - 1) * kPhotographGap) / count, height() - fontMetrics().height() - 2);
  const QSizeF stored = storedSizePx(k);
  const QTransform& upright = photographs_[k].upright;
  const QSizeF shown = (upright.m11() == 0 ? stored.transposed() : stored).scaled(room, Qt::KeepAspectRatio);
  // Two meet in the middle.
  const double left = cameras_.size() == 1 ? (width() - shown.width()) / 2
                      : k == 0             ? room.width() - shown.width()
                                           : room.width() + kPhotographGap;
  return QTransform::fromScale(1 / stored.width(), 1 / stored.height()) * upright *
         QTransform(shown.width(), 0, 0, shown.height(), left, (room.height() - shown.height()) / 2);
}

void PhotographView::paintImage(QPainter& painter, std::size_t k) const {
  const Colours colours(palette());
  const QRectF stored({}, storedSizePx(k));
  const QTransform place = placeOf(k);
  if (!photographs_[k].image.isNull()) {
    painter.save();
    painter.setTransform(place, true);
    painter.drawImage(stored, photographs_[k].image);
    painter.restore();
    return;
  }
  painter.fillRect(place.mapRect(stored), colours.toneFill(Tone::Neutral));
  const std::vector<KeypointPx>& keypoints = matches_.keypoints[k];
  painter.setPen(QPen(colours.rejected(), 1.5));
  for (std::size_t n = 0; n < keypoints.size(); n += keypoints.size() / kMostKeypointsDrawn + 1) {
    const QPointF at(keypoints[n][0], keypoints[n][1]);
    if (stored.contains(at)) painter.drawPoint(place.map(at));
  }
}

/// Over the keypoints and matches, which would make it illegible.
void PhotographView::paintFault(QPainter& painter, std::size_t k) const {
  constexpr int kFlags = Qt::AlignHCenter | Qt::AlignTop | Qt::TextWordWrap;
  const QString& fault = photographs_[k].fault;
  if (fault.isEmpty()) return;
  const Colours colours(palette());
  const QRectF room = placeOf(k).mapRect(QRectF({}, storedSizePx(k)));
  painter.fillRect(painter.boundingRect(room, kFlags, fault).adjusted(-2, 0, 2, 1),
                   colours.toneFill(Tone::Neutral));
  painter.setPen(colours.ink());
  painter.drawText(room, kFlags, fault);
}

/// A match has one hue at both ends, which tells where it went without a line.
void PhotographView::paintMatches(QPainter& painter) const {
  const std::array places{placeOf(0), placeOf(1)};
  const std::array stored{QRectF({}, storedSizePx(0)), QRectF({}, storedSizePx(1))};
  const std::size_t stride = matches_.inliers.size() / kMostKeypointsDrawn + 1;
  const std::size_t line_stride = stride * (matches_.inliers.size() / stride / kMostMatchLines + 1);
  // Together they cover about a twentieth of a photograph.
  const QRectF shown = places[0].mapRect(stored[0]);
  const double dot_width = std::clamp(
      std::sqrt(0.05 * shown.width() * shown.height() * stride / (matches_.inliers.size() + 1.0)), 1.5, 5.0);
  for (std::size_t n = 0; n < matches_.inliers.size(); n += stride) {
    const auto end = [&](std::size_t k) {
      const KeypointPx& keypoint = matches_.keypoints[k][matches_.inliers[n][k]];
      return QPointF(keypoint[0], keypoint[1]);
    };
    if (!stored[0].contains(end(0)) || !stored[1].contains(end(1))) continue;
    const QLineF match(places[0].map(end(0)), places[1].map(end(1)));
    const QColor colour =
        QColor::fromHsvF(static_cast<float>(0.85 * end(0).x() / stored[0].width()), 0.9F, 1);
    painter.setPen(QPen(colour, dot_width, Qt::SolidLine, Qt::RoundCap));
    for (const QPointF& point : {match.p1(), match.p2()}) painter.drawPoint(point);
    painter.setPen(QPen(colour, dot_width / 5 + 0.2));
    if (n % line_stride == 0) painter.drawLine(match);
  }
}

void PhotographView::paintEvent(QPaintEvent* /*event*/) {
  if (cameras_.empty()) return;
  QPainter painter(this);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  double bottom = 0;
  for (std::size_t k = 0; k < cameras_.size(); ++k) {
    paintImage(painter, k);
    bottom = std::max(bottom, placeOf(k).mapRect(QRectF({}, storedSizePx(k))).bottom());
  }
  if (cameras_.size() == 2 && shows_matches_) paintMatches(painter);
  for (std::size_t k = 0; k < cameras_.size(); ++k) paintFault(painter, k);
  painter.setPen(Colours(palette()).quietInk());
  painter.drawText(QRectF(0, bottom + 2, width(), fontMetrics().height()), Qt::AlignCenter,
                   fontMetrics().elidedText(remark_, Qt::ElideLeft, width()));
}

void PhotographView::mousePressEvent(QMouseEvent* /*event*/) {
  shows_matches_ = !shows_matches_;
  update();
}

}  // namespace rotascope::ui

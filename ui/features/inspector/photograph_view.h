#pragma once

#include <QWidget>
#include <vector>

#include "rotascope/io/formats/image_matches.h"
#include "ui/document/document_models.h"

namespace rotascope::ui {

/// One camera's photograph, or two side by side with their matches. Without the files it draws the keypoints.
class PhotographView : public QWidget {
 public:
  explicit PhotographView(DocumentModels& models);

  /// None, one or two cameras of the problem, which may be null with none.
  void setCameras(std::shared_ptr<const Problem> problem, std::vector<CameraIndex> cameras);

  const std::vector<Photograph>& photographs() const { return photographs_; }
  const PairMatches& matches() const { return matches_; }

  QSize minimumSizeHint() const override { return {120, 80}; }

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;

 private:
  void fetchPhotographs();
  void fetchMatches();
  QSizeF storedSizePx(std::size_t k) const;
  /// From the pixels of the stored image to the widget's.
  QTransform placeOf(std::size_t k) const;
  void paintImage(QPainter& painter, std::size_t k) const;
  void paintFault(QPainter& painter, std::size_t k) const;
  void paintMatches(QPainter& painter) const;

  DocumentModels& models_;
  std::shared_ptr<const Problem> problem_;
  std::vector<CameraIndex> cameras_;
  std::vector<Photograph> photographs_;
  PairMatches matches_;
  /// How many matches there are, or why they are not known.
  QString remark_;
  bool shows_matches_ = true;
  Job job_;
};

}  // namespace rotascope::ui

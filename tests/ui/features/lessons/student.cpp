#include "tests/ui/features/lessons/student.h"

#include <QLabel>
#include <QPushButton>
#include <QSlider>
#include <algorithm>

#include "tests/support/dense_oracle.h"
#include "ui/features/lessons/annotations.h"
#include "ui/features/lessons/heat_map.h"
#include "ui/plots/chart_widget.h"
#include "ui/scene_view/drawing.h"
#include "ui/style/text.h"

namespace rotascope::test {

void Student::click(const QString& button) {
  auto& found = window_.find<QPushButton>(button);
  if (!found.isVisible() || !found.isEnabled())
    throw std::runtime_error(button.toStdString() + " cannot be pressed");
  QTest::mouseClick(&found, Qt::LeftButton);
  settle();
}

void Student::slideTo(double x) {
  auto& slider = window_.find<QSlider>("lesson_slider");
  if (!slider.isVisible()) throw std::runtime_error("the step has no slider");
  const teaching::Control& control = page().step().control;
  slider.setSliderPosition(qRound((x - control.from) / control.step));
  settle();
  if (std::abs(page().presentation()->x - x) > 1e-9)
    throw std::runtime_error("the slider has no such position");
}

void Student::playToEnd() {
  QTest::mouseClick(&window_.find<QPushButton>("lesson_button"), Qt::LeftButton);
  if (page().control().value() == page().step().control.from)
    throw std::runtime_error("the player did not start");
  QTest::keyClick(&window_.find<QSlider>("lesson_slider"), Qt::Key_End);
  settle();
}

void Student::dragHandle(const Vector3& from, const Vector3& to) {
  ui::DiagramView& view = page().views().diagram(0);
  QTest::mousePress(&view, Qt::LeftButton, {}, view.pixelOf(from).toPoint());
  QTest::mouseMove(&view, view.pixelOf(to).toPoint());
  QTest::mouseRelease(&view, Qt::LeftButton, {}, view.pixelOf(to).toPoint());
  settle();
}

void Student::settle() {
  waitFor([this] { return window_.models().jobs.idle() && page().settled(); });
  // The views may still have a drawing to ask for.
  QTest::qWait(1);
  waitFor([this] { return window_.models().jobs.idle(); });
}

const ui::Drawing& Student::drawing(std::size_t scene) {
  ui::LessonScene& shown_scene = page().views().scene(scene);
  if (!shown_scene.isVisible() || !shown_scene.view().pixelOf(0))
    throw std::runtime_error("the scene is not drawn");
  return *shown_scene.view().drawing();
}

const teaching::Diagram& Student::diagram(std::size_t scene) {
  const ui::DiagramView& view = page().views().diagram(scene);
  if (view.isVisible()) return view.diagram();
  return annotations_ = ui::annotationsOf(drawing(scene), page().step().view_spec);
}

const CameraGraph& Student::graph(std::size_t scene) {
  return drawing(scene).snapshot.problem->graph();
}

const Rotations& Student::rotations(std::size_t scene) {
  return drawing(scene).snapshot.frame->world_from_camera;
}

double Student::cost(std::size_t scene) {
  return denseCost(graph(scene), rotations(scene));
}

std::vector<double> Student::residualsDeg(std::size_t scene) {
  const Rotations& cameras = rotations(scene);
  std::vector<double> angles;
  for (const Edge& edge : graph(scene).edges()) {
    angles.push_back(toDegrees(angleBetweenRad(cameras[edge.i] * edge.i_from_j, cameras[edge.j])));
  }
  return angles;
}

double Student::maxResidualDeg(std::size_t scene) {
  return std::ranges::max(residualsDeg(scene));
}

std::vector<double> Student::eigenvalues(std::size_t scene) {
  return denseCertificateEigenvalues(graph(scene), rotations(scene));
}

double Student::alphaMaxDeg() {
  const double ratio = denseFiedler(graph(), false) / std::ranges::max(graph().degrees());
  return toDegrees(2 * std::asin(std::sqrt(0.25 + ratio / 2) - 0.5));
}

double Student::windings(std::size_t scene) {
  const Rotations& cameras = rotations(scene);
  double total_rad = 0;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    total_rad += (cameras[(k + 1) % cameras.size()] * cameras[k].inverse()).axisAngleRad().z;
  }
  return toDegrees(total_rad) / 360;
}

double Student::medianErrorDeg(std::size_t scene) {
  const PartialRotations& truth = drawing(scene).snapshot.problem->scene().reference_rotations;
  std::vector<double> errors;
  for (std::size_t k = 0; k < truth.size(); ++k) {
    errors.push_back(toDegrees(angleBetweenRad(truth[k].value_or(Rotation()), rotations(scene)[k])));
  }
  std::ranges::sort(errors);
  return (errors[(errors.size() - 1) / 2] + errors[errors.size() / 2]) / 2;
}

bool Student::readsCertified(std::size_t scene) {
  const ui::Card& heading = page().views().scene(scene).heading();
  if (!heading.isVisible()) throw std::runtime_error("the scene shows no verdict");
  return heading.text().contains("certified optimal", Qt::CaseInsensitive);
}

bool Student::reads(const QString& words) {
  QString screen = window_.text("lesson_figures").simplified();
  for (const char* name : {"lesson_text", "lesson_remark"})
    screen += ' ' + window_.find<QWidget>(name).accessibleName();
  if (!screen.contains(words)) qInfo().noquote() << "Not" << words << "in:" << screen;
  return screen.contains(words);
}

const ui::Chart& Student::chart(std::size_t panel) {
  return dynamic_cast<ui::ChartWidget&>(page().views().panel(panel)).chart();
}

double Student::plotted(std::size_t panel, std::size_t curve, double x) {
  // Where a curve drops to −∞ it has two points, of which the upper is its value.
  std::optional<double> value;
  for (const QPointF& point : chart(panel).series.at(curve).points) {
    if (std::abs(point.x() - x) < 1e-6) value = std::max(value.value_or(point.y()), point.y());
  }
  if (value) return *value;
  throw std::runtime_error("the curve has no point at " + std::to_string(x));
}

const teaching::Matrix& Student::matrix(std::size_t panel) {
  return dynamic_cast<ui::HeatMap&>(page().views().panel(panel)).matrix();
}

std::vector<double> spectrumOf(const teaching::Matrix& matrix) {
  std::vector<double> entries;
  for (std::size_t row = 0; row < matrix.rows(); ++row)
    entries.insert(entries.end(), matrix[row], matrix[row] + matrix.count());
  return denseEigenvalues(entries);
}

double traceOver(const teaching::Matrix& matrix, const Rotations& rotations) {
  double trace = 0;
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t column = 0; column < matrix.rows(); ++column) {
      trace += matrix[row][column] *
               (rotations[row / 3].inverse() * rotations[column / 3]).matrix()[row % 3 * 3 + column % 3];
    }
  }
  return trace;
}

QString shown(double value) {
  return ui::formatNumber(value, 4);
}

QString shownDeg(double degrees) {
  return ui::formatNumber(degrees, 3) + "°";
}

void keepScreenshot(QWidget& widget, const QString& name) {
  const QString folder = qEnvironmentVariable("ROTASCOPE_SCREENSHOTS");
  if (folder.isEmpty()) return;
  // Until the 3D views have rested, they show a draft.
  QTest::qWait(350);
  widget.grab().save(folder + "/" + name + ".png");
}

}  // namespace rotascope::test

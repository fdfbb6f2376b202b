#pragma once

#include "tests/ui/window_fixture.h"
#include "ui/features/lessons/lesson_page.h"
#include "ui/plots/chart.h"
#include "ui/scene_view/scales.h"

namespace rotascope::test {

/// Works a lesson's controls in the real window, and reads what is on the screen. Scenes and panels count
/// from 0. Costs, residuals and eigenvalues are worked out anew, by the dense oracle, from what the 3D view
/// draws.
class Student {
 public:
  explicit Student(WindowFixture& window) : window_(window) {}

  ui::LessonPage& page() { return window_.find<ui::LessonPage>("lesson_page"); }

  // Each waits until the screen has caught up.
  void click(const QString& button);
  void slideTo(double x);
  /// Starts the player, and then drags its slider to the end instead of waiting.
  void playToEnd();
  /// With the pointer, from one point of the first diagram to another.
  void dragHandle(const Vector3& from, const Vector3& to);
  void settle();

  const ui::Drawing& drawing(std::size_t scene = 0);
  /// The picture that stands in place of the 3D view, or else the ghosts and forces over that.
  const teaching::Diagram& diagram(std::size_t scene = 0);
  const CameraGraph& graph(std::size_t scene = 0);
  const Rotations& rotations(std::size_t scene = 0);
  double cost(std::size_t scene = 0);
  std::vector<double> residualsDeg(std::size_t scene = 0);
  double maxResidualDeg(std::size_t scene = 0);
  /// Of Λ − R̃, ascending.
  std::vector<double> eigenvalues(std::size_t scene = 0);
  /// By the formula of Theorem 4.1.
  double alphaMaxDeg();
  /// How often the cameras' headings go round the vertical along their order.
  double windings(std::size_t scene = 0);
  /// Of the angles between the cameras and the truth, as drawn.
  double medianErrorDeg(std::size_t scene = 0);

  /// Whether the heading above the scene says "certified optimal".
  bool readsCertified(std::size_t scene = 0);
  /// Whether the remark, the text or the list of figures holds these words.
  bool reads(const QString& words);
  const ui::Chart& chart(std::size_t panel);
  /// A curve's value at x. Throws if it has no point there.
  double plotted(std::size_t panel, std::size_t curve, double x);
  const teaching::Matrix& matrix(std::size_t panel);

 private:
  WindowFixture& window_;
  teaching::Diagram annotations_;
};

/// Ascending, by the dense oracle.
std::vector<double> spectrumOf(const teaching::Matrix& matrix);
/// tr(R M Rᵀ).
double traceOver(const teaching::Matrix& matrix, const Rotations& rotations);

/// As a lesson rounds numbers and angles.
QString shown(double value);
QString shownDeg(double degrees);

/// Saves a picture of the widget where the variable ROTASCOPE_SCREENSHOTS names a folder.
void keepScreenshot(QWidget& widget, const QString& name);

}  // namespace rotascope::test

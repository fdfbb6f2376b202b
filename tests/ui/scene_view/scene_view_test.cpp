#include "ui/scene_view/scene_view.h"
#include "ui/plots/chart_widget.h"

#include <QApplication>
#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDir>
#include <QDockWidget>
#include <QMenu>
#include <QSpinBox>
#include <QWheelEvent>
#include <QXmlStreamReader>
#include <algorithm>

#include "tests/ui/window_fixture.h"
#include "ui/document/opening.h"
#include "ui/scene_view/drawing.h"
#include "ui/scene_view/overlay.h"

namespace rotascope::test {
namespace {

// By hue alone, so that these do not repeat the application's colour table.
bool isWarm(const QColor& c) {
  return c.red() > c.blue() + 70 && c.red() > c.green() + 20;
}
bool isBlue(const QColor& c) {
  return c.blue() > c.red() + 30 && c.green() > c.red();
}
bool isGreen(const QColor& c) {
  return c.green() > c.red() + 60 && c.green() > c.blue() + 15;
}
bool isMagenta(const QColor& c) {
  return c.red() > c.green() + 70 && c.blue() > c.green() + 60;
}

int countPixels(const QImage& image, const QRect& area, bool (*test)(const QColor&)) {
  int count = 0;
  const QRect inside = area & image.rect();
  for (int y = inside.top(); y <= inside.bottom(); ++y) {
    for (int x = inside.left(); x <= inside.right(); ++x) count += test(image.pixelColor(x, y)) ? 1 : 0;
  }
  return count;
}

/// Eight cameras on a ring, each tied to two on either side, with one edge of the ring 60° wrong.
struct RingWindow : WindowFixture {
  static constexpr EdgeIndex kBadEdge = 0;
  static constexpr EdgeIndex kGoodEdge = 8;
  ui::SceneView& view = shell().sceneView();

  RingWindow() {
    document().open({}, [](const ui::JobContext&) {
      Scene scene{.title = "ring"};
      std::vector<Edge> edges;
      for (CameraIndex i = 0; i < 8; ++i) {
        edges.push_back({i, (i + 1) % 8});
        edges.push_back({i, (i + 2) % 8});
        scene.positions.emplace_back(
            Vector3{std::cos(i * std::numbers::pi / 4), std::sin(i * std::numbers::pi / 4), 0});
        scene.reference_rotations.emplace_back(Rotation());
        scene.camera_names.push_back("<b>" + std::to_string(i));
      }
      edges[kBadEdge].i_from_j = Rotation::fromAxisAngle({0, 0, toRadians(60)});
      scene.graph = CameraGraph(8, edges);
      scene.facing = Facing::PlusX;
      scene.points.assign(1, {{0, 0, 0}, {0, 200, 0}});
      return ui::Contents{inputFrom(scene)};
    });
    settle();
    models().view.set(&ui::ViewOptions::points, false);
    settle();
  }

  QPoint pixelOf(CameraIndex camera) const {
    return view.pixelOf(camera).value_or(QPointF(-99, -99)).toPoint();
  }

  /// Just beside the middle, where a marker may lie.
  QPoint middleOf(EdgeIndex e) {
    const Edge& edge = document().problem()->graph().edges()[e];
    return 0.6 * pixelOf(edge.i) + 0.4 * pixelOf(edge.j);
  }

  /// Counts in the window as it is painted, around a pixel of the view.
  int near(const QPoint& pixel, bool (*test)(const QColor&), int reach = 2) {
    settle();
    return countPixels(view.grab().toImage(),
                       QRect(pixel, QSize(1, 1)).adjusted(-reach, -reach, reach, reach), test);
  }

  void drag(Qt::KeyboardModifiers modifiers, const QPoint& by) {
    const QPoint from(700, 60);
    QTest::mousePress(&view, Qt::LeftButton, modifiers, from);
    QMouseEvent move(QEvent::MouseMove, from + by, view.mapToGlobal(from + by), Qt::NoButton, Qt::LeftButton,
                     modifiers);
    QApplication::sendEvent(&view, &move);
    QTest::mouseRelease(&view, Qt::LeftButton, modifiers, from + by);
  }
};

class SceneViewTest : public QObject {
  Q_OBJECT

 private slots:
  void edgesBeyondTheBoundAreWarmAndTheOthersBlue() {
    RingWindow app;
    const ui::Frame& frame = *app.document().frame();
    QVERIFY(frame.residuals_rad[RingWindow::kBadEdge] > frame.bounds->components[0].alpha_max_rad);
    QCOMPARE(frame.beyond_alpha_max, 1U);
    for (int theme = 0; theme < 2; ++theme) {
      QVERIFY(app.near(app.middleOf(RingWindow::kBadEdge), isWarm) >= 5);
      QVERIFY(app.near(app.middleOf(RingWindow::kGoodEdge), isBlue) >= 3);
      QCOMPARE(app.near(app.middleOf(RingWindow::kGoodEdge), isWarm), 0);
      QCOMPARE(app.view.grab().toImage().pixelColor(app.view.width() - 3, 100).lightness() < 60, theme == 1);
      app.trigger("dark_theme");
    }

    // The break follows the chosen angle, to a hundredth of a degree.
    app.choose("edge_scale", static_cast<int>(ui::EdgeScale::Chosen));
    const double residual_deg = toDegrees(frame.residuals_rad[RingWindow::kBadEdge]);
    app.type("chosen_angle", QString::number(residual_deg + 0.01));
    QCOMPARE(app.near(app.middleOf(RingWindow::kBadEdge), isWarm), 0);
    QVERIFY(app.near(app.middleOf(RingWindow::kBadEdge), isBlue) >= 5);
    app.type("chosen_angle", QString::number(residual_deg - 0.01));
    QVERIFY(app.near(app.middleOf(RingWindow::kBadEdge), isWarm) >= 5);
  }

  void rejectedEdgesAreNeitherWarmNorBlue() {
    RingWindow app;
    app.trigger("robust");
    app.settle();
    QCOMPARE(app.document().frame()->rejected_edges, std::vector{RingWindow::kBadEdge});
    const QPoint middle = app.middleOf(RingWindow::kBadEdge);
    QCOMPARE(app.near(middle, isWarm, 8), 0);
    QVERIFY(app.near(
                middle, [](const QColor& c) { return c.lightness() < 190 && c.saturation() < 50; }, 8) >= 5);
  }

  void clicksSelectAndHoverMarks() {
    RingWindow app;
    // Or it would open between two clicks, and move the scene.
    app.shell().showPanel("inspector", false);
    const ui::Items& selected = app.models().selection.items();
    const QPoint bad = app.middleOf(RingWindow::kBadEdge);
    QMouseEvent hover(QEvent::MouseMove, bad, app.view.mapToGlobal(bad), Qt::NoButton, Qt::NoButton, {});
    QApplication::sendEvent(&app.view, &hover);
    QVERIFY(app.near(bad, isMagenta) > 0);
    QVERIFY(selected.empty());

    QTest::mouseClick(&app.view, Qt::LeftButton, {}, bad);
    QVERIFY(selected == ui::Items{.edges = {RingWindow::kBadEdge}});
    QCOMPARE(app.text("selection_status"), "Selected: edge <b>0 – <b>1");
    QTest::mouseClick(&app.view, Qt::LeftButton, Qt::ControlModifier, app.pixelOf(5));
    QVERIFY((selected == ui::Items{{5}, {RingWindow::kBadEdge}}));
    QVERIFY(app.near(app.pixelOf(5), isMagenta, 15) > 20);
    QTest::mouseClick(&app.view, Qt::LeftButton, {}, {app.view.width() - 5, 60});
    QVERIFY(selected.empty());
  }

  void orbitsPansZoomsAndFits() {
    RingWindow app;
    const QPoint start = app.pixelOf(0);
    app.drag(Qt::ShiftModifier, {40, 0});
    VERIFY_NEAR(app.pixelOf(0).x() - start.x(), 40, 4);
    const ui::Viewpoint panned = app.view.viewpoint();
    app.drag({}, {0, 60});
    QVERIFY(angleBetweenRad(app.view.viewpoint().world_from_eye, panned.world_from_eye) > 0.3);
    QVERIFY(app.view.viewpoint().focus == panned.focus);
    QVERIFY(app.models().selection.items().empty());
    QVERIFY(app.near(app.middleOf(RingWindow::kBadEdge), isWarm) >= 5);

    QWheelEvent wheel(QPointF(300, 200), {}, {}, {0, 960}, Qt::NoButton, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&app.view, &wheel);
    QVERIFY(app.view.viewpoint().distance < panned.distance / 3);
    const auto in_sight = [&] {
      int count = 0;
      for (CameraIndex camera = 0; camera < 8; ++camera)
        count += app.view.rect().contains(app.pixelOf(camera)) ? 1 : 0;
      return count;
    };
    QVERIFY(in_sight() < 8);
    app.trigger("fit");
    QCOMPARE(in_sight(), 8);

    app.models().selection.set({.cameras = {3}});
    app.trigger("frame_selection");
    QVERIFY((app.pixelOf(3) - app.view.rect().center()).manhattanLength() <= 3);
    const Rotation before = app.view.viewpoint().world_from_eye;
    QTest::keyClick(&app.view, Qt::Key_Left);
    QVERIFY(angleBetweenRad(app.view.viewpoint().world_from_eye, before) > 0.05);
  }

  void isolationAndTheThresholdHideTheRest() {
    RingWindow app;
    app.models().selection.set({.cameras = {0}});
    app.trigger("isolate");
    app.settle();
    QCOMPARE(app.view.drawing()->shown.cameras, (std::vector<CameraIndex>{0, 1, 2, 6, 7}));
    QCOMPARE(app.view.drawing()->shown.edges.size(), 4U);
    app.trigger("clear_selection");
    app.type("threshold", "25");
    QCOMPARE(app.near(app.middleOf(RingWindow::kGoodEdge), isBlue), 0);
    QCOMPARE(app.view.drawing()->shown.edges, std::vector{RingWindow::kBadEdge});
    QCOMPARE(app.view.drawing()->caption[1], "8 cameras, 1 of 16 edges");
  }

  void eachColouringAndOverlayChangesThePicture() {
    RingWindow app;
    app.trigger("compare_with_run");
    app.choose("camera_colouring", 0);
    app.settle();
    std::vector<QImage> seen{app.view.grab().toImage()};
    const auto is_new = [&] {
      app.settle();
      seen.push_back(app.view.grab().toImage());
      return std::ranges::count(seen, seen.back()) == 1;
    };
    QCOMPARE(app.near(app.pixelOf(4), isGreen, 40), 0);
    app.trigger("reference");
    QVERIFY(app.near(app.pixelOf(4), isGreen, 40) > 20);
    app.trigger("reference");
    app.trigger("points");
    app.settle();
    QVERIFY(app.near(app.view.viewpoint().project({}, app.view.size()).value_or(QPointF()).toPoint(),
                     isGreen) > 0);
    app.trigger("labels");
    QVERIFY(is_new());
    app.models().view.setArrows(std::vector<Vector3>(8, {0, 0, 1}));
    QVERIFY(app.near(app.pixelOf(4) - QPoint(0, 40), isMagenta, 12) > 5);
    // The later ones need whole poses or several robots.
    for (int colouring = 1; colouring <= static_cast<int>(ui::CameraColouring::Difference); ++colouring) {
      app.choose("camera_colouring", colouring);
      QVERIFY(is_new());
      QVERIFY(app.view.drawing()->camera_scale.colour(0).has_value());
    }
    app.choose("camera_colouring", static_cast<int>(ui::CameraColouring::WorstResidual));
    app.settle();
    // Viridis ends in yellow.
    QVERIFY(app.view.drawing()->camera_scale.colour(1).value_or(QColor()).red() > 240);
    QVERIFY(app.view.drawing()->camera_scale.colour(4).value_or(Qt::red).red() < 100);
    for (const Placement placement : {Placement::Orbit, Placement::Graph}) {
      app.choose("placement", static_cast<int>(placement));
      QVERIFY(is_new());
      QVERIFY(app.view.drawing()->caption.front().contains("not true positions"));
    }
  }

  void aDenseGraphIsThinnedButKeepsItsWorstEdges() {
    WindowFixture app;
    ui::openSynthetic(app.document(), {.kind = "complete", .cameras = 150, .noise_rad = toRadians(3)});
    app.settle();
    const std::vector<double>& residuals = app.document().frame()->residuals_rad;
    const auto drawing = app.shell().sceneView().drawing();
    const std::vector<EdgeIndex>& drawn = drawing->shown.edges;
    QVERIFY(drawn.size() > 500 && drawn.size() < residuals.size() / 2);
    std::vector<double> descending = residuals;
    std::ranges::sort(descending, std::greater());
    for (std::size_t k = 0; k < 50; ++k) QCOMPARE(residuals[drawn[drawn.size() - 1 - k]], descending[k]);
    QVERIFY(drawing->caption[1].endsWith(QLocale(QLocale::English).toString(qulonglong{drawn.size()}) +
                                         " of 11,175 edges"));
    app.trigger("all_edges");
    app.settle();
    QCOMPARE(app.shell().sceneView().drawing()->shown.edges.size(), 11'175U);
  }

  void thinningKeepsTheEdgesOfWeakCameras() {
    WindowFixture app;
    app.openExample("pumpkin");
    const CameraGraph& graph = app.document().problem()->graph();
    const std::vector<EdgeIndex>& drawn = app.shell().sceneView().drawing()->shown.edges;
    QVERIFY(drawn.size() < graph.edgeCount() / 4);
    std::vector<double> drawn_degrees(graph.cameraCount());
    for (const EdgeIndex e : drawn) {
      ++drawn_degrees[graph.edges()[e].i];
      ++drawn_degrees[graph.edges()[e].j];
    }
    QVERIFY(*std::ranges::min_element(drawn_degrees) >= 1);
    const auto weakest = std::ranges::min_element(graph.degrees());
    QCOMPARE(drawn_degrees[weakest - graph.degrees().begin()], *weakest);
  }

  void exportsThePictureAtTheChosenSize() {
    RingWindow app;
    answerNextDialog([&](QDialog& dialog) {
      dialog.findChild<QSpinBox*>("width")->setValue(2501);
      dialog.findChild<QSpinBox*>("height")->setValue(1203);
      dialog.accept();
      answerFileDialog(app.temporary("scene"));
    });
    app.trigger("export_picture");
    app.settle();
    const QImage image(app.temporary("scene.png"));
    QCOMPARE(image.size(), QSize(2501, 1203));
    // To the right of the legend.
    QVERIFY(countPixels(image, {900, 0, 1601, 1203}, isWarm) > 500);
    QVERIFY(countPixels(image, {900, 0, 1601, 1203}, isBlue) > 5000);
    QVERIFY(app.near(app.middleOf(RingWindow::kBadEdge), isWarm) >= 5);
  }

  void exportsVectorsAndATransparentPictureWithoutCaption() {
    RingWindow app;
    const auto save = [&](const QString& suffix, bool bare) {
      answerNextDialog([&](QDialog& dialog) {
        auto* format = dialog.findChild<QComboBox*>("picture_format");
        format->setCurrentIndex(format->findData(suffix));
        dialog.findChild<QCheckBox*>("picture_caption")->setChecked(!bare);
        dialog.findChild<QCheckBox*>("picture_transparent")->setChecked(bare);
        dialog.accept();
        answerFileDialog(app.temporary(bare ? "bare" : "whole"));
      });
      app.trigger("export_picture");
      app.settle();
      QFile file(app.temporary(bare ? "bare." : "whole.") + suffix);
      return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
    };
    const QImage bare = QImage::fromData(save("png", true));
    QCOMPARE(countPixels(bare, {0, 0, 200, 60}, [](const QColor& c) { return c.alpha() > 0; }), 0);
    QVERIFY(countPixels(bare, bare.rect(), isWarm) > 500);

    const QByteArray pdf = save("pdf", false);
    QVERIFY(pdf.startsWith("%PDF") && !pdf.contains("/Subtype /Image"));
    QVERIFY(pdf.contains("/MediaBox [0 0 1440"));

    app.trigger("labels");
    app.settle();
    QXmlStreamReader svg(save("svg", false));
    int lines = 0;
    QStringList texts;
    while (!svg.atEnd()) {
      if (svg.readNext() != QXmlStreamReader::StartElement) continue;
      lines += svg.name() == u"polyline" ? 1 : 0;
      if (svg.name() == u"text") texts << svg.readElementText();
    }
    QVERIFY(!svg.hasError() && texts.contains("8 cameras, 16 edges") && texts.contains("<b>4"));
    // The edges, and eight lines for each frustum.
    QVERIFY(lines >= 16 + 8 * 8);
    QVERIFY(!save("svg", true).contains("8 cameras"));
  }

  void exportsTheSceneAndOffersThePlotsOfALesson() {
    RingWindow app;
    app.trigger("lesson_1-triangle");
    app.settle();
    answerNextDialog([&](QDialog& dialog) {
      dialog.findChild<QComboBox*>("picture_format")->setCurrentIndex(2);
      dialog.accept();
      answerFileDialog(app.temporary("lesson"));
    });
    app.trigger("export_picture");
    app.settle();
    QFile svg(app.temporary("lesson.svg"));
    QVERIFY(svg.open(QIODevice::ReadOnly) && svg.readAll().contains("3 cameras, 3 edges"));

    auto& menu = app.find<QMenu>("export_plot");
    emit menu.aboutToShow();
    QList<ui::ChartWidget*> plots = app.shell().centre().replacement()->findChildren<ui::ChartWidget*>();
    plots.removeIf([](const QWidget* plot) { return !plot->isVisible(); });
    QVERIFY(menu.isEnabled() && !plots.empty() && menu.actions().size() == plots.size());
  }

  void exportsARunAsFramesAndOverwritesNone() {
    WindowFixture app;
    ui::openSynthetic(app.document(), {.kind = "orbit", .cameras = 12}, {.start = Start::Random});
    app.settle();
    for (int attempt = 0; attempt < 2; ++attempt) {
      answerNextDialog([&](QDialog& dialog) {
        for (const char* side : {"width", "height"}) dialog.findChild<QSpinBox*>(side)->setValue(300);
        dialog.accept();
        answerFileDialog(app.temporary("run"));
      });
      app.trigger("export_frames");
      app.settle();
      QCOMPARE(app.models().notices.all().size(), static_cast<std::size_t>(attempt));
    }
    const QStringList frames = QDir(app.temporary("")).entryList({"run-*.png"});
    QCOMPARE(frames.size(),
             std::ranges::count_if(app.document().timeline().run().steps,
                                   [](const ui::Step& step) { return step.rotations != nullptr; }));
    QVERIFY(frames.size() > 2 &&
            QImage(app.temporary("run-0000.png")) != QImage(app.temporary(frames.last())));
  }

  void theFirstViewIgnoresAStrayAndKeepsClearOfTheLegend() {
    WindowFixture app;
    app.document().open({}, [](const ui::JobContext&) {
      Scene scene = synthesize({.kind = "complete", .cameras = 13});
      scene.translations.clear();
      scene.planar = true;
      for (int k = 0; k < 12; ++k)
        scene.positions[k] = Vector3{std::fmod(k, 4), 0.9 * std::floor(k / 4.0), 0};
      scene.positions[12] = Vector3{1000, 0, 0};
      return ui::Contents{inputFrom(scene)};
    });
    app.settle();
    const ui::SceneView& view = app.shell().sceneView();
    QPolygonF pixels;
    for (CameraIndex k = 0; k < 12; ++k) pixels << view.pixelOf(k).value_or(QPointF());
    QVERIFY(pixels.boundingRect().width() > view.width() / 2.0);
    for (const QRectF& area : ui::Overlay::captionAreas(*view.drawing(), view.font(), view.size())) {
      for (const QPointF& pixel : pixels) QVERIFY(!area.contains(pixel));
    }
  }

  void aSecondViewDrawsWhetherDockedOrFloating() {
    RingWindow app;
    auto* second = new ui::SceneView(app.models());
    QDockWidget* dock = app.shell().addPanel({"second", "Second", second, Qt::LeftDockWidgetArea, true});
    for (const bool floating : {false, true, false}) {
      dock->setFloating(floating);
      app.settle();
      const QImage image = second->grab().toImage();
      QVERIFY(countPixels(image, image.rect().adjusted(0, 0, 0, -70), isWarm) > 20);
    }
    dock->setWidget(nullptr);
    delete second;
    app.drag({}, {10, 10});
    app.settle();
    QVERIFY(app.near(app.middleOf(RingWindow::kBadEdge), isWarm) >= 5);
  }
};

ROTASCOPE_TEST(SceneViewTest);

}  // namespace
}  // namespace rotascope::test

#include "scene_view_test.moc"

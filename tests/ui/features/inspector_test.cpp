#include <QAction>
#include <QApplication>
#include <QBuffer>
#include <QDir>
#include <QPainter>
#include <QTreeWidget>
#include <algorithm>

#include "rotascope/io/export.h"
#include "rotascope/support/indices.h"
#include "rotascope/support/quantile.h"
#include "rotascope/synth/false_loops.h"
#include "tests/ui/features/driving.h"
#include "ui/document/opening.h"
#include "ui/features/inspector/photograph_view.h"
#include "ui/scene_view/drawing.h"
#include "ui/scene_view/scene_view.h"
#include "ui/widgets/widgets.h"

namespace rotascope::test {

/// Seeing a fault, seeing why, and removing it, through the real window.
class InspectorTest : public QObject {
  Q_OBJECT

  static const ui::Drawing& drawingOf(WindowFixture& app) { return *app.shell().sceneView().drawing(); }
  static ui::PhotographView& photographsOf(WindowFixture& app) {
    return app.find<ui::PhotographView>("inspector_photographs");
  }

  /// Twelve named cameras with all 66 edges. Edge 30, from 3 to 4, is 90° off, and edge 60 is 40° off.
  static void openWithTwoFalseEdges(WindowFixture& app, const QString& path = {}) {
    app.document().open("", [path](const ui::JobContext&) {
      Scene scene = synthesize({"complete", 12, toRadians(0.5)});
      for (int k = 0; k < 12; ++k) scene.camera_names.push_back("<b>" + std::to_string(k) + ".jpg");
      return ui::Contents{
          .input = inputFrom(scene, {CorruptEdges{{30}, toRadians(90)}, CorruptEdges{{60}, toRadians(40)}}),
          .origin = {path}};
    });
    app.settle();
  }

  static void clickEntry(WindowFixture& app, int row) {
    auto& list = app.find<QTreeWidget>("inspector_list");
    QTest::mouseClick(list.viewport(), Qt::LeftButton, {},
                      list.visualItemRect(list.topLevelItem(row)).center());
    app.settle();
  }

  /// The mean change of the distances from camera 0, in radii of the map.
  static double bendBetween(const std::vector<Vector3>& a, const std::vector<Vector3>& b) {
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k) sum += std::abs(norm(a[k] - a[0]) - norm(b[k] - b[0]));
    return sum / static_cast<double>(a.size());
  }

 private slots:
  void aClickInspectsACameraAndItsListLeadsToItsFalseEdge() {
    WindowFixture app;
    openWithTwoFalseEdges(app);
    ui::SceneView& view = app.shell().sceneView();
    QTest::mouseClick(&view, Qt::LeftButton, {}, view.pixelOf(3).value_or(QPointF()).toPoint());
    waitFor([&] { return app.find<QWidget>("inspector_dock").isVisible(); });
    app.settle();
    QCOMPARE(app.text("inspector_title"), "Camera <b>3.jpg");
    QCOMPARE(app.text("inspector_Suspect edges"), "1 of 11 (9%)");
    QVERIFY(app.text("inspector_Reference error").chopped(1).toDouble() > 2);

    clickEntry(app, 0);
    QCOMPARE(app.models().selection.items().edges, std::vector<EdgeIndex>{30});
    QCOMPARE(app.text("inspector_sentence"), "Suspect 1 of 2. It contradicts the other edges.");
    VERIFY_NEAR(app.text("inspector_Miss against the others").chopped(1).toDouble(), 90, 2);
    QCOMPARE(app.text("inspector_list_title"), "Short loops: 0 for it, 10 against");
    clickEntry(app, 0);
    QCOMPARE(app.text("inspector_title"), "3 edges");
    app.models().selection.set({.edges = {0}});
    app.settle();
    QCOMPARE(app.text("inspector_list_title"), "Short loops: 10 for it, 0 against");
    app.trigger("clear_selection");
    app.settle();
    clickEntry(app, 1);
    QCOMPARE(app.models().selection.items().edges, std::vector<EdgeIndex>{60});
  }

  void aCameraInDoubtSaysWhy() {
    WindowFixture app;
    app.open(inputFile("clusters-joined-by-outliers.g2o"));
    showPanel(app, "inspector");
    app.models().selection.set(
        {.cameras = {app.document().check()->consistency.doubtful_groups.at(0).cameras.at(0)}});
    app.settle();
    QVERIFY2(
        app.text("inspector_sentence").startsWith("In doubt. ") && app.text("inspector_sentence").size() > 40,
        qPrintable(app.text("inspector_sentence")));
  }

  void rejectedEdgesCountAgainstNoBound() {
    WindowFixture app;
    openWithTwoFalseEdges(app);
    QCOMPARE(app.text("theorem_answer"), "No");
    press(app, "solve_robustly");
    QCOMPARE(app.document().frame()->rejected_edges, (std::vector<EdgeIndex>{30, 60}));
    QCOMPARE(app.text("theorem_answer"), "Yes");
    QCOMPARE(app.document().frame()->beyond_alpha_max, 0U);
  }

  void keysStepThroughTheSuspectsAndKeepOrRemoveEach() {
    WindowFixture app;
    openWithTwoFalseEdges(app);
    const auto key = [&](const char* action, Qt::Key expected) {
      QCOMPARE(app.find<QAction>(action).shortcut(), QKeySequence(expected));
      app.trigger(action);
      app.settle();
    };
    const std::vector<EdgeIndex>& selected = app.models().selection.items().edges;
    QVERIFY(!app.find<QAction>("remove_suspect").isEnabled());
    for (const EdgeIndex e : {30, 60, 30}) {
      key("next_suspect", Qt::Key_N);
      QCOMPARE(selected, std::vector{e});
    }
    key("previous_suspect", Qt::Key_P);
    key("keep_suspect", Qt::Key_K);
    QVERIFY(app.document().problem()->edits.back() == Edit(TrustEdges{{60}}));
    QVERIFY2(noticeTexts(app).contains("Suspect edges 2\u00a0→\u00a0"), qPrintable(noticeTexts(app)));
    QVERIFY(app.find<QLabel>("inspector_Redundancy").toolTip().contains("share of its error"));
    key("remove_suspect", Qt::Key_R);
    QVERIFY(app.document().problem()->edits.back() == Edit(DisableEdges{{30}}));
  }

  void aLongRunsPlotsDoNotCoverTheInspector() {
    WindowFixture app;
    showPanel(app, "inspector");
    const SolveSettings slow{.solver = "bcd"};
    app.document().open(
        "",
        [slow](const ui::JobContext&) {
          return ui::Contents{inputFrom(synthesize({"cycle", 20, toRadians(5)})), {}, slow};
        },
        [&app] { app.models().selection.set({.edges = {0}}); });
    app.settle();
    QVERIFY(!app.find<QWidget>("plots_dock").isVisible());
    app.models().selection.clear();
    app.trigger("run");
    app.settle();
    QVERIFY(app.find<QWidget>("plots_dock").isVisible());
  }

  void photographsAreFoundTurnedUprightOrReplaced() {
    WindowFixture app;
    QVERIFY(QDir(app.temporary("")).mkdir("images"));
    // Stored with its red half at the left, which a quarter turn clockwise brings to the top.
    QImage stored(1600, 800, QImage::Format_RGB32);
    stored.fill(Qt::blue);
    QPainter(&stored).fillRect(0, 0, 800, 800, Qt::red);
    QByteArray jpeg;
    QBuffer buffer(&jpeg);
    QVERIFY(stored.save(&buffer, "JPEG"));
    const auto write = [&](int camera, const QByteArray& bytes) {
      QFile file(app.temporary(QString("images/<b>%1.jpg").arg(camera)));
      QVERIFY(file.open(QIODevice::WriteOnly) && file.write(bytes) == bytes.size());
    };
    const QByteArray exif_orientation_6 =
        QByteArray::fromHex("ffe10022 457869660000 4d4d002a00000008 0001 0112000300000001 00060000 00000000");
    write(0, QByteArray(jpeg).insert(2, exif_orientation_6));
    write(1, "not a picture");
    // The frame header then claims 65,000 pixels a side.
    write(2, QByteArray(jpeg).replace(jpeg.indexOf("\xff\xc0") + 5, 4, "\xfd\xe8\xfd\xe8"));
    openWithTwoFalseEdges(app, app.temporary("graph.g2o"));
    showPanel(app, "inspector");

    for (CameraIndex camera = 1;
         const char* fault : {"Damaged, or not a JPEG or PNG", "Too large to show", "The file is missing"}) {
      app.models().selection.set({.cameras = {camera++}});
      app.settle();
      QCOMPARE(photographsOf(app).photographs().at(0).fault, fault);
    }
    app.models().selection.set({.cameras = {0}});
    app.settle();
    QCOMPARE(photographsOf(app).photographs().at(0).image.size(), QSize(1024, 512));
    const QImage shown = photographsOf(app).grab().toImage();
    QVERIFY(shown.pixelColor(shown.width() / 2, shown.height() / 5).red() > 200);
    QVERIFY(shown.pixelColor(shown.width() / 2, 3 * shown.height() / 4).red() < 50);

    const QImage without = app.shell().sceneView().grab().toImage();
    app.trigger("photographs");
    app.settle();
    QVERIFY(app.shell().sceneView().grab().toImage() != without);
  }

  void theCacheOfPhotographsIsBounded() {
    WindowFixture app;
    QImage image(1024, 1024, QImage::Format_RGB32);
    image.fill(Qt::gray);
    QVERIFY(image.save(app.temporary("0"), "JPEG"));
    const Scene scene = synthesize({"cycle", 40});
    std::vector<CameraIndex> cameras{0};
    for (CameraIndex k = 1; k < 40; ++k)
      QVERIFY(QFile::copy(app.temporary("0"), app.temporary(QString::number(cameras.emplace_back(k)))));
    ui::Photographs& photographs = app.models().photographs;
    photographs.setFolder(app.temporary(""));
    // 160 MiB, and nothing is decoded on this thread.
    QVERIFY(photographs.get(scene, cameras, ui::Photographs::Size::Large).at(0).image.isNull());
    app.settle();
    QVERIFY(photographs.cachedBytes() > (100 << 20) && photographs.cachedBytes() <= (128 << 20));
  }

  void intelsFourFalseLoopsShowOnOpeningAndOneClickRemovesThem() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("slam/intel.g2o"));
    const std::vector<Vector3> straight = drawingOf(app).placed->positions;
    const std::size_t own_suspects = app.document().check()->flagged_edges.size();
    const auto true_count = static_cast<EdgeIndex>(graphOf(app).edgeCount());
    const Scene dirty = addFalseLoops(*app.document().problem()->base,
                                      {4, 1, toRadians(30), app.document().frame()->world_from_camera})
                            .scene;
    const std::filesystem::path file = ui::toPath(app.temporary("intel-false-loops.g2o"));
    exportScene(file, dirty, dirty.graph, {});
    app.open(file);
    illustrate(app, "intel-opened");

    ui::SceneView& view = app.shell().sceneView();
    const QImage image = view.grab().toImage();
    for (EdgeIndex e = true_count; e < true_count + 4; ++e) {
      const QColor at_middle = image.pixelColor(view.viewpoint()
                                                    .project(drawingOf(app).middleOf(e), view.size())
                                                    .value_or(QPointF(-1, -1))
                                                    .toPoint());
      QVERIFY(at_middle.red() > at_middle.green() + 100);
      QCOMPARE(std::ranges::count(drawingOf(app).markers, e, &ui::EdgeMarker::edge), 1);
    }
    QVERIFY(drawingOf(app).markers.size() <= 4 + own_suspects);
    QVERIFY(drawingOf(app).shows_odometry);
    VERIFY_NEAR((view.viewpoint().world_from_eye * Vector3{0, 0, 1}).z, 1, 1e-9);
    QVERIFY(bendBetween(drawingOf(app).placed->positions, straight) > 0.03);

    press(app, "mend_top_finding");
    illustrate(app, "intel-mended");
    QVERIFY(app.document().problem()->base_edges.back() < true_count);
    VERIFY_NEAR(bendBetween(drawingOf(app).placed->positions, straight), 0, 0.003);
  }

  void theCastleIsCleanedInFourClicksPastAFalsePair() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("strecha/castle-P19/database.db"));
    QVERIFY(drawingOf(app).placed->triangulated.size() > 2000);
    QVERIFY(std::ranges::all_of(*app.models().view.tracks(),
                                [](const Track& track) { return track.rgb.has_value(); }));
    press(app, "show_top_finding");
    const EdgeIndex shown = app.models().selection.items().edges.at(0);
    QVERIFY(photographsOf(app).isVisible() && photographsOf(app).photographs().size() == 2);
    for (const ui::Photograph& photograph : photographsOf(app).photographs())
      QCOMPARE(photograph.image.size(), QSize(960, 640));
    QVERIFY(photographsOf(app).matches().inliers.size() >= 15);

    const Scene truth = loadScene(dataFile("strecha/castle-P19/database.db"),
                                  {.reference = dataFile("strecha/castle-P19/gt_rotations.txt")})
                            .scene;
    const Edge& edge = truth.graph.edges()[shown];
    const Rotations reference = completeRotations(truth.graph, truth.reference_rotations);
    QVERIFY(angleBetweenRad(reference[edge.i] * edge.i_from_j, reference[edge.j]) > toRadians(30));

    app.trigger("next_suspect");
    illustrate(app, "castle-pair");
    press(app, "enlarge_photographs");
    auto& enlarged = app.find<ui::PhotographView>("enlarged_photographs");
    QVERIFY(enlarged.isVisible() && enlarged.width() > 1000);
    QCOMPARE(enlarged.matches().inliers, photographsOf(app).matches().inliers);
    enlarged.activateWindow();
    waitFor([&] { return QApplication::activeWindow() == &enlarged; });
    QTest::keyClick(enlarged.windowHandle(), Qt::Key_Escape);
    QVERIFY(!enlarged.isVisible() && !app.models().selection.items().empty());

    // Without the files the keypoints are left.
    const QString folder = app.models().photographs.folder();
    app.models().photographs.setFolder({});
    app.settle();
    QVERIFY(photographsOf(app).isVisible() && !photographsOf(app).matches().keypoints[1].empty());
    QVERIFY(app.find<QWidget>("choose_images_button").isVisible());
    app.models().photographs.setFolder(folder);

    press(app, "mend_top_finding");
    app.shell().showPanel("inspector", false);
    illustrate(app, "castle-mended");
    QCOMPARE(app.document().problem()->edges_from_base[shown], EditedScene::kRemoved);

    // The dialog's button is the fourth click.
    answerFileDialog(app.temporary("cleaned.db"));
    press(app, "cleaned_copy_button");
    const CameraGraph cleaned = loadScene(ui::toPath(app.temporary("cleaned.db"))).scene.graph;
    QCOMPARE(cleaned.edgeCount(), graphOf(app).edgeCount());
    QVERIFY(cleaned.edgeCount() < truth.graph.edgeCount());
    QVERIFY(std::ranges::none_of(cleaned.edges(),
                                 [&](const Edge& kept) { return kept.i == edge.i && kept.j == edge.j; }));

    answerFileDialog(app.temporary("castle.rotascope"));
    app.trigger("save_project");
    app.settle();
    app.openExample("triangle");
    app.open(ui::toPath(app.temporary("castle.rotascope")));
    QCOMPARE(app.models().photographs.folder(), folder);
    QVERIFY(!drawingOf(app).placed->triangulated.empty());
  }

  void doorIsTriangulatedFromItsTracksAndBendsUnderWrongRotations() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("sfm/door_data.mat"));
    // The distance from the first camera to the median point, in distances to the last camera.
    const auto depth_of = [](const auto& points, const Vector3& first, const Vector3& last) {
      std::vector<double> distances;
      distances.reserve(points.size());
      for (const auto& point : points) distances.push_back(norm(point.position - first) / norm(last - first));
      return medianOf(distances);
    };
    const Scene& model = *app.document().problem()->base;
    const double in_model = depth_of(model.points, model.positions.front().value_or(Vector3()),
                                     model.positions.back().value_or(Vector3()));
    app.choose("placement", static_cast<int>(Placement::Translations));
    const auto drawn = [&] {
      app.settle();
      const ui::PlacedScene& placed = *drawingOf(app).placed;
      return depth_of(placed.triangulated, placed.positions.front(), placed.positions.back());
    };
    VERIFY_NEAR(drawn() / in_model, 1, 0.03);

    // Each camera is turned by 1° more than the last.
    Rotations wrong = app.document().frame()->world_from_camera;
    for (int k = 0; k < 12; ++k) wrong[k] = wrong[k] * Rotation::fromAxisAngle({0, toRadians(k), 0});
    app.document().judge(wrong);
    QVERIFY(std::abs(drawn() / in_model - 1) > 0.1);
  }

  void ellisIslandsWorstCamerasStandOutWithoutAReference() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    Scene scene = loadScene(dataFile("sfm/ellis_island.mat")).scene;
    const PartialRotations reference = std::exchange(scene.reference_rotations, {});
    app.document().open("", [scene](const ui::JobContext&) { return ui::Contents{inputFrom(scene)}; });
    app.settle();
    const std::vector<std::optional<double>> errors_rad =
        referenceError(scene.graph, app.document().frame()->world_from_camera, reference)
            .value_or(ReferenceError())
            .errors_rad;
    const auto worst_first =
        indicesSortedBy(errors_rad.size(), [&](CameraIndex k) { return -errors_rad[k].value_or(0); });
    const auto stands_out = [&](CameraIndex camera) {
      return drawingOf(app).camera_scale.alarm(camera) > 0.5;
    };
    const auto of_worst_ten = std::count_if(worst_first.begin(), worst_first.begin() + 10, stands_out);
    const auto of_all = std::ranges::count_if(worst_first, stands_out);
    qInfo("%td of the 10 cameras furthest off stand out, and %td of all %zu", of_worst_ten, of_all,
          worst_first.size());
    QVERIFY(of_worst_ten >= 8 && of_all < std::ssize(worst_first) / 5);

    // The sample holds about the graph's own share of suspects.
    const std::vector<EdgeIndex>& drawn = drawingOf(app).shown.edges;
    const ui::DataCheck& check = *app.document().check();
    VERIFY_NEAR(
        1.0 * std::ranges::count_if(drawn, [&](EdgeIndex e) { return check.isFlagged(e); }) / drawn.size(),
        1.0 * check.flagged_edges.size() / scene.graph.edgeCount(), 0.08);

    const auto worst_in_doubt =
        std::ranges::find_if(worst_first, [&](CameraIndex k) { return check.doubts[k].has_value(); });
    QVERIFY(worst_in_doubt < worst_first.begin() + 10);
    app.models().selection.set({.cameras = {*worst_in_doubt}});
    showPanel(app, "inspector");
    QVERIFY(app.text("inspector_sentence").startsWith("In doubt. "));
    illustrate(app, "ellis");
  }

  void twoRunsAreComparedCameraByCamera() {
    WindowFixture app;
    openWithTwoFalseEdges(app);
    answerFileDialog(app.temporary("plain.g2o"));
    app.trigger("export_g2o");
    app.settle();
    const auto difference_deg = [&](CameraIndex camera) {
      app.settle();
      return drawingOf(app).camera_scale.describe(camera).section(": ", -1).chopped(1).toDouble();
    };
    app.trigger("compare_with_run");
    app.settle();
    // A run differs from itself by rounding errors only.
    for (CameraIndex camera = 0; camera < 12; ++camera)
      QCOMPARE(drawingOf(app).camera_scale.colour(camera).value_or(QColor()).rgb(),
               ui::Colours::sequential(0).rgb());
    app.trigger("robust");
    // An edge that is 90° off pulls each of its cameras by about 1/n of a radian.
    VERIFY_NEAR(difference_deg(3), toDegrees(1.0 / 12), 1);
    QVERIFY(difference_deg(0) < 0.5);
    const double from_run_deg = difference_deg(3);

    answerFileDialog(app.temporary("compared.rotascope"));
    app.trigger("save_project");
    app.settle();
    app.trigger("stop_comparing");
    app.open(ui::toPath(app.temporary("compared.rotascope")));
    QCOMPARE(difference_deg(3), from_run_deg);

    answerFileDialog(app.temporary("plain.g2o"));
    app.trigger("compare_with_file");
    VERIFY_NEAR(difference_deg(3), from_run_deg, 0.011);
    QVERIFY(drawingOf(app).legends.back().title.endsWith("plain.g2o"));
  }
};
ROTASCOPE_TEST(InspectorTest);

}  // namespace rotascope::test

#include "inspector_test.moc"

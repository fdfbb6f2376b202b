#include "ui/features/verdict/verdict_text.h"

#include <QAbstractButton>
#include <algorithm>

#include "tests/ui/window_fixture.h"
#include "ui/document/opening.h"
#include "ui/scene_view/drawing.h"
#include "ui/scene_view/scene_view.h"
#include "ui/widgets/widgets.h"

namespace rotascope::test {
namespace {

QString figureNamed(const std::vector<ui::Figure>& figures, const QString& name) {
  const auto found = std::ranges::find(figures, name, &ui::Figure::name);
  return found == figures.end() ? "none" : (found->value + " " + found->outcome).trimmed();
}

bool showsGreen(WindowFixture& app) {
  app.shell().showPanel("proof");
  app.settle();
  const QImage image = app.window().grab().toImage();
  int count = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = app.find<QWidget>("verdict_dock").x(); x < image.width(); ++x) {
      count += image.pixelColor(x, y) == ui::Colours(app.window().palette()).toneFill(ui::Tone::Good) ? 1 : 0;
    }
  }
  return count > 0;
}

QString dataVerdict(WindowFixture& app) {
  return app.find<ui::Card>("data_verdict").heading();
}

class VerdictTest : public QObject {
  Q_OBJECT

 private slots:
  void sphinxFailsTheBoundAndIsProvenOptimal() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("sfm/lu_sphinx.g2o"));
    QCOMPARE(app.headline(), "Proven optimal");
    QCOMPARE(app.text("theorem_answer"), "No");
    QCOMPARE(app.text("certificate_answer"), "Yes");
    QVERIFY(app.text("certificate_reason").contains("edge test"));
    const ui::VerdictText verdict = ui::verdictTextOf(app.document());
    QCOMPARE(figureNamed(verdict.theorem_figures, "Largest residual"), "23.41°");
    QCOMPARE(figureNamed(verdict.theorem_figures, "α_max"), "8.88° fails");
    QCOMPARE(figureNamed(verdict.theorem_figures, "α_sharp"), "21.81° fails");
    QCOMPARE(figureNamed(verdict.theorem_figures, "Edge test"), "holds");
    QCOMPARE(figureNamed(verdict.certificate_figures, "Cost"), "0.8058406");
    QCOMPARE(figureNamed(verdict.certificate_figures, "Tolerance"), "8.18·10⁻⁷");
    QVERIFY(figureNamed(verdict.certificate_figures, "Gap") != "none");
    QCOMPARE(dataVerdict(app), "Not as they are");
    QVERIFY(app.shell().sceneView().drawing()->caption.front().startsWith("Orbit layout"));
  }

  void smallResidualsAnswerYesTwice() {
    WindowFixture app;
    app.open(inputFile("clean.g2o"));
    QCOMPARE(app.text("theorem_answer"), "Yes");
    QCOMPARE(app.text("certificate_answer"), "Yes");
    QVERIFY(app.text("certificate_reason").contains("Theorem 4.1"));
  }

  void onlyDataThatPassTheirCheckShowGreen() {
    WindowFixture app;
    app.open(inputFile("clean.g2o"));
    QCOMPARE(dataVerdict(app), "Consistent");
    QVERIFY(showsGreen(app));

    app.openExample("outliers");
    QCOMPARE(app.headline() + ", " + dataVerdict(app), "Proven optimal, Not as they are");
    QVERIFY(!showsGreen(app));
    app.document().judge(app.document().frame()->world_from_camera);
    QVERIFY(!showsGreen(app));
    QCOMPARE(app.headline() + ", " + dataVerdict(app), "Proven optimal, Not as they are");

    app.document().open({}, [](const ui::JobContext&) {
      return ui::Contents{inputFrom(Scene{.graph = CameraGraph(3, {{0, 1}, {1, 2}})})};
    });
    QVERIFY(!showsGreen(app));
    QCOMPARE(app.headline() + ", " + dataVerdict(app), "Proven optimal, Nothing to check");

    app.document().open({}, [](const ui::JobContext&) {
      ui::Contents contents{inputFrom(synthesize({.kind = "orbit"}))};
      contents.solution = solve(contents.input.graph(), {.check_data = false});
      return contents;
    });
    QVERIFY(!showsGreen(app));
    QCOMPARE(app.headline() + ", " + dataVerdict(app), "Proven optimal, Not checked");
  }

  void suspectsShowWhileTheStaircaseRuns() {
    WindowFixture app;
    ui::Document& document = app.document();
    const QObject watcher;
    connect(&document, &ui::Document::resultChanged, &watcher, [&] {
      if (document.check()) document.setPaused(true);
    });
    document.setSpeed(ui::Speed::Normal);
    ui::openSynthetic(document, {.kind = "trajectory", .cameras = 400, .outlier_share = 0.3});
    const ui::SceneView& view = app.shell().sceneView();
    waitFor([&] { return document.result() || (view.drawing() && !view.drawing()->markers.empty()); });
    QVERIFY(!document.result());
    QCOMPARE(app.headline(), "Paused");
    QVERIFY(app.find<ui::Card>("data_verdict").text().contains("contradict"));
    waitFor([&] {
      return std::ranges::any_of(app.window().findChildren<QWidget*>("finding"), &QWidget::isVisible);
    });
  }

  void theRobustScaleComesFromTheDataUnlessItIsFixed() {
    WindowFixture app;
    app.shell().showPanel("solver");
    app.openExample("outliers");
    app.trigger("robust");
    app.settle();
    QVERIFY(!app.find<QWidget>("robust_scale").isEnabled());
    QVERIFY(app.text("scale_used").startsWith("Scale used") && !app.text("scale_used").contains(" 5.00°"));
    app.choose("scale_source", 1);
    app.type("robust_scale", "7");
    app.settle();
    QVERIFY(app.text("scale_used").startsWith("Scale used: 7.00°"));
  }

  void aCycleBeyondItsBoundIsNotOptimal() {
    WindowFixture app;
    app.open(inputFile("wound-cycle.g2o"));
    app.document().judge(completeRotations(app.document().problem()->graph(),
                                           app.document().problem()->scene().file_rotations));
    app.settle();
    QCOMPARE(app.headline(), "Not certified");
    QVERIFY(app.text("theorem_reason").contains("better rotations exist"));
    QVERIFY(app.text("certificate_reason").contains("always tight"));
  }

  void smallResidualsProveNothingAwayFromRest() {
    WindowFixture app;
    app.open(inputFile("clean.g2o"));
    Rotations nudged = app.document().frame()->world_from_camera;
    nudged[2] = Rotation::fromAxisAngle({0.05, 0, 0}) * nudged[2];
    app.document().judge(nudged);
    app.settle();
    QVERIFY(app.document().result()->analysis->components.front().withinAlphaMax());
    QCOMPARE(app.headline(), "Not certified");
    QCOMPARE(app.text("theorem_answer"), "No");
    QCOMPARE(app.text("certificate_answer"), "No");
  }

  void aLocalMinimumIsNotCertifiedUntilTheDefaultSolverLeavesIt() {
    WindowFixture app;
    app.openExample("wound");
    QCOMPARE(app.headline(), "Not certified");
    QVERIFY(app.text("certificate_reason").contains("negative eigenvalue"));
    app.choose("solver", 0);
    QVERIFY(app.headline() != "Not certified");
    app.settle();
    QCOMPARE(app.headline(), "Proven optimal");
    QVERIFY(figureNamed(ui::verdictTextOf(app.document()).other_figures, "Highest rank").toInt() > 3);
  }

  void aDualityGapIsCalledOne() {
    WindowFixture app;
    app.open(inputFile("duality-gap.g2o"));
    QCOMPARE(app.headline(), "Duality gap");
    QCOMPARE(app.text("certificate_answer"), "No");
    VERIFY_NEAR(figureNamed(ui::verdictTextOf(app.document()).certificate_figures, "Lower bound").toDouble(),
                99.918, 2e-3);
  }

  void theTimeLimitIsNamed() {
    WindowFixture app;
    ui::openSynthetic(app.document(), {.kind = "cycle", .cameras = 300},
                      {.solver = "bcd", .start = Start::Random, .time_limit_seconds = 1e-6});
    app.settle();
    QCOMPARE(app.headline(), "Not certified");
    QVERIFY(app.find<ui::Card>("headline").text().contains("time limit"));
  }

  void anEstimateIsNotCalledAProof() {
    WindowFixture app;
    app.document().open({}, [](const ui::JobContext&) {
      ui::Contents contents{
          inputFrom(synthesize({.kind = "random", .cameras = 300, .noise_rad = toRadians(25)}))};
      contents.solution = solve(contents.input.graph(), {.limits = {.max_bytes = 1, .max_flops = 1}});
      return contents;
    });
    app.settle();
    QCOMPARE(app.headline(), "Estimate only");
    QCOMPARE(app.text("certificate_answer"), "No");
    QVERIFY(figureNamed(ui::verdictTextOf(app.document()).certificate_figures, "Estimated bound").toDouble() >
            0);
  }

  void aRefusalIsAMessage() {
    WindowFixture app;
    ui::openSynthetic(app.document(), {.kind = "cycle", .cameras = 60'000}, {.solver = "bcd"});
    app.settle();
    QCOMPARE(app.headline(), "No verdict");
    QVERIFY(app.models().notices.all().back().text.contains("auto"));
  }

  void robustSolvingSaysWhatIsCertified() {
    WindowFixture app;
    app.openExample("outliers");
    QCOMPARE(app.headline(), "Proven optimal");
    QVERIFY(app.find<ui::Card>("data_verdict").text().contains("contradict the others"));
    const double error_before_rad = app.document().result()->reference_error->median_rad;
    app.find<QAbstractButton>("solve_robustly").click();
    app.settle();
    QCOMPARE(app.headline(), "Optimal as reweighted");
    QVERIFY(app.find<ui::Card>("headline").text().contains("not for the robust problem"));
    QVERIFY(app.document().result()->reference_error->median_rad < error_before_rad / 4);
    QCOMPARE(dataVerdict(app), "Cleaned");
    QVERIFY(app.shell().sceneView().drawing()->marker_key.at(0).second.contains("rejected"));
  }

  void slamGraphsOpenOnTheDatasScaleAndOfferAlphaMax() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("slam/intel.g2o"));
    app.trigger("whole_poses");
    app.settle();
    const auto share_beyond = [&] {
      const ui::ResidualScale scale(app.shell().sceneView().drawing()->snapshot);
      return std::ranges::count_if(app.document().frame()->residuals_rad,
                                   [&](double angle) { return angle > scale.boundRad(); }) /
             2512.0;
    };
    QVERIFY(share_beyond() < 0.03);
    QVERIFY(app.shell().sceneView().drawing()->legends.front().title.contains("data's scale"));
    app.find<QAbstractButton>("scale_hint_button").click();
    app.settle();
    QVERIFY(!app.find<QWidget>("scale_hint").isVisible());
    QVERIFY(share_beyond() > 0.5);
    app.choose("weights", static_cast<int>(Weights::File));
    app.settle();
    VERIFY_NEAR(app.document().result()->solution.certificate.cost, 3.63964597, 4e-6);
  }
};

ROTASCOPE_TEST(VerdictTest);

}  // namespace
}  // namespace rotascope::test

#include "verdict_test.moc"

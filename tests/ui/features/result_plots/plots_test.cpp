#include <QFile>
#include <QSlider>
#include <algorithm>

#include "rotascope/duality/residuals.h"
#include "rotascope/io/errors.h"
#include "tests/ui/window_fixture.h"
#include "ui/plots/chart_widget.h"
#include "ui/scene_view/drawing.h"
#include "ui/scene_view/scene_view.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::test {
namespace {

using ui::ChartWidget;

const std::vector<QPointF>& curveNamed(const ChartWidget& plot, const QString& name) {
  const auto found = std::ranges::find(plot.chart().series, name, &ui::Series::name);
  if (found == plot.chart().series.end() || found->points.empty())
    throw std::runtime_error("no curve " + name.toStdString());
  return found->points;
}

QWidget* canvasOf(const ChartWidget& plot) {
  return plot.childAt(plot.rect().center());
}

QByteArray bytesOf(const QString& path) {
  QFile file(path);
  return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

class PlotsTest : public QObject {
  Q_OBJECT

 private slots:
  void algorithmOneFallsToRankThree() {
    WindowFixture app;
    app.document().setSpeed(ui::Speed::Fast);
    app.openExample("cycle");
    const double cost = app.document().result()->solution.certificate.cost;
    const auto& objective = app.find<ChartWidget>("objective_plot");
    QCOMPARE(curveNamed(objective, "objective").back().y(), cost);
    VERIFY_NEAR(curveNamed(objective, "lower bound").back().y(), cost, 2e-6 * cost);
    for (const QPointF& bound : curveNamed(objective, "lower bound")) QVERIFY(bound.y() <= cost);

    const auto& gram = app.find<ChartWidget>("gram_plot");
    QVERIFY(gram.isVisible());
    VERIFY_NEAR(curveNamed(gram, "λ₄").front().y(), 1, 1e-6);
    VERIFY_NEAR(curveNamed(gram, "λ₃").back().y(), 20, 0.5);
    VERIFY_NEAR(curveNamed(gram, "λ₄").back().y(), 0, 0.5);

    const auto& eigenvalues = app.find<ChartWidget>("eigenvalue_plot");
    const double alpha = app.document().frame()->max_residual_rad;
    const double step = std::numbers::pi / 20;
    VERIFY_NEAR(curveNamed(eigenvalues, "λ₃").back().y(), 0, 1e-5);
    VERIFY_NEAR(curveNamed(eigenvalues, "λ₄").back().y(), 4 * std::sin(step - alpha) * std::sin(step), 1e-4);

    app.openExample("triangle");
    QVERIFY(!gram.isVisible());
  }

  void rankChangesAreMarked() {
    WindowFixture app;
    app.openExample("wound");
    app.choose("solver", 0);
    app.settle();
    const std::vector<ui::Marker>& markers = app.find<ChartWidget>("objective_plot").chart().markers;
    QVERIFY(markers.size() >= 2);
    QCOMPARE(markers.front().label, "rank 4");
    QCOMPARE(markers.back().label, "rank 3");
  }

  void theHistogramBreaksAtTheBoundAndADragSelects() {
    WindowFixture app;
    app.openExample("outliers");
    const ui::Frame& frame = *app.document().frame();
    const double bound_deg = toDegrees(frame.bounds->components[0].alpha_max_rad);
    const auto& plot = app.find<ChartWidget>("residual_plot");
    QCOMPARE(plot.chart().markers.front().at, bound_deg);
    double all = 0;
    double beyond = 0;
    for (const ui::Bar& bar : plot.chart().bars) {
      all += bar.height;
      beyond += bar.colour.red() > bar.colour.blue() ? bar.height : 0;
    }
    const auto count_over = [&](double deg) {
      return std::ranges::count_if(frame.residuals_rad,
                                   [deg](double angle) { return toDegrees(angle) > deg; });
    };
    QCOMPARE(all, frame.residuals_rad.size());
    QCOMPARE(beyond, count_over(bound_deg));

    QTest::mousePress(canvasOf(plot), Qt::LeftButton, {}, plot.pixelAt({40, 2}));
    QTest::mouseRelease(canvasOf(plot), Qt::LeftButton, {}, plot.pixelAt({186, 2}));
    app.settle();
    const std::vector<EdgeIndex>& selected = app.models().selection.items().edges;
    QVERIFY(!selected.empty() && std::ssize(selected) >= count_over(42) &&
            std::ssize(selected) <= count_over(38));
    QCOMPARE(app.shell().sceneView().drawing()->selected.edges, selected);
    QVERIFY(!plot.chart().selected_bars.empty());
  }

  void scrubbingTakesEveryViewBack() {
    WindowFixture app;
    app.openExample("orbit");
    const auto last = app.document().frame();
    const auto& objective = app.find<ChartWidget>("objective_plot");
    const double top_before = app.find<ChartWidget>("residual_plot").chart().bars.back().x.high;
    QTest::keyClick(&app.find<QSlider>("timeline"), Qt::Key_Home);
    app.settle();
    QCOMPARE(app.document().shownStep(), std::optional(0));
    QCOMPARE(objective.chart().cursor, std::optional(0.0));
    const Rotations& drawn = app.shell().sceneView().drawing()->snapshot.frame->world_from_camera;
    VERIFY_NEAR(chordalCost(app.document().problem()->graph(), drawn),
                curveNamed(objective, "objective").front().y(), 1e-8);
    QVERIFY(app.find<ChartWidget>("residual_plot").chart().bars.back().x.high > 3 * top_before);
    QVERIFY(app.find<ui::Card>("caveat").text().contains("final result"));

    app.trigger("later");
    QVERIFY(app.document().shownStep() != 0);
    QTest::mouseClick(canvasOf(objective), Qt::LeftButton, {},
                      objective.pixelAt(curveNamed(objective, "objective").back()));
    app.settle();
    QCOMPARE(app.document().frame(), last);
    QVERIFY(!app.find<ui::Card>("caveat").isVisible());
  }

  void keptRunsAreOverlaidUntilAnotherSceneOpens() {
    WindowFixture app;
    app.openExample("orbit");
    const auto& objective = app.find<ChartWidget>("objective_plot");
    const std::vector<QPointF> first = curveNamed(objective, "objective");
    app.trigger("keep_run");
    app.type("seed", "7");
    app.settle();
    QVERIFY(curveNamed(objective, "auto, seed 1: objective") == first);
    QVERIFY(curveNamed(objective, "objective").front() != first.front());
    app.openExample("triangle");
    QCOMPARE(objective.chart().series.size(), 2U);
  }

  void readsOutAndSaves() {
    const QTemporaryDir folder;
    ChartWidget plot;
    plot.setChart({.title = "T",
                   .x = {"step"},
                   .y = {"cost", ui::Axis::Scale::Log},
                   .series = {{"=1+1", {{0, 100}, {2, 0.125}}, Qt::red}}});
    QCOMPARE(ui::readOut(plot.chart(), 1.2), "step: 2\n=1+1: 0.125");
    for (const char* name : {"a.csv", "a.pdf", "a.png"}) plot.save(folder.filePath(name));
    QCOMPARE(bytesOf(folder.filePath("a.csv")).replace('"', "").replace('\r', ""),
             "series,step,cost\n'=1+1,0,100\n'=1+1,2,0.125\n");
    QVERIFY(bytesOf(folder.filePath("a.pdf")).startsWith("%PDF") &&
            bytesOf(folder.filePath("a.pdf")).trimmed().endsWith("%%EOF"));
    const QImage image(folder.filePath("a.png"));
    int red = 0;
    for (int y = 0; y < image.height(); ++y) red += image.pixelColor(image.width() / 2, y) == Qt::red ? 1 : 0;
    QVERIFY(red > 0);
    QVERIFY_THROWS_EXCEPTION(OutputError, plot.save(folder.filePath("absent/a.pdf")));
  }

  void numbersAndMarkupReadWell() {
    QCOMPARE(ui::formatNumber(-3.947829e-5, 3), "−3.95·10⁻⁵");
    QCOMPARE(ui::formatNumber(0.0009999, 2), "0.001");
    QCOMPARE(ui::formatNumber(6258.249959, 2), "6300");
    QCOMPARE(ui::formatNumber(1e12), "10¹²");
    QCOMPARE(ui::toRichText("<b>α_max"), "<span>&lt;b&gt;α<sub>max</sub></span>");
  }
};

ROTASCOPE_TEST(PlotsTest);

}  // namespace
}  // namespace rotascope::test

#include "plots_test.moc"

#include <QAbstractButton>
#include <QAction>
#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDir>
#include <QFileDialog>
#include <QJsonDocument>
#include <QJsonObject>
#include <QLineEdit>
#include <QProcess>
#include <QScopeGuard>
#include <QSpinBox>
#include <clocale>
#include <locale>

#include "rotascope/duality/residuals.h"
#include "rotascope/io/atomic_file.h"
#include "rotascope/io/export.h"
#include "rotascope/io/formats.h"
#include "rotascope/io/model.h"
#include "tests/ui/window_fixture.h"
#include "ui/style/text.h"

namespace rotascope::test {
namespace {

class FilesTest : public QObject {
  Q_OBJECT
  static constexpr double kCleanCost = 0.1225408033;

  static QByteArray contentsOf(const QString& path) {
    QFile file(path);
    return file.open(QFile::ReadOnly) ? file.readAll() : QByteArray();
  }

  static QString noticesOf(WindowFixture& app) {
    QStringList texts;
    for (const ui::Notice& notice : app.models().notices.all()) texts << notice.text;
    return texts.join('\n');
  }

  static double costOf(WindowFixture& app) { return app.document().result()->solution.certificate.cost; }

  /// Triggers an action, answers its file dialog, and waits for the outcome.
  static void withFile(WindowFixture& app, const QString& action, const QString& path) {
    answerFileDialog(path);
    app.trigger(action);
    app.settle();
  }

  /// A synthetic scene, with its true rotations and positions, written as a graph without vertices and as a
  /// COLMAP model with one point.
  static void writeSynthetic(WindowFixture& app, bool transposed) {
    Scene scene = synthesize({.kind = "random", .cameras = 12, .noise_rad = toRadians(1)});
    scene.file_rotations.clear();
    scene.points = {{{1, 2, 3}}};
    for (int k = 0; k < 12; ++k) scene.camera_names.push_back("<b>" + std::to_string(k));
    exportScene(ui::toPath(app.temporary("model/")), scene, scene.graph, {});
    if (transposed) transposeEdges(scene);
    exportScene(ui::toPath(app.temporary("EGs.txt")), scene, scene.graph, {});
  }

 private slots:
  void opensWithAFormatAndOptions() {
    WindowFixture app;
    QVERIFY(!app.find<QAction>("load_reference").isEnabled() && !app.find<QAction>("export_g2o").isEnabled());
    writeSynthetic(app, true);
    const auto open_as = [&](const QString& format) {
      answerNextDialog([&](QDialog& dialog) {
        dialog.findChild<QLineEdit*>("open_path")->setText(app.temporary("EGs.txt"));
        dialog.findChild<QLineEdit*>("open_reference")->setText(app.temporary("model"));
        dialog.findChild<QCheckBox*>("open_transposed")->setChecked(true);
        dialog.findChild<QSpinBox*>("open_shared_points")->setValue(99);
        auto* formats = dialog.findChild<QComboBox*>("open_format");
        formats->setCurrentIndex(formats->findData(format));
        dialog.accept();
      });
      app.trigger("open_with_options");
      app.settle();
    };
    open_as("1dsfm");
    QCOMPARE(noticesOf(app), "");
    QCOMPARE(app.document().origin().load_options.value_or(LoadOptions()).min_shared_points, 99U);
    QVERIFY(app.document().result()->reference_error.value_or(ReferenceError{.max_rad = 1}).max_rad <
            toRadians(1));

    const auto problem = app.document().problem();
    open_as("glomap");
    QVERIFY2(noticesOf(app).contains("EGs.txt:1: the line has too many fields"), qPrintable(noticesOf(app)));
    QCOMPARE(app.document().problem(), problem);
  }

  void aReferenceBringsNamesPositionsAndPoints() {
    WindowFixture app;
    writeSynthetic(app, false);
    app.open(ui::toPath(app.temporary("EGs.txt")));
    QVERIFY(!app.document().result()->reference_error);
    withFile(app, "load_reference", app.temporary("model/images.txt"));
    const Scene& scene = app.document().problem()->scene();
    QVERIFY(scene.cameraLabel(3) == "<b>3" && scene.positions.size() == 12 && scene.points.size() == 1);
    QCOMPARE(app.document().result()->reference_error.value_or(ReferenceError()).compared, 12U);

    const auto problem = app.document().problem();
    withFile(app, "load_reference", pathText(inputFile("bad-nan.g2o")));
    QVERIFY(noticesOf(app).contains("bad-nan.g2o:2: "));
    QCOMPARE(app.document().problem(), problem);
  }

  void aReferenceGivesADatabaseItsFocalLengths() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("colmap/v4_uncalibrated.db"));
    const double guessed_cost = costOf(app);
    withFile(app, "load_reference", pathText(dataFile("colmap/v4_model/images.bin")));
    QVERIFY(noticesOf(app).contains("Took the focal lengths"));
    QVERIFY(std::abs(costOf(app) - guessed_cost) > 1e-3);
  }

  void readingAgainKeepsWhatWasChangedSinceOpening() {
    WindowFixture app;
    writeSynthetic(app, true);
    app.open(ui::toPath(app.temporary("EGs.txt")));
    app.trigger("transpose_edges");
    app.settle();
    withFile(app, "load_reference", app.temporary("model/images.txt"));
    const auto before = app.document().problem();
    answerNextDialog([](QDialog& dialog) { dialog.accept(); });
    app.trigger("open_with_options");
    app.settle();
    QVERIFY(app.document().problem() != before);
    QVERIFY(costOf(app) < 0.1 && app.document().result()->reference_error);
  }

  void oneClickTransposesTheEdges() {
    WindowFixture app;
    writeSynthetic(app, true);
    const auto click = [&] {
      for (QAbstractButton* button : app.window().findChildren<QAbstractButton*>()) {
        if (button->isVisible() && button->text() == "Transpose the Edges") return button->click();
      }
      QFAIL("there is no button");
    };
    // The offer comes on opening, and again with a reference.
    for (const bool with_reference : {false, true}) {
      app.open(ui::toPath(app.temporary("EGs.txt")));
      if (with_reference) withFile(app, "load_reference", app.temporary("model/images.txt"));
      QCOMPARE(noticesOf(app).count("look transposed"), 1);
      QVERIFY(costOf(app) > 1);
      click();
      app.settle();
      QVERIFY(costOf(app) < 0.1 && !noticesOf(app).contains("look transposed"));
    }
    QVERIFY(app.document().result()->reference_error);
    app.trigger("transpose_edges");
    app.settle();
    QVERIFY(costOf(app) > 1 && noticesOf(app).contains("look transposed"));
  }

  void certifiesGivenRotationsAndStartsFromThem() {
    WindowFixture app;
    const QString wound = pathText(inputFile("wound-cycle.g2o"));
    app.open(inputFile("wound-cycle.g2o"));
    withFile(app, "export_tum", app.temporary("optimal.tum"));
    withFile(app, "load_solution", wound);
    QCOMPARE(app.document().result()->solution.certificate.status, Status::NotCertified);
    VERIFY_NEAR(costOf(app), 0.07895657545, 1e-10);
    withFile(app, "load_solution", app.temporary("optimal.tum"));
    QVERIFY(app.headline() == "Proven optimal" && !app.document().result()->solved);

    // The local solver stays where the start puts it.
    app.document().setSettings({.solver = "lm"});
    withFile(app, "load_start", wound);
    QCOMPARE(app.document().settings().start, Start::Given);
    VERIFY_NEAR(costOf(app), 0.07895657545, 1e-8);

    writeFileAtomically(ui::toPath(app.temporary("one.txt")), "0 1 0 0 0\n");
    withFile(app, "load_solution", app.temporary("one.txt"));
    QVERIFY(noticesOf(app).contains("one.txt: there is no rotation for"));
    VERIFY_NEAR(costOf(app), 0.07895657545, 1e-8);
  }

  void exportsEveryFormat() {
    WindowFixture app;
    app.open(inputFile("clean.g2o"));
    for (const Format& format : formats()) {
      if (!format.can.writes() || format.name == "colmap-db") continue;
      const QString path = app.temporary(ui::toQString(format.name) + ".out");
      if (format.can.writes_folder) QVERIFY(QDir().mkdir(path));
      withFile(app, "export_" + ui::toQString(format.name), path);
      QVERIFY2(QFile::exists(path), qPrintable(path + noticesOf(app)));
      if (!format.can.reads_rotations) continue;
      const Scene back = loadScene(inputFile("clean.g2o"), {.rotations = ui::toPath(path)}).scene;
      VERIFY_NEAR(chordalCost(back.graph, completeFileRotations(back, "")), kCleanCost, 1e-9);
    }
    withFile(app, "export_json", app.temporary("report"));
    const QJsonObject report = QJsonDocument::fromJson(contentsOf(app.temporary("report.json"))).object();
    QCOMPARE(report["status"], "certified");
    VERIFY_NEAR(report["cost"].toDouble(), kCleanCost, 1e-9);

    std::filesystem::create_symlink(ui::toPath(app.temporary("absent/a")),
                                    ui::toPath(app.temporary("link.g2o")));
    withFile(app, "export_g2o", app.temporary("link.g2o"));
    QVERIFY2(noticesOf(app).contains("link.g2o: cannot be written"), qPrintable(noticesOf(app)));
  }

  void anExportIsTheMapOnShowAndSparesTheReference() {
    WindowFixture app;
    const QString truth = app.temporary("truth.g2o");
    QVERIFY(QFile::copy(pathText(inputFile("poses/drift.truth.g2o")), truth));
    app.open(inputFile("poses/drift.g2o"));
    withFile(app, "load_reference", truth);
    withFile(app, "export_tum", app.temporary("out.tum"));
    const PartialPositions written = loadModel(ui::toPath(app.temporary("out.tum"))).cameras.positions;
    const Positions shown = Layout(app.document().problem()->scene(), Placement::Translations)
                                .positions(app.document().frame()->world_from_camera);
    for (std::size_t k = 0; k < shown.size(); ++k)
      VERIFY_NEAR(norm(written.at(k).value() - written[0].value()), norm(shown[k] - shown[0]), 1e-7);

    const QByteArray before = contentsOf(truth);
    answerNextDialog([&](QDialog& dialog) {
      static_cast<QFileDialog&>(dialog).setOption(QFileDialog::DontConfirmOverwrite);
      acceptPath(dialog, truth);
    });
    app.trigger("export_g2o");
    app.settle();
    QVERIFY2(noticesOf(app).contains("would destroy the reference"), qPrintable(noticesOf(app)));
    QCOMPARE(contentsOf(truth), before);
  }

  void aGermanLocaleChangesNothing() {
    const QTemporaryDir locales;
    QCOMPARE(QProcess::execute("localedef", {"-i", "de_DE", "-f", "UTF-8", locales.filePath("de_DE.UTF-8")}),
             0);
    const auto exports = [](const char* input) {
      WindowFixture app;
      app.open(inputFile(input));
      QByteArray all = app.headline().toUtf8() + QByteArray::number(costOf(app));
      for (const char* format : {"g2o", "csv", "csv-cameras", "tum", "sdpa", "vtk"}) {
        const QString path = app.temporary(QString("größe.") + format);
        withFile(app, QString("export_") + format, path);
        all += contentsOf(path);
      }
      return all;
    };
    const QByteArray expected = exports("clean.g2o");
    QVERIFY(expected.startsWith("Proven optimal0.122541VERTEX"));

    // What QApplication does in a German session, and the C++ locale too.
    const std::string c_locale = std::setlocale(LC_ALL, nullptr);
    const auto restore = qScopeGuard([&, qt_locale = QLocale()] {
      std::locale::global(std::locale::classic());
      qunsetenv("LOCPATH");
      std::setlocale(LC_ALL, c_locale.c_str());
      QLocale::setDefault(qt_locale);
    });
    qputenv("LOCPATH", locales.path().toUtf8());
    std::locale::global(std::locale("de_DE.UTF-8"));
    QLocale::setDefault(QLocale::German);
    QCOMPARE(std::to_string(0.5), "0,500000");
    QCOMPARE(exports("clean.g2o"), expected);
    QCOMPARE(exports("decimal-comma.g2o"), expected);

    const QStringList german_session{"LC_ALL=de_DE.UTF-8", ROTASCOPE_PROGRAM, "--screenshot",
                                     locales.filePath("größe.png")};
    QCOMPARE(QProcess::execute("env", german_session + QStringList{pathText(inputFile("clean.g2o"))}), 0);
    QVERIFY(QFile::exists(locales.filePath("größe.png")));
  }
};

ROTASCOPE_TEST(FilesTest);

}  // namespace
}  // namespace rotascope::test

#include "files_test.moc"

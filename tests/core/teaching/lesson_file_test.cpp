#include <QFile>
#include <QStringEncoder>
#include <QTemporaryDir>

#include "rotascope/geometry/random.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/teaching/step_model.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class LessonFileTest : public QObject {
  Q_OBJECT

  static constexpr const char* kLesson =
      "% A comment.\n"
      "# Größe\n"
      "What it is about.\n"
      "## One\n"
      "scene: cycle cameras=4 noise=0 twist=x spread=100 solver=none title=\"A ring\"\n"
      "slider: \"Error\" from=0 to=200 step=0.5 start=40 unit=°\n"
      "plot: \"Cost\" cost alpha_max=dashed\n"
      "show: laplacian\n"
      "\n"
      "It costs **@cost**, or \\$5:\n"
      "$\\frac{a}{@edges}$.\n"
      "$$x^2$$\n"
      "? certified and max_residual <= 10: Small.\n"
      "? not certified: Too\n"
      "  large.\n";

  static std::shared_ptr<const teaching::Lesson> parsed(const std::string& text) {
    return std::make_shared<const teaching::Lesson>(teaching::parseLesson(text, "my.lesson"));
  }

 private slots:
  void readsTheStructure() {
    const auto lesson = parsed(kLesson);
    QVERIFY(lesson->title == "Größe" && lesson->summary == "What it is about." && lesson->steps.size() == 1);
    const teaching::Step& step = lesson->steps[0];
    QVERIFY(step.scenes[0].title == "A ring" && step.control.unit == "°" && step.panels.size() == 2);
    QVERIFY(step.text.size() == 2 && step.text[1].displayed);
    const std::vector<teaching::Span>& spans = step.text[0].spans;
    QVERIFY(spans[1].bold && spans[1].quantity.info().name == "cost" && spans[2].text == ", or $5:");
    const teaching::Formula& fraction = spans[4].formula.parts.at(0);
    QVERIFY(fraction.kind == teaching::Formula::Kind::Fraction);
    QVERIFY(fraction.parts[1].parts.at(0).quantity.info().name == "edges");
    QCOMPARE(step.remarks[1].text.spans.back().text, "large.");
  }

  void figuresAndRemarksFollowTheControl() {
    const teaching::StepModel model(parsed(kLesson), 0);
    QCOMPARE(model.lastPosition(), 400);
    const teaching::Quantity cost = teaching::parseQuantity("cost");
    const auto expected = [](double x) { return 32 * std::pow(std::sin(toRadians(x / 8)), 2); };
    VERIFY_NEAR(model.present(40).values.at(cost), expected(40), 1e-12);
    QVERIFY(model.present(40).remark == 0U && !model.present(41).remark && model.present(181).remark == 1U);
    const teaching::Sweep sweep = model.sweep();
    QVERIFY(sweep.size() > 50 && sweep.front().first == 0 && sweep.back().first == 200);
    for (const auto& [x, values] : sweep) VERIFY_NEAR(values.at(cost), expected(x), 1e-12);
    const std::stop_source stop;
    stop.request_stop();
    QVERIFY_THROWS_EXCEPTION(Cancelled, model.present(50, stop.get_token()));
  }

  void aFaultNamesItsLine_data() {
    QTest::addColumn<QString>("from");
    QTest::addColumn<QString>("to");
    QTest::addColumn<QString>("message");
    const auto row = [](const char* from, const QString& to, const char* message) {
      QTest::newRow(message) << from << to << message;
    };
    row("# Größe", "Größe", "2: a lesson begins with");
    row("## One", "### One", "4: a step begins with");
    row("cycle", "ring", "5: there is no scene kind");
    row("cameras=4", "cameras=4.5", "5: cameras must be a whole number");
    row("cameras=4", "cameras = 4", "5: write NAME=VALUE");
    row("cameras=4", "cameras=2", "5: cycle takes from 3");
    row("cameras=4", "cameras=65", "5: whole matrices are shown for up to 64");
    row("noise=0", "noise=nan", "5: noise must be a number");
    row("spread=100", "spread=x", "5: spread must be from 0 to 100, not 200");
    row("twist=x", "twist=1", "4: nothing follows");
    row("solver=none", "solver=best", "5: there is no solver");
    row("A ring\"", "A ring", "5: a quotation is not closed");
    row("slider", "silder", "6: there is no setting");
    row("to=200", "to=0", "6: to must lie");
    row("start=40", "start=400", "6: start must lie");
    row("to=200 step=0.5 start=40", "to=end", "4: to=end needs");
    row("alpha_max=", "alpha_max[2]=", "7: there is no scene 2");
    row("show: laplacian", "button: \"Go\"", "8: a step has only one");
    row("laplacian\n\n", "laplacian\nText\n", "9: expected a setting");
    row("@cost", "@price", "10: there is no figure");
    row("@cost**", "@cost", "10: a * is not closed");
    row("\\$5", "$5", "10: a formula's $ is not closed");
    row("{@edges}", "{@edges", "11: a { is not closed");
    row("x^2", "x^", "12: an argument or a script is missing");
    row("x^2", "\\left( x", "12: a \\left has no \\right");
    row("x^2", "\\int x", "12: the formula command");
    row("x^2", QString(5000, '{'), "12: the formula is nested too deeply");
    row("noise=0", "tilt=1", "5: tilt is not an option of this kind");
    row("cycle cameras=4", "circle cameras=4", "5: cameras is not an option of this kind");
    row("slider", "scene: signs\nslider", "6: a step's scenes must be all graphs");
    row("@cost", "@relaxed", "10: this kind of scene has no figure relaxed");
    row("cycle cameras=4 noise=0 twist=x spread=100 solver=none", "circle point=x",
        "11: this kind of scene has no figure edges");
    row("laplacian", "vectors", "8: this kind of scene has no such panel");
    row("show: laplacian", "view: picture=lifted", "5: picture=lifted needs");
    row("show: laplacian", "view: focus=all", "8: there is no focus");
    row("10: Small", "10 Small", "13: a remark reads");
  }

  void aFaultNamesItsLine() {
    QFETCH(QString, from);
    QFETCH(QString, to);
    QFETCH(QString, message);
    try {
      teaching::StepModel(parsed(QString(kLesson).replace(from, to).toStdString()), 0).present(40);
      QFAIL("the lesson was accepted");
    } catch (const InputError& error) {
      QVERIFY2(QString(error.what()).startsWith("my.lesson:" + message), error.what());
    }
  }

  void takesWhatEditorsSave() {
    const QTemporaryDir folder;
    const QString text =
        QString(kLesson).replace("\n", "\r\n").replace("\"Error\"", "“Error”").replace("0.5", "0,5");
    for (const auto encoding : {QStringEncoder::Utf8, QStringEncoder::Utf16LE, QStringEncoder::Utf16BE}) {
      QFile file(folder.filePath("a.lesson"));
      QVERIFY(file.open(QIODevice::WriteOnly));
      file.write(QStringEncoder(encoding, QStringEncoder::Flag::WriteBom).encode(text));
      file.close();
      const teaching::Lesson lesson = teaching::readLesson(file.filesystemFileName());
      const teaching::Control& control = lesson.steps.at(0).control;
      QVERIFY(lesson.title == "Größe" && control.label == "Error" && control.step == 0.5);
    }
    QVERIFY_THROWS_EXCEPTION(InputError, teaching::readLesson(inputFile("clean.g2o")));
    QVERIFY_THROWS_EXCEPTION(InputError, parsed(QString(kLesson).toLatin1().toStdString()));
    QCOMPARE(parsed(QString(kLesson).replace(' ', QChar::Nbsp).toStdString())->steps[0].title, "One");
    QVERIFY_THROWS_EXCEPTION(InputError, teaching::parseLesson("", "empty.lesson"));
  }

  void damagedTextIsReadOrRefused() {
    Random random(1);
    int refused = 0;
    for (int trial = 0; trial < 5000; ++trial) {
      std::string text = kLesson;
      const char byte = text[random.below(text.size())];
      const std::size_t at = random.below(text.size());
      text.replace(at, random.below(6), 1, byte);
      try {
        QVERIFY(!parsed(text)->steps.empty());
      } catch (const InputError& error) {
        QVERIFY(error.line() >= 1U && error.line() <= 16U);
        ++refused;
      }
    }
    QVERIFY(refused > 1000);
  }
};

ROTASCOPE_TEST(LessonFileTest);

}  // namespace rotascope::test

#include "lesson_file_test.moc"

// The flags and exit statuses of the window in release 1.0, and those that 1.1 added.
#include <QRegularExpression>
#include <QTemporaryDir>
#include <QtEndian>

#include "tests/app/program.h"

namespace rotascope::test {
namespace {

Outcome window(const QStringList& arguments) {
  QProcess process;
  process.start(ROTASCOPE_PROGRAM, arguments);
  return finish(process);
}

/// From the header of a PNG file, as WxH.
QString pictureSize(const QString& path) {
  const QByteArray png = contentOf(path);
  if (!png.startsWith("\x89PNG") || png.size() < 24) return {};
  return QString("%1x%2")
      .arg(qFromBigEndian<quint32>(png.data() + 16))
      .arg(qFromBigEndian<quint32>(png.data() + 20));
}

class Release10WindowTest : public QObject {
  Q_OBJECT

 private slots:
  void takesScreenshots_data() {
    QTest::addColumn<QStringList>("arguments");
    QTest::addColumn<QString>("size");
    QStringList all{"--solver", "lm", "--robust", "--dark", "--size", "1500x900", input("clean.g2o")};
    for (const char* panel : {"verdict", "plots", "findings", "what_if", "cameras", "edges", "matrix",
                              "solver", "synthesis", "display", "phase", "restarts"}) {
      all << "--panel" << panel;
    }
    QTest::newRow("every flag and panel") << all << "";
    QTest::newRow("a size") << QStringList{"--size", "1400x800", "--solver", "bcd", "--example", "triangle"}
                            << "1400x800";
    QTest::newRow("not certified") << QStringList{"--example", "wound"} << "1280x720";
    QTest::newRow("a project") << QStringList{input("release-1.0.rotascope")} << "1280x720";
    QTest::newRow("a lesson") << QStringList{input("release-1.0.lesson")} << "1280x720";
    QTest::newRow("1.1's flags and panels") << QStringList{input("release-1.1.rotascope"),
                                                           "--images",
                                                           input(""),
                                                           "--select",
                                                           "10-14",
                                                           "--panel",
                                                           "inspector",
                                                           "--panel",
                                                           "proof"}
                                            << "";
  }

  void takesAProjectOnStandardInput() {
    const QTemporaryDir folder;
    QProcess process;
    process.setStandardInputFile(input("release-1.1.rotascope"));
    process.start(ROTASCOPE_PROGRAM, {"-", "--screenshot", folder.filePath("out.png")});
    QCOMPARE(finish(process).status, 0);
    QCOMPARE(pictureSize(folder.filePath("out.png")), "1280x720");
  }

  void takesScreenshots() {
    QFETCH(QStringList, arguments);
    QFETCH(QString, size);
    const QTemporaryDir folder;
    const QString png = folder.filePath("out.png");
    const Outcome outcome = window(arguments << "--screenshot" << png);
    QVERIFY2(outcome.status == 0, qPrintable(outcome.err));
    // So many panels may need a larger window than the one asked for.
    QVERIFY(size.isEmpty() ? !pictureSize(png).isEmpty() : pictureSize(png) == size);
  }

  void namesEveryExample() {
    const Outcome outcome = window({"--example", "no such example"});
    QCOMPARE(outcome.status, 2);
    const QStringList words = outcome.err.split(QRegularExpression("[^a-z-]+"));
    for (const char* name : {"orbit", "triangle", "cycle", "complete", "clusters", "pumpkin", "wound",
                             "duality-gap", "outliers", "false-loops", "facade"}) {
      QVERIFY2(words.contains(name), name);
    }
  }

  void exitStatuses() {
    for (const char* flag : {"--help", "-h", "--version"}) QCOMPARE(window({flag}).status, 0);
    QCOMPARE(window({"--no-such-flag"}).status, 2);
    const QTemporaryDir folder;
    QCOMPARE(window({input("bad-nan.g2o"), "--screenshot", folder.filePath("out.png")}).status, 2);
  }
};

ROTASCOPE_TEST(Release10WindowTest);

}  // namespace
}  // namespace rotascope::test

#include "release_1_0_window_test.moc"

#pragma once

// Ways to state what the command line of a release did.

#include "tests/app/program.h"

namespace rotascope::test {

inline bool isOfType(const QJsonValue& value, const QString& type) {
  if (type == "<integer>") return value.isDouble() && value.toDouble() == std::round(value.toDouble());
  if (type == "<number>") return value.isDouble();
  if (type == "<string>") return value.isString();
  if (type == "<boolean>") return value.isBool();
  return type == "<array>" && value.isArray();
}

/// Where a value first departs from a pattern; empty if it does not. An object may have further keys, an
/// array must hold a match for each element of the pattern, and a string such as "<number>" stands for a
/// type.
inline QString departure(const QJsonValue& value, const QJsonValue& pattern, const QString& path = ".") {
  if (pattern.isObject()) {
    const QJsonObject keys = pattern.toObject();
    for (const QString& key : keys.keys()) {
      QString place = departure(value[key], keys[key], path + key + '.');
      if (!place.isEmpty()) return place;
    }
    return {};
  }
  if (pattern.isArray()) {
    const QJsonArray elements = value.toArray();
    const QJsonArray wanted = pattern.toArray();
    for (int k = 0; k < wanted.size(); ++k) {
      const auto matches = [&](const QJsonValue& element) { return departure(element, wanted[k]).isEmpty(); };
      if (std::none_of(elements.begin(), elements.end(), matches)) return path + QString::number(k);
    }
    return {};
  }
  return value == pattern || isOfType(value, pattern.toString()) ? QString() : path;
}

inline Outcome run(const QString& line) {
  return cli(line.split(' ', Qt::SkipEmptyParts));
}

inline void verifyJson(const QByteArray& json, const QByteArray& pattern) {
  const QJsonDocument parsed = QJsonDocument::fromJson(pattern);
  QVERIFY2(parsed.isObject(), pattern);
  const QString place = departure(QJsonDocument::fromJson(json).object(), parsed.object());
  QVERIFY2(place.isEmpty(), "no match for " + place.toUtf8() + " in " + json);
}

inline void addRunColumns() {
  QTest::addColumn<int>("status");
  QTest::addColumn<QByteArray>("expected");
}

/// A command line, its exit status, and a pattern or a file's name.
inline void addRun(const char* line, int status, const char* expected = "") {
  QTest::newRow(line) << status << QByteArray(expected);
}

/// The row's run ends with its status, and writes each of the files that it names.
inline void verifyRunWritesFiles() {
  QFETCH(int, status);
  QFETCH(QByteArray, expected);
  const Outcome outcome = run(QTest::currentDataTag());
  QVERIFY2(outcome.status == status, qPrintable(QString::number(outcome.status) + ": " + outcome.err));
  QVERIFY(status == 0 || !outcome.err.isEmpty());
  for (const QString& file : QString(expected).split(' ', Qt::SkipEmptyParts))
    QVERIFY(!contentOf(file).isEmpty());
}

}  // namespace rotascope::test

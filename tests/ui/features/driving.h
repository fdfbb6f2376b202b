#pragma once

#include <QDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QPushButton>

#include "tests/ui/window_fixture.h"
#include "ui/shell/screenshot.h"
#include "ui/style/text.h"

namespace rotascope::test {

inline void showPanel(WindowFixture& app, const QString& id) {
  app.shell().showPanel(id);
  app.settle();
}

/// The pictures of docs/walkthrough.md are steps of the tests: see docs/images/walkthrough.
inline void illustrate(WindowFixture& app, const QString& name) {
  const QString folder = qEnvironmentVariable("ROTASCOPE_PICTURES");
  if (folder.isEmpty()) return;
  app.settle();
  ui::saveScreenshot(app.shell(), folder + "/walkthrough-" + name + ".png");
}

inline void press(WindowFixture& app, const QString& button) {
  auto& found = app.find<QAbstractButton>(button);
  if (!found.isVisible() || !found.isEnabled())
    throw std::runtime_error(button.toStdString() + " cannot be pressed");
  QTest::mouseClick(&found, Qt::LeftButton);
  app.settle();
}

/// The first card of the findings panel whose title holds the words.
inline QWidget& findingCard(WindowFixture& app, const QString& words = {}) {
  for (QWidget* card : app.window().findChildren<QWidget*>("finding")) {
    if (card->isVisible() && card->accessibleName().contains(words)) return *card;
  }
  throw std::runtime_error("no finding says " + words.toStdString());
}

inline void pressRemedy(WindowFixture& app, const QString& words = {}) {
  auto* button = findingCard(app, words).findChild<QPushButton*>("remedy");
  if (button == nullptr) throw std::runtime_error("the finding has no remedy");
  QTest::mouseClick(button, Qt::LeftButton);
  app.settle();
}

/// Triggers an edit that asks for a number, and answers.
inline void editWith(WindowFixture& app, const QString& action, const QString& answer) {
  answerNextDialog([&](QDialog& /*dialog*/) { app.type("answer", answer); });
  app.trigger(action);
  app.settle();
}

inline void disableEdges(WindowFixture& app, const std::vector<EdgeIndex>& edges) {
  app.models().selection.set({.edges = edges});
  app.trigger("disable_edges");
  app.settle();
}

inline QString noticeTexts(WindowFixture& app) {
  QString texts;
  for (const ui::Notice& notice : app.models().notices.all()) texts += notice.text + '\n';
  return texts;
}

inline const CameraGraph& graphOf(WindowFixture& app) {
  return app.document().problem()->graph();
}

inline const Certificate& certificateOf(WindowFixture& app) {
  if (!app.document().result()) throw std::runtime_error("there is no result");
  return app.document().result()->solution.certificate;
}

}  // namespace rotascope::test

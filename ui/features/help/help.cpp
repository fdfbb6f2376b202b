#include "ui/features/help/help.h"

#include <QAction>
#include <QMainWindow>
#include <QMessageBox>

#include "rotascope/support/version.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

QString definitionList(std::initializer_list<std::pair<const char*, const char*>> entries) {
  QString html = "<table cellspacing='5'>";
  for (const auto& [term, meaning] : entries) {
    html += "<tr><td style='white-space:pre'><b>" + toRichText(term) + "</b> </td><td>" +
            toRichText(meaning) + "</td></tr>";
  }
  return html + "</table>";
}

void showPage(Shell& shell, const QString& title, const QString& html) {
  auto* box = new QMessageBox(QMessageBox::NoIcon, title, html, QMessageBox::Close, &shell.window());
  box->setAttribute(Qt::WA_DeleteOnClose);
  box->setModal(false);
  box->show();
}

}  // namespace

void addHelp(Shell& shell) {
  shell
      .addAction(
          MenuSection::Help, "symbols", "&Words and Symbols",
          [&shell] {
            showPage(
                shell, "Words and Symbols",
                definitionList(
                    {{"Edge", "One measured rotation between two cameras. R̃ holds them all."},
                     {"Residual", "The angle between an edge's measurement and the solved rotations."},
                     {"Miss", "How far an edge is from what the other edges predict."},
                     {"Redundancy", "The share of an edge's error that shows in its residual."},
                     {"Suspect",
                      "An edge that contradicts the others. The test is statistical, not a proof."},
                     {"Rejected", "An edge that robust solving has given almost no weight."},
                     {"Trusted", "An edge that you vouch for. It is never suspected or rejected."},
                     {"In doubt", "A camera whose rotation the data do not settle."},
                     {"Cost", "The sum of the squared chordal residuals, which the solver lowers."},
                     {"Lower bound", "A proven figure that no rotations can beat."},
                     {"Λ", "The Lagrange multipliers, computed from the rotations."},
                     {"Certificate", "If Λ − R̃ has no negative eigenvalue, the lower bound meets the cost."},
                     {"α_max", "Residuals within it prove a local optimum global (Theorem 4.1)."},
                     {"α_sharp", "A sharper bound of the same kind."},
                     {"λ₂", "The Fiedler value: how well the graph holds together."},
                     {"Y", "The relaxation's matrix. At rank 3 it stands for rotations."},
                     {"Duality gap", "The relaxation's optimum lies below the best cost found."}}));
          })
      ->setShortcut(QKeySequence::HelpContents);
  shell.addAction(MenuSection::Help, "controls", "&Mouse and Keys", [&shell] {
    showPage(
        shell, "Mouse and Keys",
        definitionList(
            {{"Orbit", "Drag, or the arrow keys."},
             {"Pan", "Drag with Shift or another button, or Shift and the arrow keys."},
             {"Zoom", "The wheel, or + and −."},
             {"Select", "Click a camera or an edge; Ctrl adds. Or drag over the histogram."},
             {"Frame", "Double-click the selection, or the background for the whole scene."},
             {"Suspects",
              "N and P go to the next and the previous. K keeps it as trusted, and R removes it."},
             {"Plots",
              "The wheel zooms, a drag pans and a double click resets. A click shows that iteration."}}));
  });
  shell.addAction(MenuSection::Help, "about", "&About Rotascope", [&shell] {
    QMessageBox::about(&shell.window(), "About Rotascope",
                       "<h3>Rotascope " + toQString(version()) +
                           "</h3><p>Certifiable rotation averaging, after Eriksson, Olsson, Kahl and Chin, "
                           "<i>Rotation Averaging and Strong Duality</i> (CVPR 2018).</p>");
  });
}

}  // namespace rotascope::ui

// tests/inputs/release-1.0.lesson uses all the syntax that release 1.0 documented.
#include "rotascope/teaching/lesson.h"
#include "rotascope/teaching/step_model.h"
#include "tests/support/harness.h"

namespace rotascope::test {
namespace {

using namespace teaching;

/// The symbols of a formula, each followed by a space.
QString symbolsOf(const Formula& formula) {
  QString symbols = formula.text.empty() ? QString() : QString::fromStdString(formula.text + ' ');
  if (formula.kind == Formula::Kind::Value) symbols = "@ ";
  for (const Formula& part : formula.parts) symbols += symbolsOf(part);
  return symbols;
}

/// With <b> before bold text, <i> before italic text, @ for a figure and a formula's symbols in brackets.
QString outlineOf(const Paragraph& paragraph) {
  QString outline;
  for (const Span& span : paragraph.spans) {
    outline += span.bold ? "<b>" : span.italic ? "<i>" : "";
    if (span.kind == Span::Kind::Text) outline += QString::fromStdString(span.text);
    if (span.kind == Span::Kind::Value) outline += '@';
    if (span.kind == Span::Kind::Math) outline += '[' + symbolsOf(span.formula).trimmed() + ']';
  }
  return outline;
}

class Release10LessonTest : public QObject {
  Q_OBJECT

  const std::shared_ptr<const Lesson> lesson_ =
      std::make_shared<Lesson>(readLesson(inputFile("release-1.0.lesson")));

  void verifyFigures(std::size_t step, double x, const std::map<std::string, double>& expected) const {
    const auto values = StepModel(lesson_, step).present(x).values;
    for (const auto& [name, value] : expected) {
      const double found = values.at(parseQuantity(name));
      QVERIFY2(std::abs(found - value) < 1e-4, describeDifference(name.c_str(), found, value, 1e-4));
    }
  }

 private slots:
  void readsTheText() {
    QCOMPARE(lesson_->title, std::string("Release 1.0"));
    QCOMPARE(lesson_->summary, std::string("Every setting, figure and formula, on synthetic scenes."));
    QCOMPARE(lesson_->steps.size(), std::size_t{5});
    const Step& step = lesson_->steps[0];
    QCOMPARE(step.title, std::string("Figures"));
    QCOMPARE(outlineOf(step.task), "Drag it to <b>@.");
    QStringList paragraphs;
    for (const Paragraph& paragraph : step.text) paragraphs << outlineOf(paragraph);
    QCOMPARE(paragraphs,
             (QStringList{"Plain, <b>bold, <i>italic, [λ 2 = @] and @ on two lines.", R"(\ $ @ * # ? %)",
                          "[a i 2 b ∑ ∏ ( α ° )]", "[˜ R ˆ R ¯ R one word d Exp]",
                          "[α β γ δ ϵ ε ζ η θ ι κ λ μ ν ξ π ρ σ τ υ ϕ φ χ ψ ω]", "[Γ Δ Θ Λ Ξ Π Σ Υ Φ Ψ Ω]",
                          "[sin cos tan arcsin arccos arctan exp log ln det tr rank sym diag min max lim]",
                          "[· × ⊗ ± ∓ ≤ ≤ ≥ ≥ ≠ ≠ ≈ ∼ ≡ ≽ ≼ ≻ ≺ ∈ → ← ⇒ ⇔]",
                          "[∞ ∂ ∇ ∀ ∃ ∠ † T ∘ ° … … ⋯ ⟨ ⟩ { } ‖]", "[a b c d e f g]"}));
    QVERIFY(step.text[2].displayed && !step.text[3].displayed);
  }

  void readsTheControls() {
    const Control& slider = lesson_->steps[0].control;
    QVERIFY(slider.kind == Control::Kind::Slider && slider.label == "Twist");
    QVERIFY(slider.from == 6 && slider.to == 60 && slider.step == 3 && slider.start == 30);
    QVERIFY(slider.unit == "°" && slider.axis == "Added error");
    const Control& button = lesson_->steps[1].control;
    QVERIFY(button.kind == Control::Kind::Button && button.start == 1);
    const Control& player = lesson_->steps[2].control;
    QVERIFY(player.kind == Control::Kind::Player && !player.to);
    const Control& plain = lesson_->steps.at(4).control;
    QVERIFY(plain.from == 0 && plain.to == 1 && plain.step == 1 && plain.start == 0);
  }

  void readsTheViewsAndPanels() {
    const std::vector<Step>& steps = lesson_->steps;
    const auto& view = steps[0].view_spec;
    QVERIFY(view.verdict && view.from_above && view.labels && view.reference && view.arrows);
    QVERIFY(view.colouring == "degree" && view.frustum_size == 2 && !view.against_alpha_sharp);
    QVERIFY(steps[1].view_spec.against_alpha_sharp &&
            steps[1].view_spec.placement == Placement::Translations);
    QVERIFY(steps[2].view_spec.edge_angle_deg == 5 && steps[2].view_spec.placement == Placement::Orbit);
    QCOMPARE(steps[0].scenes[0].title, std::string("A triangle"));

    const auto& plot = std::get<PlotPanel>(steps[0].panels.at(2));
    QVERIFY(plot.title == "Bounds" && plot.logarithmic && plot.tight);
    QVERIFY(plot.against == parseQuantity("cost") && plot.mark == parseQuantity("truth_cost"));
    QVERIFY(plot.curves.at(0).name == "Largest" && plot.curves[0].style == PlotPanel::Style::Line);
    QVERIFY(plot.curves.at(1).style == PlotPanel::Style::Dashed &&
            plot.curves.at(2).style == PlotPanel::Style::Dots);
    QCOMPARE(std::get<MatrixKind>(steps[1].panels.at(2)), MatrixKind::Certificate);
    QCOMPARE(std::get<MatrixKind>(steps[2].panels.at(2)), MatrixKind::Delta);
    QCOMPARE(std::get<ChartKind>(steps[3].panels.at(1)), ChartKind::GramSpectrum);
  }

  void choosesTheRemarks() {
    const StepModel model(lesson_, 0);
    const std::array<double, 6> positions{6, 9, 12, 60, 30, 33};
    for (std::size_t remark = 0; remark < positions.size(); ++remark) {
      QCOMPARE(model.present(positions[remark]).remark, std::optional(remark));
    }
    QCOMPARE(outlineOf(model.step().remarks[1].text), "At most, on two lines.");
  }

  /// A twist of 30° leaves 10° on each edge of a triangle.
  void figuresKeepTheirMeaning() {
    const auto sine = [](double angle_deg) { return std::sin(toRadians(angle_deg)); };
    const double cost = 3 * 8 * sine(5) * sine(5);
    const double margin = 4 * sine(50) * sine(60);
    verifyFigures(0, 30, {{"x", 30}, {"cameras", 3}, {"edges", 3}, {"rank", 3}, {"rejected", 0}});
    verifyFigures(0, 30, {{"cost", cost}, {"best_cost", cost}, {"objective", cost}, {"bound", cost}});
    verifyFigures(0, 30, {{"gap", 0}, {"truth_cost", 8 * sine(15) * sine(15)}, {"cost[2]", 0}});
    verifyFigures(0, 30, {{"max_residual", 10}, {"min_residual", 10}, {"error", 10}, {"max_error", 10}});
    verifyFigures(0, 30,
                  {{"alpha_max", 60}, {"alpha_sharp", 60}, {"cycle_bound", 60}, {"alpha_limit", 42.9414}});
    verifyFigures(0, 30, {{"fiedler", 3}, {"normalized_fiedler", 1.5}, {"min_degree", 2}, {"max_degree", 2}});
    verifyFigures(0, 30, {{"min_eigenvalue", 0}, {"margin", margin}, {"cycle_eigenvalue", margin}});
    verifyFigures(0, 30, {{"delta_norm", 3 - margin}, {"delta_estimate", 8 * sine(5) * (1 + sine(5)) / 2}});
    verifyFigures(0, 30, {{"stationary", 1}, {"theorem", 1}, {"sharp", 1}, {"edge_test", 1}});
    verifyFigures(0, 30, {{"certified", 1}, {"duality_gap", 0}, {"fiedler[2]", 5}});
  }

  void sceneOptionsKeepTheirMeaning() {
    verifyFigures(1, 1,
                  {{"certified", 1}, {"max_residual[2]", 10}, {"truth_cost[3]", 0}, {"stationary[3]", 0}});
    verifyFigures(1, 2, {{"certified", 0}, {"max_residual", 60}});
    verifyFigures(2, 0, {{"stationary", 0}, {"certified[2]", 1}});
    const StepModel iterations(lesson_, 2);
    verifyFigures(2, iterations.valueAt(iterations.lastPosition()), {{"stationary", 1}});
    verifyFigures(3, 3, {{"block", 2}, {"cameras[2]", 25}});
    verifyFigures(4, 0, {{"cost", 0.1225408}, {"rejected[2]", 2}, {"rank[3]", 4}});
  }
};

ROTASCOPE_TEST(Release10LessonTest);

}  // namespace
}  // namespace rotascope::test

#include "release_1_0_lesson_test.moc"

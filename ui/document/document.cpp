// What the document holds: opening, edits and settings. Solving is in document_runs.cpp.
#include "ui/document/document.h"

#include <QScopedValueRollback>
#include <QUndoStack>
#include <algorithm>
#include <stdexcept>

#include "rotascope/support/cancellation.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

struct Prepared {
  std::shared_ptr<const Problem> problem;
  std::shared_ptr<const Frame> frame;
  std::shared_ptr<const Result> result;
  Run run;
};

/// Something to show until the solver's first step.
Rotations firstGuess(const Problem& problem) {
  return inSceneFrame(problem.scene(), completeRotations(problem.graph(), problem.scene().file_rotations));
}

bool haveSameMeasurements(const Problem& a, const Problem& b) {
  const auto same = [](const Edge& x, const Edge& y) {
    return x.i == y.i && x.j == y.j && x.i_from_j == y.i_from_j && x.weight == y.weight;
  };
  return a.edits == b.edits && std::ranges::equal(a.graph().edges(), b.graph().edges(), same);
}

/// A finished run, turned into the frame of a problem with the same measurements.
Prepared carryRun(const std::shared_ptr<const Problem>& problem, const Result& result, Run run,
                  const std::stop_token& stop) {
  Report report = static_cast<const Report&>(result);
  Solution& solution = report.solution;
  turnTo(problem->scene(), inSceneFrame(problem->scene(), solution.world_from_camera), solution);
  Rotations later = solution.world_from_camera;
  for (auto step = run.steps.rbegin(); step != run.steps.rend(); ++step) {
    if (!step->rotations) continue;
    throwIfStopped(stop);
    later = holdGauge(problem->graph(), *step->rotations, later);
    step->rotations = std::make_shared<const Rotations>(later);
  }
  const auto carried = makeResult(*problem, std::move(report), stop);
  return {problem, carried->frame, carried, std::move(run)};
}

}  // namespace

Document::Document(JobPool& jobs, Notices& notices)
    : notices_(notices),
      undo_stack_(new QUndoStack(this)),
      open_job_(jobs,
                [this](const QString& message) {
                  notices_.error(message);
                  emit stateChanged();
                }),
      revise_job_(jobs, [this](const QString& message) { abandonRevision(message); }),
      solve_job_(jobs,
                 [this](const QString& message) {
                   notices_.error(message);
                   setState(State::Idle);
                 }),
      frame_job_(jobs),
      spectrum_job_(jobs, [this](const QString& message) {
        notices_.post({Tone::Caution, "The margin λ₄ is not known. " + message});
        emit stateChanged();
      }) {
  connect(undo_stack_, &QUndoStack::indexChanged, this, [this] {
    if (recording_) return;
    revision_.new_edits.clear();
    revise();
  });
}

Document::~Document() {
  // A stack announces that it is emptied as it goes.
  undo_stack_->disconnect(this);
}

bool Document::mayDiscard() const {
  return std::ranges::all_of(guards_, [](const auto& may_discard) { return may_discard(); });
}

bool Document::open(const QString& activity, std::function<Contents(const JobContext&)> load,
                    std::function<void()> then) {
  if (!mayDiscard()) return false;
  auto work = [load = std::move(load)](const JobContext& context) {
    Contents contents = load(context);
    const Input input = std::exchange(contents.input, {});
    contents.settings.poses &= hasMetricTranslations(input.scene());
    context.report("Measuring connectivity…");
    const auto problem =
        makeProblem(revised(input, input.base, input.edits, contents.settings.weights), context.stop());
    if (contents.solution) contents.rotations = contents.solution->world_from_camera;
    if (contents.rotations && contents.rotations->size() != problem->graph().cameraCount()) {
      throw std::invalid_argument("The given rotations do not match the scene's cameras.");
    }
    const auto frame = makeFrame(*problem, contents.rotations ? *contents.rotations : firstGuess(*problem));
    const auto result =
        contents.solution
            ? makeResult(*problem, reportOn(*problem, contents.settings, *contents.solution), context.stop())
            : nullptr;
    return std::pair(std::move(contents), Prepared{problem, frame, result});
  };
  open_job_.start(activity, std::move(work),
                  [this, then = std::move(then)](std::pair<Contents, Prepared>&& loaded) {
                    auto& [contents, prepared] = loaded;
                    revise_job_.cancel();
                    revision_ = {};
                    origin_ = contents.origin;
                    settings_ = contents.settings;
                    timeline_.forgetKeptRuns();
                    {
                      const QScopedValueRollback quiet(recording_, true);
                      undo_stack_->clear();
                    }
                    record(prepared.problem->edits, *prepared.problem->base);
                    undo_stack_->setClean();
                    notices_.clear();
                    install(prepared.problem, prepared.frame);
                    for (Notice& notice : contents.notices) notices_.post(std::move(notice));
                    emit settingsChanged();
                    emit opened();
                    if (prepared.result) {
                      adopt(std::move(contents.run), prepared.result);
                    } else if (contents.rotations) {
                      judge(std::move(*contents.rotations));
                    } else {
                      solve();
                    }
                    if (then) then();
                  });
  emit stateChanged();
  return true;
}

void Document::amendBase(std::shared_ptr<const Scene> base, std::optional<LoadOptions> load_options,
                         std::function<void()> then) {
  if (!problem_) return;
  revision_.base = std::move(base);
  revision_.load_options = std::move(load_options);
  revision_.then = std::move(then);
  revise();
}

void Document::applyEdit(Edit edit) {
  if (!problem_) return;
  revision_.new_edits.push_back(std::move(edit));
  revise();
}

void Document::setSettings(const SolveSettings& settings) {
  if (settings == settings_) return;
  settings_ = settings;
  emit settingsChanged();
  if (!problem_) return;
  if (settings.weights == problem_->weights && !revise_job_.running()) {
    solve();
  } else {
    revision_.cold = true;
    revise();
  }
}

void Document::revise() {
  std::vector<Edit> edits(history_.begin(), history_.begin() + undo_stack_->index());
  edits.insert(edits.end(), revision_.new_edits.begin(), revision_.new_edits.end());
  revision_.stopped = false;
  auto work = [base = revision_.base ? revision_.base : problem_->base, edits = std::move(edits),
               weights = settings_.weights, old = problem_, from = result_ ? result_->frame : frame_,
               kept = revision_.base && !revision_.cold ? result_ : nullptr,
               run = timeline_.run()](const JobContext& context) {
    const auto problem = makeProblem(revised(*old, base, edits, weights), context.stop());
    if (kept && haveSameMeasurements(*problem, *old)) return carryRun(problem, *kept, run, context.stop());
    Rotations carried = carryRotations(*old, from->world_from_camera, *problem);
    if (base != old->base) carried = inSceneFrame(problem->scene(), carried);
    return Prepared{problem, makeFrame(*problem, std::move(carried))};
  };
  revise_job_.start("Applying the change…", std::move(work), [this](const Prepared& prepared) {
    const Revision revision = std::exchange(revision_, {});
    if (revision.base) origin_.load_options = revision.load_options;
    record(revision.new_edits, *prepared.problem->base);
    install(prepared.problem, prepared.frame);
    if (prepared.result) {
      adopt(prepared.run, prepared.result);
    } else if (revision.stopped) {
      judge(frame_->world_from_camera);
    } else {
      solve(revision.cold ? std::nullopt : std::optional(frame_->world_from_camera));
    }
    if (revision.then) revision.then();
  });
  emit stateChanged();
}

void Document::abandonRevision(const QString& message) {
  revision_ = {};
  settings_.weights = problem_->weights;
  {
    const QScopedValueRollback quiet(recording_, true);
    undo_stack_->setIndex(static_cast<int>(problem_->edits.size()));
  }
  notices_.error("Nothing was changed: " + message);
  emit settingsChanged();
  emit stateChanged();
}

/// The commands only mark places in the history: the scene follows the stack's index.
void Document::record(const std::vector<Edit>& edits, const Scene& base) {
  const QScopedValueRollback quiet(recording_, true);
  for (const Edit& edit : edits) {
    history_.resize(undo_stack_->index());
    history_.push_back(edit);
    // A menu takes a single & for a mnemonic.
    const QString text = toQString(describe(edit, base)).simplified();
    undo_stack_->push(new QUndoCommand(text + '\n' + QString(text).replace('&', "&&")));
  }
}

void Document::install(std::shared_ptr<const Problem> problem, std::shared_ptr<const Frame> frame) {
  endRun();
  timeline_.begin({});
  problem_ = std::move(problem);
  frame_ = std::move(frame);
  emit problemChanged();
  emit frameChanged();
}

}  // namespace rotascope::ui

#pragma once

#include <QObject>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "rotascope/synth/generators.h"
#include "ui/document/jobs.h"
#include "ui/document/notices.h"
#include "ui/document/playback_control.h"
#include "ui/document/timeline.h"
#include "ui/document/values.h"

class QUndoStack;

namespace rotascope::ui {

/// Where a scene came from.
struct Origin {
  /// Empty for a synthetic scene.
  QString path;
  /// Set where loadScene() read `path`.
  std::optional<LoadOptions> load_options;
  std::optional<SynthOptions> synth;
};

/// All that opening gives a document.
struct Contents {
  /// Under any weights: those of `settings` apply.
  Input input;
  Origin origin;
  SolveSettings settings;
  /// For the edited scene. Where given, they are judged as they are and nothing is solved.
  std::optional<Rotations> rotations;
  std::vector<Notice> notices;
  /// In place of `rotations`: a solution under `settings` that core has just judged. It becomes the result.
  std::optional<Solution> solution;
  /// With `solution`: the run that led to it, where that is known.
  Run run;
};

/// One scene, its edits, and what solving it has given. Views read it and follow its signals.
///
/// Whatever takes time runs in a job. Until a job delivers, the document stays as it was, and a job that
/// fails leaves a notice. At every signal, problem(), frame() and result() belong together.
class Document : public QObject {
  Q_OBJECT

 public:
  enum class State {
    Idle,
    Running,
    Paused,
    /// Stopped, or given rotations: they stand still, and their verdict is on its way.
    Judging,
  };

  /// What the JobPool shows while a solver runs or is paused.
  static constexpr const char* kSolvingActivity = "Solving…";

  Document(JobPool& jobs, Notices& notices);
  ~Document() override;

  /// Null until a scene has opened, and never again.
  const std::shared_ptr<const Problem>& problem() const { return problem_; }
  /// The rotations on show: the newest, or a chosen step's. Null exactly when problem() is.
  const std::shared_ptr<const Frame>& frame() const { return frame_; }
  /// Null until the present problem has a verdict, and while it is solved again.
  const std::shared_ptr<const Result>& result() const { return result_; }
  /// The check of the data: the result's, or before that the running solve's. Null where there is none.
  const std::shared_ptr<const DataCheck>& check() const { return check_; }
  /// See resultSpectrum(). Follows result() a moment later; null until then.
  const std::shared_ptr<const Spectrum>& spectrum() const { return spectrum_; }
  const Origin& origin() const { return origin_; }
  const SolveSettings& settings() const { return settings_; }
  const Timeline& timeline() const { return timeline_; }
  /// The step that the user went back to; empty while the newest is on show.
  std::optional<int> shownStep() const { return shown_step_; }
  State state() const { return state_; }
  Speed speed() const { return speed_; }
  /// Whether stop() has anything to stop.
  bool stoppable() const;
  /// One command for each edit. Undoing and redoing solve again.
  QUndoStack& undoStack() const { return *undo_stack_; }

  /// A guard is asked before the scene is replaced or the window closes, and may ask the user in turn.
  void addGuard(std::function<bool()> may_discard) { guards_.push_back(std::move(may_discard)); }
  bool mayDiscard() const;

  /// Runs `load` on a thread, replaces the scene, starts solving and calls `then`. False if a guard objects.
  bool open(const QString& activity, std::function<Contents(const JobContext&)> load,
            std::function<void()> then = {});
  /// Replaces the base scene by one with the same cameras and edges, such as one with a reference attached.
  /// Keeps the edits, solves again unless the measurements are the same, and calls `then`.
  /// `load_options` would read the file as the new base.
  void amendBase(std::shared_ptr<const Scene> base, std::optional<LoadOptions> load_options,
                 std::function<void()> then = {});
  /// Solves again from the present rotations. The edit names cameras and edges of the base scene.
  void applyEdit(Edit edit);
  /// Solves again from the start that the settings name.
  void setSettings(const SolveSettings& settings);
  /// The same for one setting: `set(&SolveSettings::robust, true)`.
  template <class Field, class Value>
  void set(Field SolveSettings::*field, const Value& value) {
    SolveSettings settings = settings_;
    settings.*field = value;
    setSettings(settings);
  }

  /// From the given rotations, or else from the start that the settings name. If `paused`, it waits there.
  void solve(std::optional<Rotations> start = {}, bool paused = false);
  /// Shows the rotations, one for each camera, and judges them unmoved and in their own gauge.
  void judge(Rotations world_from_camera);
  void setPaused(bool paused);
  /// Pauses a running solve, advances a paused one by a step, or begins a paused one.
  void step();
  /// Abandons an opening and the final eigenvalues, and ends a solve with its best so far.
  void stop();
  void setSpeed(Speed speed);

  /// Shows the recorded step nearest to `index`. The last one means the newest, from then on.
  void showStep(double index);
  /// Keeps the present run's curves for comparison, until another scene opens.
  void keepRun();
  void forgetKeptRuns();

 signals:
  /// Another scene opened. Comes after problemChanged().
  void opened();
  void problemChanged();
  void frameChanged();
  /// result(), check() or spectrum().
  void resultChanged();
  void settingsChanged();
  /// timeline() or shownStep().
  void timelineChanged();
  /// state(), speed() or stoppable().
  void stateChanged();

 private:
  /// What a revision should bring about, gathered while one is under way.
  struct Revision {
    std::shared_ptr<const Scene> base;
    /// With `base`.
    std::optional<LoadOptions> load_options;
    std::function<void()> then;
    std::vector<Edit> new_edits;
    bool cold = false;
    bool stopped = false;
  };

  void revise();
  void abandonRevision(const QString& message);
  void record(const std::vector<Edit>& edits, const Scene& base);
  void install(std::shared_ptr<const Problem> problem, std::shared_ptr<const Frame> frame);
  void endRun();
  void beginRun(const QString& label, State state);
  void receive(std::vector<Step> steps);
  void adopt(Run run, std::shared_ptr<const Result> result);
  void receiveCheck(std::shared_ptr<const DataCheck> check);
  void conclude(std::shared_ptr<const Result> result);
  void show(std::shared_ptr<const Rotations> rotations);
  void setState(State state);

  Notices& notices_;
  QUndoStack* undo_stack_;
  /// One for each command of the stack, undone ones included.
  std::vector<Edit> history_;
  bool recording_ = false;
  Revision revision_;
  std::vector<std::function<bool()>> guards_;

  Origin origin_;
  SolveSettings settings_;
  std::shared_ptr<const Problem> problem_;
  std::shared_ptr<const Frame> frame_;
  std::shared_ptr<const Result> result_;
  std::shared_ptr<const DataCheck> check_;
  std::shared_ptr<const Spectrum> spectrum_;
  Timeline timeline_;
  std::optional<int> shown_step_;
  State state_ = State::Idle;
  Speed speed_ = Speed::Normal;
  std::shared_ptr<PlaybackControl> playback_;

  Job open_job_;
  Job revise_job_;
  Job solve_job_;
  Job frame_job_;
  Job spectrum_job_;
};

}  // namespace rotascope::ui

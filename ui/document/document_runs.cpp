// How the document solves, judges and goes back through a run.
#include <QStringList>
#include <limits>

#include "ui/document/document.h"
#include "ui/document/recorder.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

QString runLabel(const SolveSettings& settings, const Problem& problem, bool warm) {
  QStringList words{toQString(settings.solver)};
  if (settings.poses) words << "poses";
  if (!problem.edits.empty()) words << formatCount(problem.edits.size(), "edit");
  if (warm) {
    words << "warm";
  } else if (settings.start == Start::Random) {
    words << "seed " + QString::number(settings.seed);
  } else if (settings.start != Start::Default) {
    words << toQString(nameOf(settings.start));
  }
  if (settings.weights == Weights::File) words << "weighted";
  if (settings.weights == Weights::Precision) words << "precision";
  if (settings.robust) words << "robust";
  return words.join(", ");
}

}  // namespace

bool Document::stoppable() const {
  return state_ == State::Running || state_ == State::Paused || open_job_.running() ||
         spectrum_job_.running() || (revise_job_.running() && !revision_.stopped);
}

void Document::solve(std::optional<Rotations> start, bool paused) {
  if (!problem_) return;
  if (!problem_->isSolvable()) return beginRun({}, State::Idle);
  playback_ = std::make_shared<PlaybackControl>(speed_, paused);
  beginRun(runLabel(settings_, *problem_, start.has_value()), paused ? State::Paused : State::Running);
  auto work = [this, problem = problem_, shown = frame_, settings = settings_, playback = playback_,
               start = std::move(start)](const JobContext& context) {
    const std::stop_callback on_cancel(context.stop(), [&playback] { playback->stop(); });
    const auto on_data_checked = [&](const Consistency& consistency) {
      // Which edges a robust solve rejects is known only at its end; until then they are suspects.
      context.post(
          [this, check = makeDataCheck(problem->scene(), consistency, nullptr)] { receiveCheck(check); });
    };
    Recorder recorder(*problem, shown->world_from_camera, *playback, [&](std::vector<Step> steps) {
      context.post([this, steps = std::move(steps)]() mutable { receive(std::move(steps)); });
    });
    const Observer observer = [&recorder](const Iterate& iterate) { recorder.observe(iterate); };
    Report report = solveInput(*problem, settings, start.value_or(Rotations()), {observer, on_data_checked},
                               playback->stopToken());
    recorder.flush();
    context.report("Working out the figures…");
    turnTo(problem->scene(), recorder.inShownGauge(report.solution.world_from_camera), report.solution);
    return makeResult(*problem, std::move(report), context.stop());
  };
  solve_job_.start(kSolvingActivity, std::move(work), [this](auto result) { conclude(std::move(result)); });
}

void Document::judge(Rotations world_from_camera) {
  if (!problem_) return;
  if (!problem_->isSolvable()) return beginRun({}, State::Idle);
  beginRun("given", State::Judging);
  const auto rotations = std::make_shared<const Rotations>(std::move(world_from_camera));
  if (rotations->size() == problem_->graph().cameraCount()) show(rotations);
  const auto work = [problem = problem_, rotations, poses = settings_.poses](const JobContext& context) {
    return makeResult(*problem,
                      poses ? judgePoses(*problem, *rotations, {}, context.stop())
                            : judgeInput(*problem, *rotations, context.stop()),
                      context.stop());
  };
  solve_job_.start("Judging the rotations…", work, [this](auto result) { conclude(std::move(result)); });
}

void Document::setPaused(bool paused) {
  if (state_ != State::Running && state_ != State::Paused) return;
  playback_->setPaused(paused);
  if (!paused && shown_step_) showStep(timeline_.run().steps.back().index);
  setState(paused ? State::Paused : State::Running);
}

void Document::step() {
  if (state_ == State::Running) {
    setPaused(true);
  } else if (state_ == State::Paused) {
    if (shown_step_) showStep(timeline_.run().steps.back().index);
    playback_->allowStep();
  } else {
    solve({}, true);
  }
}

void Document::stop() {
  open_job_.cancel();
  spectrum_job_.cancel();
  revision_.stopped = true;
  const bool solving = state_ == State::Running || state_ == State::Paused;
  if (solving) playback_->stop();
  setState(solving ? State::Judging : state_);
}

void Document::setSpeed(Speed speed) {
  speed_ = speed;
  if (playback_) playback_->setSpeed(speed);
  emit stateChanged();
}

void Document::showStep(double index) {
  const Step* step = timeline_.stepNear(index);
  if (step == nullptr) return;
  const bool newest = timeline_.stepBeside(step->index, true) == nullptr;
  shown_step_ = newest ? std::nullopt : std::optional(step->index);
  if (newest && result_) {
    frame_job_.cancel();
    frame_ = result_->frame;
    emit frameChanged();
  } else {
    show(step->rotations);
  }
  emit timelineChanged();
}

void Document::keepRun() {
  timeline_.keepRun();
  emit timelineChanged();
}

void Document::forgetKeptRuns() {
  timeline_.forgetKeptRuns();
  emit timelineChanged();
}

void Document::endRun() {
  solve_job_.cancel();
  frame_job_.cancel();
  spectrum_job_.cancel();
  result_ = nullptr;
  check_ = nullptr;
  spectrum_ = nullptr;
  shown_step_.reset();
}

void Document::beginRun(const QString& label, State state) {
  endRun();
  timeline_.begin(label);
  setState(state);
  emit resultChanged();
  emit timelineChanged();
}

void Document::receive(std::vector<Step> steps) {
  // After a stop the picture stands still, though steps may be on their way.
  if (state_ == State::Judging) return;
  std::shared_ptr<const Rotations> newest;
  for (Step& step : steps) {
    if (step.rotations) newest = step.rotations;
    timeline_.append(std::move(step));
  }
  if (newest && !shown_step_) show(newest);
  emit timelineChanged();
}

void Document::receiveCheck(std::shared_ptr<const DataCheck> check) {
  check_ = std::move(check);
  const Step* step = timeline_.stepNear(shown_step_ ? *shown_step_ : std::numeric_limits<int>::max());
  show(step != nullptr ? step->rotations
                       : std::shared_ptr<const Rotations>(frame_, &frame_->world_from_camera));
  emit resultChanged();
}

void Document::adopt(Run run, std::shared_ptr<const Result> result) {
  beginRun("saved", State::Judging);
  if (!run.steps.empty()) timeline_.restore(std::move(run));
  conclude(std::move(result));
}

void Document::conclude(std::shared_ptr<const Result> result) {
  frame_job_.cancel();
  result_ = std::move(result);
  frame_ = result_->frame;
  check_ = frame_->check;
  // The pose cost says here what it cannot take as the file means it.
  const std::vector<std::string>& warnings = result_->source.warnings;
  for (std::size_t k = problem_->source.warnings.size();
       result_->solved && result_->solution.poses && k < warnings.size(); ++k) {
    notices_.withdraw(&Notice::text, toQString(warnings[k]));
    notices_.post({Tone::Caution, toQString(warnings[k])});
  }
  shown_step_.reset();
  timeline_.conclude(result_->solution.certificate, {frame_, &frame_->world_from_camera});
  const auto work = [problem = problem_, result = result_](const JobContext& context) {
    return std::make_shared<const Spectrum>(resultSpectrum(*problem, *result, context.stop()));
  };
  spectrum_job_.start("Computing eigenvalues…", work, [this](auto spectrum) {
    spectrum_ = std::move(spectrum);
    timeline_.setFinalEigenvalues(spectrum_->eigenvalues);
    emit stateChanged();
    emit timelineChanged();
    emit resultChanged();
  });
  setState(State::Idle);
  emit frameChanged();
  emit timelineChanged();
  emit resultChanged();
}

void Document::show(std::shared_ptr<const Rotations> rotations) {
  auto work = [problem = problem_, rotations = std::move(rotations), check = check_](const JobContext&) {
    return makeFrame(*problem, *rotations, check);
  };
  frame_job_.follow(std::move(work), [this](auto frame) {
    frame_ = std::move(frame);
    emit frameChanged();
  });
}

void Document::setState(State state) {
  state_ = state;
  emit stateChanged();
}

}  // namespace rotascope::ui

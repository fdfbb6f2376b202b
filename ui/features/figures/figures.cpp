#include "ui/features/figures/figures.h"

#include <QAction>
#include <QBuffer>
#include <QCheckBox>
#include <QComboBox>
#include <QDir>
#include <QFileInfo>
#include <QMainWindow>
#include <QPainter>
#include <QPdfWriter>
#include <QPointer>
#include <QSettings>
#include <QSpinBox>
#include <QSvgGenerator>
#include <algorithm>
#include <functional>
#include <list>

#include "rotascope/io/atomic_file.h"
#include "rotascope/support/cancellation.h"
#include "ui/dialogs/buttons.h"
#include "ui/dialogs/saving.h"
#include "ui/scene_view/figure_source.h"
#include "ui/scene_view/picture.h"
#include "ui/scene_view/scene_view.h"
#include "ui/shell/centre.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

struct PictureRequest : FigureRequest {
  /// "png", "pdf" or "svg".
  QString suffix;
  /// Among those that were offered.
  int picture = 0;
};

/// Starts from the last answers, and remembers the new ones.
std::optional<PictureRequest> askForPicture(Shell& shell, const QString& title, bool offers_vectors,
                                            const QStringList& pictures = {}) {
  QSettings& settings = shell.settings();
  QDialog dialog(&shell.window());
  dialog.setObjectName("picture_options");
  dialog.setWindowTitle(title);
  dialog.setMinimumWidth(20 * dialog.fontMetrics().height());
  auto* form = new QFormLayout(&dialog);
  QComboBox* picture = makeCombo("picture_source");
  picture->addItems(pictures);
  form->addRow("&Picture", picture);
  form->setRowVisible(picture, pictures.size() > 1);
  QComboBox* format = makeCombo("picture_format");
  format->addItem("PNG", "png");
  if (offers_vectors) {
    format->addItem("PDF, as vectors", "pdf");
    format->addItem("SVG, as vectors", "svg");
  }
  format->setCurrentIndex(std::max(format->findData(settings.value("picture_format")), 0));
  form->addRow("&Format", format);
  const auto add_side = [form](const QString& name, const QString& label, int pixels) {
    auto* box = new QSpinBox;
    box->setObjectName(name);
    box->setRange(200, Renderer::kMaxSide);
    box->setSuffix(" pixels");
    box->setValue(pixels);
    form->addRow(label, box);
    return box;
  };
  const QSize size = settings.value("picture_size", QSize(1920, 1080)).toSize();
  const QSpinBox* width = add_side("width", "&Width", size.width());
  const QSpinBox* height = add_side("height", "&Height", size.height());
  const auto add_switch = [&](const QString& name, const QString& text, bool on) {
    auto* box = new QCheckBox(text);
    box->setObjectName(name);
    box->setChecked(settings.value(name, on).toBool());
    form->addRow(box);
    return box;
  };
  const QCheckBox* caption = add_switch("picture_caption", "With the &caption and legends", true);
  const QCheckBox* transparent = add_switch("picture_transparent", "&Transparent background", false);
  addButtons(dialog, *form);
  if (dialog.exec() != QDialog::Accepted) return {};

  const PictureRequest request{
      {{width->value(), height->value()}, caption->isChecked(), transparent->isChecked()},
      format->currentData().toString(),
      picture->currentIndex()};
  settings.setValue("picture_size", request.size);
  if (offers_vectors) settings.setValue("picture_format", request.suffix);
  for (const QCheckBox* box : {caption, transparent}) settings.setValue(box->objectName(), box->isChecked());
  return request;
}

void savePicture(const QString& path, const PictureRequest& request, const FigurePainting& painting) {
  const auto paint_on = [&painting](QPaintDevice& device) {
    QPainter painter(&device);
    painting(painter);
  };
  if (request.suffix == "png") {
    QImage image(request.size,
                 request.transparent ? QImage::Format_ARGB32_Premultiplied : QImage::Format_RGB32);
    image.fill(Qt::transparent);
    if (!image.isNull()) paint_on(image);
    return savePng(path, image);
  }
  // That of a screen, so that words keep their size beside the lines.
  constexpr int kDotsPerInch = 96;
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  if (request.suffix == "pdf") {
    QPdfWriter pdf(&buffer);
    pdf.setResolution(kDotsPerInch);
    pdf.setPageSize(
        QPageSize(QSizeF(request.size) / kDotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
    pdf.setPageMargins({});
    paint_on(pdf);
  } else {
    QSvgGenerator svg;
    svg.setOutputDevice(&buffer);
    svg.setResolution(kDotsPerInch);
    svg.setSize(request.size);
    svg.setViewBox(QRect({}, request.size));
    paint_on(svg);
  }
  writeFileAtomically(toPath(path), buffer.data().toStdString());
}

/// "run.png" gives "run-0007.png".
QString framePath(const QString& path, std::size_t number) {
  const QFileInfo file(path);
  return file.dir().filePath(file.completeBaseName() + '-' + QString::number(number).rightJustified(4, '0') +
                             ".png");
}

/// One for each step that has rotations, all from the picture's viewpoint. Returns how many.
std::size_t saveFrames(const QString& path, ScenePicture picture, const Run& run, const JobContext& context) {
  std::vector<std::shared_ptr<const Rotations>> steps;
  for (const Step& step : run.steps) {
    if (step.rotations) steps.push_back(step.rotations);
  }
  // The file dialog could not ask about these, and frames of two runs must not mix.
  for (std::size_t k = 0; k < steps.size(); ++k) {
    if (QFileInfo::exists(framePath(path, k)))
      throw OutputError(toPath(framePath(path, k)),
                        "it is there already: choose another name for the frames");
  }
  const std::shared_ptr<const Drawing> shown = picture.drawing;
  Snapshot snapshot = shown->snapshot;
  snapshot.spectrum = nullptr;
  snapshot.options.edge_scale = snapshot.edgeScale();
  if (snapshot.options.edge_scale == EdgeScale::Data) {
    // Or each frame would have a scale of its own.
    snapshot.options.edge_scale = EdgeScale::Chosen;
    snapshot.options.chosen_angle_rad = ResidualScale(shown->snapshot).boundRad();
  }
  for (std::size_t k = 0; k < steps.size(); ++k) {
    throwIfStopped(context.stop());
    context.report({}, static_cast<double>(k) / static_cast<double>(steps.size()));
    snapshot.frame = makeFrame(*snapshot.problem, *steps[k], shown->snapshot.frame->check);
    picture.drawing = draw(snapshot, shown->selected, {}, shown->placed, context.stop());
    savePicture(framePath(path, k), {picture.request, "png"},
                std::bind_front(&ScenePicture::paint, &picture));
  }
  return steps.size();
}

class FigureExports : public QObject {
 public:
  explicit FigureExports(Shell& shell) : QObject(&shell.window()), shell_(shell) {
    QAction* picture = shell.addAction(MenuSection::FileFigures, "export_picture", "Export the &Picture…",
                                       [this] { exportPicture(); });
    picture->setShortcut(Qt::CTRL | Qt::SHIFT | Qt::Key_P);
    QAction* frames = shell.addAction(MenuSection::FileExport, "export_frames", "Export the Run as Fra&mes…",
                                      [this] { exportFrames(); });
    const Document& document = shell.models().document;
    const auto refresh = [this, &document, picture, frames] {
      picture->setEnabled(document.problem() || shell_.centre().replacement() != nullptr);
      frames->setEnabled(document.result() != nullptr);
    };
    follow(shell.models(), this, refresh);
    connect(&shell.centre(), &Centre::replacementChanged, this, refresh);
  }

 private:
  struct Order {
    QString path;
    PictureRequest request;
    ScenePicture picture;
  };

  std::optional<Order> ask(const QString& title, bool offers_vectors) {
    const std::optional<PictureRequest> request = askForPicture(shell_, title, offers_vectors);
    if (!request) return {};
    const QString path =
        askSavePath(&shell_.window(), title, suggestedPath(shell_.models().document), request->suffix);
    if (path.isEmpty()) return {};
    ScenePicture picture = shell_.sceneView().picture(*request);
    if (!picture.drawing) {
      shell_.models().notices.error("Nothing was saved: the scene is not drawn yet.");
      return {};
    }
    return Order{path, *request, std::move(picture)};
  }

  void exportPicture() {
    if (const QWidget* lesson = shell_.centre().replacement()) return exportPictureOf(*lesson);
    const std::optional<Order> order = ask("Export the Picture", true);
    if (!order) return;
    save(order->path, order->request, std::bind_front(&ScenePicture::paint, order->picture));
  }

  void exportPictureOf(const QWidget& lesson) {
    // The lesson goes on behind the dialogs, and may delete its panels.
    QList<QPointer<QWidget>> sources;
    QStringList titles;
    for (QWidget* widget : lesson.findChildren<QWidget*>()) {
      const auto* source = dynamic_cast<const FigureSource*>(widget);
      if (source == nullptr || !widget->isVisible()) continue;
      sources << widget;
      titles << source->figureTitle();
    }
    Notices& notices = shell_.models().notices;
    if (sources.empty()) return notices.error("Nothing was saved: no scene is on show.");
    const std::optional<PictureRequest> request = askForPicture(shell_, "Export the Picture", true, titles);
    if (!request) return;
    const QString path = askSavePath(&shell_.window(), "Export the Picture",
                                     fileNameFor(titles[request->picture]), request->suffix);
    if (path.isEmpty()) return;
    auto* source = dynamic_cast<FigureSource*>(sources[request->picture].data());
    const FigurePainting painting = source != nullptr ? source->figure(*request) : nullptr;
    if (!painting) return notices.error("Nothing was saved: the picture is not drawn yet.");
    save(path, *request, painting);
  }

  void save(const QString& path, const PictureRequest& request, const FigurePainting& painting) {
    run("Saving the picture…", [path, request, painting](const JobContext&) {
      savePicture(path, request, painting);
      return "Saved " + path;
    });
  }

  void exportFrames() {
    const std::optional<Order> order = ask("Export the Run as Frames", false);
    if (!order) return;
    run("Saving the frames…",
        [order = *order, shown = shell_.models().document.timeline().run()](const JobContext& context) {
          const std::size_t count = saveFrames(order.path, order.picture, shown, context);
          return "Saved " + formatCount(count, "frame") + ", from " + framePath(order.path, 0);
        });
  }

  /// Each has a job of its own, so that one export never cancels another.
  void run(const QString& activity, const std::function<QString(const JobContext&)>& work) {
    jobs_.remove_if([](const Job& job) { return !job.running(); });
    Notices& notices = shell_.models().notices;
    jobs_.emplace_back(shell_.models().jobs).start(activity, work, [&notices](const QString& remark) {
      emit notices.remarked(remark);
    });
  }

  Shell& shell_;
  std::list<Job> jobs_;
};

}  // namespace

void addFigureExports(Shell& shell) {
  new FigureExports(shell);
}

}  // namespace rotascope::ui

#include "ui/render/renderer.h"

#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkCullerCollection.h>
#include <vtkFloatArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkNew.h>
#include <vtkOpenGLActor.h>
#include <vtkOpenGLState.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>

#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QOpenGLFunctions>
#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

// GLEW's own header cannot be included beside Qt's.
extern "C" GLenum glewInit();

namespace rotascope::ui {
namespace {

/// One Batch as a VTK actor.
class BatchActor : public vtkOpenGLActor {
 public:
  static BatchActor* New() {
    auto* actor = new BatchActor;
    actor->InitializeObjectBase();
    return actor;
  }

  void setBatch(const Batch& batch) {
    width_ = batch.width;

    detail_ = batch.detail;
    const auto count = static_cast<vtkIdType>(batch.xyz.size() / 3);
    empty_ = count == 0;
    vtkNew<vtkFloatArray> xyz;
    xyz->SetNumberOfComponents(3);
    std::copy(batch.xyz.begin(), batch.xyz.end(), xyz->WritePointer(0, 3 * count));
    vtkNew<vtkUnsignedCharArray> rgb;
    rgb->SetNumberOfComponents(3);
    std::copy(batch.rgb.begin(), batch.rgb.end(), rgb->WritePointer(0, 3 * count));
    vtkNew<vtkTypeInt32Array> order;
    std::iota(order->WritePointer(0, count), order->WritePointer(0, count) + count, 0);
    vtkNew<vtkCellArray> cells;
    if (!empty_) cells->SetData(static_cast<vtkIdType>(batch.shape), order);
    vtkNew<vtkPoints> points;
    points->SetData(xyz);

    vtkNew<vtkPolyData> data;
    data->SetPoints(points);
    data->GetPointData()->SetScalars(rgb);
    if (batch.shape == Batch::Shape::Points) data->SetVerts(cells);
    if (batch.shape == Batch::Shape::Lines) data->SetLines(cells);
    if (batch.shape == Batch::Shape::Triangles) data->SetPolys(cells);
    mapper_->SetInputData(data);
  }

  void prepare(double density, bool with_detail) {
    const float width = std::max(1.0F, width_ * static_cast<float>(density));
    GetProperty()->SetLineWidth(width);
    GetProperty()->SetPointSize(width);
    SetVisibility(!empty_ && (with_detail || !detail_));
  }

  void Render(vtkRenderer* renderer, vtkMapper* mapper) override {
    vtkOpenGLState* state = static_cast<vtkOpenGLRenderWindow*>(renderer->GetRenderWindow())->GetState();
    const vtkOpenGLState::ScopedglEnableDisable depth(state, GL_DEPTH_TEST);
    const vtkOpenGLState::ScopedglEnableDisable blend(state, GL_BLEND);
    state->SetEnumState(GL_DEPTH_TEST, false);
    state->SetEnumState(GL_BLEND, false);
    vtkOpenGLActor::Render(renderer, mapper);
  }

 private:
  BatchActor() {
    SetMapper(mapper_);
    GetProperty()->LightingOff();
  }

  vtkNew<vtkPolyDataMapper> mapper_;
  float width_ = 1;

  bool detail_ = false;
  bool empty_ = true;
};

/// Under EGL, as on Wayland, GLEW loads all of OpenGL and then reports that it finds no GLX. VTK takes that
/// for a failure, and says so at every frame.
class RenderWindow : public vtkGenericOpenGLRenderWindow {
 public:
  static RenderWindow* New() {
    auto* window = new RenderWindow;
    window->InitializeObjectBase();
    return window;
  }

  void OpenGLInitContext() override {
    constexpr GLenum kGlewErrorNoGlxDisplay = 4;
    if (!Initialized && glewInit() == kGlewErrorNoGlxDisplay) {
      Initialized = GlewInitValid = true;
      std::array<GLfloat, 2> line_widths{1, 1};
      QOpenGLContext::currentContext()->functions()->glGetFloatv(GL_ALIASED_LINE_WIDTH_RANGE,
                                                                 line_widths.data());
      MaximumHardwareLineWidth = line_widths[1];
    }
    vtkGenericOpenGLRenderWindow::OpenGLInitContext();
  }
};

struct Context {
  QOffscreenSurface surface;
  QOpenGLContext gl;

  bool create() {
    QSurfaceFormat format;
    format.setRenderableType(QSurfaceFormat::OpenGL);
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    // A forward-compatible context would refuse wide lines.
    format.setOption(QSurfaceFormat::DeprecatedFunctions);
    gl.setFormat(format);
    if (!gl.create() || gl.format().version() < format.version()) return false;
    surface.setFormat(gl.format());
    surface.create();
    return makeCurrent();
  }

  bool makeCurrent() { return gl.isValid() && gl.makeCurrent(&surface); }
};

void aim(vtkCamera& camera, const Viewpoint& viewpoint) {
  const Vector3 eye = viewpoint.eye();
  const Vector3 up = viewpoint.world_from_eye * Vector3{0, 1, 0};
  camera.SetPosition(eye.x, eye.y, eye.z);
  camera.SetFocalPoint(viewpoint.focus.x, viewpoint.focus.y, viewpoint.focus.z);
  camera.SetViewUp(up.x, up.y, up.z);
  camera.SetViewAngle(toDegrees(Viewpoint::kFieldOfViewRad));
  camera.SetClippingRange(0.02 * viewpoint.distance, viewpoint.distance + 1000);
}

/// Turns OpenGL's bottom-up RGBA into an image, taking the mean of each square of `factor` pixels.
QImage toImage(const std::uint8_t* rgba, const QSize& size, int factor) {
  QImage image(size, QImage::Format_RGB32);
  if (image.isNull()) return image;
  const std::ptrdiff_t stride = 4L * factor * size.width();
  for (int y = 0; y < size.height(); ++y) {
    const std::uint8_t* a = rgba + stride * factor * (size.height() - 1 - y);
    auto* out = reinterpret_cast<QRgb*>(image.scanLine(y));
    for (int x = 0; x < size.width(); ++x, a += 4L * factor) {
      const auto mean = [&](int c) { return (a[c] + a[c + 4] + a[c + stride] + a[c + stride + 4] + 2) / 4; };
      out[x] = factor == 1 ? qRgb(a[0], a[1], a[2]) : qRgb(mean(0), mean(1), mean(2));
    }
  }
  return image;
}

}  // namespace

struct Renderer::Parts {
  Context context;
  bool usable = context.create();
  vtkNew<RenderWindow> window;
  vtkNew<vtkRenderer> renderer;
  std::vector<vtkSmartPointer<BatchActor>> actors;
  vtkNew<vtkUnsignedCharArray> pixels;
};

bool Renderer::available() {
  return Context().create();
}

Renderer::Renderer() : parts_(std::make_unique<Parts>()) {
  vtkGenericOpenGLRenderWindow& window = *parts_->window;
  window.SetReadyForRendering(parts_->usable);
  if (!parts_->usable) return;
  window.SetMultiSamples(0);
  window.SetOwnContext(0);
  window.SetIsCurrent(true);
  window.SwapBuffersOff();
  window.SetFrameBlitModeToNoBlit();
  window.AddRenderer(parts_->renderer);
  window.OpenGLInit();
  parts_->renderer->SetBackgroundAlpha(1);
  // VTK would sort the actors by their size on screen.
  parts_->renderer->GetCullers()->RemoveAllItems();
}

Renderer::~Renderer() {
  if (parts_->usable && parts_->context.makeCurrent()) parts_->window->Finalize();
}

void Renderer::setBatches(std::span<const Batch> batches) {
  auto& actors = parts_->actors;
  while (actors.size() < batches.size()) {
    parts_->renderer->AddActor(actors.emplace_back(vtkSmartPointer<BatchActor>::New()));
  }
  const Batch none;
  for (std::size_t k = 0; k < actors.size(); ++k) actors[k]->setBatch(k < batches.size() ? batches[k] : none);
}

QImage Renderer::render(const Request& request) {
  const int side = std::max(request.size.width(), request.size.height());
  if (request.size.isEmpty() || side > kMaxSide || !parts_->usable || !parts_->context.makeCurrent())
    return {};
  const int factor = request.smooth && 4 * side <= kMaxSide ? 2 : 1;
  const QSize size = factor * request.size;
  for (const auto& actor : parts_->actors) actor->prepare(factor * request.density, request.detail);
  const QColor& background = request.background;
  parts_->renderer->SetBackground(background.redF(), background.greenF(), background.blueF());
  aim(*parts_->renderer->GetActiveCamera(), request.viewpoint);
  parts_->window->SetSize(size.width(), size.height());
  parts_->window->Render();
  if (parts_->window->GetRGBACharPixelData(0, 0, size.width() - 1, size.height() - 1, 0, parts_->pixels) !=
      VTK_OK) {
    return {};
  }
  return toImage(parts_->pixels->GetPointer(0), request.size, factor);
}

}  // namespace rotascope::ui

//! Measures the window on any model, with no display: `cargo bench --bench frames -- FILE.ifc`.
//!
//! It drives the real panels and renderer. With no file it takes the sample house.
#![allow(deprecated, reason = "only the first release's interface lets a program drive the window")]

use std::time::{Duration, Instant};

use eframe::egui::{Context, Pos2, RawInput, Rect, vec2};
use eframe::egui_wgpu::{RendererOptions, WgpuSetupCreateNew};
use wythe::stage::{self, Stage};
use wythe::window::{Command, Session, Window};
use wythe_renderer::{Backdrop, Camera, Quality, View};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

struct Bench {
    context: Context,
    window: Window,
    began: Instant,
}

impl Bench {
    fn new() -> Self {
        let device_descriptor = std::sync::Arc::new(wythe_renderer::device_descriptor);
        let setup = WgpuSetupCreateNew { device_descriptor, ..WgpuSetupCreateNew::without_display_handle() };
        let state = egui_kittest::wgpu::create_render_state(setup.into(), RendererOptions::default());
        let (context, mut session) = (Context::default(), Session::new(None));
        session.attach(&context, Some(state));
        Self { context, window: Window::new(session), began: Instant::now() }
    }

    fn session(&mut self) -> &mut Session {
        &mut self.window.session
    }

    fn stage(&mut self) -> &mut Stage {
        self.window.session.stage.as_mut().expect("a device is attached")
    }

    /// One frame of a 1280 × 720 window. Gives the time that we took, without the GPU's.
    fn frame(&mut self) -> Duration {
        let (began, screen_rect) = (Instant::now(), Some(Rect::from_min_size(Pos2::ZERO, vec2(1280.0, 720.0))));
        let input = RawInput { screen_rect, time: Some(self.began.elapsed().as_secs_f64()), ..Default::default() };
        let mut output = self.context.run_ui(input, |ui| self.window.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        let took = began.elapsed();
        self.stage().renderer.gpu().finish().expect("the device works");
        took
    }
}

fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}

fn median(count: usize, mut measure: impl FnMut() -> Duration) -> Duration {
    let mut times: Vec<_> = (0..count).map(|_| measure()).collect();
    times.sort();
    times[count / 2]
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let began = Instant::now();
    (work(), began.elapsed())
}

fn main() {
    let mut bench = Bench::new();
    println!("adapter: {}", bench.stage().renderer.gpu().description());
    load(&mut bench, std::env::args_os().skip(1).filter(|it| it != "--bench").map(Into::into).collect());
    interact(&mut bench);
    orbit(&mut bench);
}

fn load(bench: &mut Bench, files: Vec<std::path::PathBuf>) {
    median(3, || bench.frame());
    let began = Instant::now();
    if files.is_empty() {
        bench.session().run(Command::OpenSample)
    } else {
        bench.session().open(files, false)
    }
    let (mut first, mut longest) = (None, Duration::ZERO);
    while bench.session().load_status().is_some() || bench.stage().is_streaming() {
        longest = longest.max(bench.frame());
        first = first.or((bench.stage().renderer.statistics().drawn_triangles > 0).then(|| began.elapsed()));
        std::thread::sleep(Duration::from_millis(16));
    }
    let whole = began.elapsed();
    bench.session().notices.iter().for_each(|notice| eprintln!("{}", notice.text));
    assert!(!bench.session().federation.bounds().is_empty(), "there is nothing to draw");
    let (nodes, scene) = (bench.session().federation.filter(|_, _| true).len(), bench.stage().renderer.statistics());
    let bytes_per_triangle = scene.geometry_bytes as f64 / scene.scene_triangles as f64;
    println!("scene: {nodes} nodes, {} triangles, {bytes_per_triangle:.1} GPU bytes a triangle", scene.scene_triangles);
    let [first, whole, longest] = [first.unwrap_or(whole), whole, longest].map(milliseconds);
    println!("load: first geometry after {first}, all after {whole}; our longest frame meanwhile {longest}");
}

fn interact(bench: &mut Bench) {
    let work = median(41, || {
        bench.session().view.camera.yaw += 0.02;
        bench.frame()
    });
    println!("our work for an orbit frame (panels, culling, encoding): {}", milliseconds(work));
    let federation = bench.session().federation.clone();
    for query in ["IfcWall", "IfcWall, IsExternal=TRUE", "IsExternal=TRUE"] {
        let (found, took) = timed(|| federation.find(&query.parse().expect("the query is valid")));
        println!("search for {query}: {} found in {}", found.len(), milliseconds(took));
    }
    let bytes = bench.stage().renderer.statistics().geometry_bytes;
    let built = federation.filter(|member, node| member.is_built(node));
    for (name, command) in [("select", None), ("hide", Some(Command::Hide)), ("isolate", Some(Command::Isolate))] {
        bench.session().view.selection = built[built.len() / 2].into();
        let ((), acting) = timed(|| command.into_iter().for_each(|command| bench.session().run(command)));
        println!("{name}, with the frame that shows it: {}", milliseconds(acting + bench.frame()));
        bench.session().run(Command::ShowAll);
        bench.frame();
    }
    let key = "class".parse().expect("the key is valid");
    let (legend, grouping) =
        timed(|| wythe::view::Legend::by_key(&federation, &key, Default::default(), &Default::default()));
    bench.session().view.legend = Some(legend.into());
    println!(
        "colour by class: {} in the background, then a frame of {}",
        milliseconds(grouping),
        milliseconds(bench.frame())
    );
    println!("geometry uploaded by these: {} bytes", bench.stage().renderer.statistics().geometry_bytes - bytes);
}

/// Whole frames of the 3D view, the GPU's time included.
fn orbit(bench: &mut Bench) {
    let session = bench.session();
    let mut whole = stage::frame(&session.view, session.view_size(), Backdrop::Light);
    whole.camera = Camera::default().framing([session.federation.bounds()], session.aspect());
    let built = session.federation.filter(|member, node| member.is_built(node));
    let target = session.federation.bounds_of(&built[built.len() / 2].into()).center();
    let close = Camera { target, distance: whole.camera.distance.min(40.0), ..whole.camera };
    let renderer = &mut bench.stage().renderer;
    let mut canvas = renderer.canvas(whole.size).expect("the view fits the device");
    let mut everything = None;
    for (place, camera) in [("whole model", whole.camera), ("close up", close)] {
        for (step, quality) in Quality::STEPS.into_iter().enumerate() {
            let mut view = View { camera, quality, ..whole.clone() };
            let took = median(5, || {
                view.camera.yaw += 0.01;
                timed(|| (renderer.draw(&mut canvas, &view, 1), renderer.gpu().finish())).1
            });
            let (drawn, speedup) = (renderer.statistics(), everything.get_or_insert(took).div_duration_f64(took));
            let (calls, triangles) = (drawn.draw_calls, drawn.drawn_triangles);
            println!(
                "{place}, quality step {step}: {}, {speedup:.1}× drawing everything; {calls} draw calls, {triangles} triangles",
                milliseconds(took)
            );
        }
    }
}

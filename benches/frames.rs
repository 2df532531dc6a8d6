//! Measures the window on any model, with no display: `cargo bench --bench frames -- FILE.ifc`.
//!
//! It drives the real panels and renderer. With no file it takes the sample house. If `PICTURES` names a folder, the
//! frames that it times are saved there. With Mesa, `GALLIUM_NOOP=true` draws nothing, so that a software rasteriser
//! takes no cores from our own work.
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
        let waited = self.stage().renderer.time_waited();
        let (began, screen_rect) = (Instant::now(), Some(Rect::from_min_size(Pos2::ZERO, vec2(1280.0, 720.0))));
        let input = RawInput { screen_rect, time: Some(self.began.elapsed().as_secs_f64()), ..Default::default() };
        let mut output = self.context.run_ui(input, |ui| self.window.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        let took = began.elapsed() - (self.stage().renderer.time_waited() - waited);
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
    let exact = orbit(&mut bench, "before simplifying");
    simplify(&mut bench);
    let simplified = orbit(&mut bench, "simplified");
    compare(&exact, &simplified);
    interact(&mut bench);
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

fn simplify(bench: &mut Bench) {
    let (bytes, began) = (bench.stage().renderer.statistics().geometry_bytes, Instant::now());
    bench.frame();
    while bench.stage().is_simplifying() {
        std::thread::sleep(Duration::from_millis(16));
        bench.frame();
    }
    let more = bench.stage().renderer.statistics().geometry_bytes as f64 / bytes as f64;
    println!("simplifying ended {} later, at {more:.2} times the GPU memory", milliseconds(began.elapsed()));
}

/// Each is the finished still pictures of one run of [`orbit`].
fn compare(exact: &[Vec<u8>], simplified: &[Vec<u8>]) {
    const NOTICEABLE: u8 = 24;
    for (exact, simplified) in exact.iter().zip(simplified) {
        let differences = || exact.iter().zip(simplified).map(|(a, b)| a.abs_diff(*b));
        let share = differences().filter(|&it| it > NOTICEABLE).count() as f64 / exact.len() as f64;
        let mean = differences().map(f64::from).sum::<f64>() / exact.len() as f64;
        println!("a still picture differs by {mean:.2} of 255 on average; {:.3}% by over {NOTICEABLE}", share * 100.0);
    }
}

/// As between two of a user's clicks.
fn rest(bench: &mut Bench) {
    for _ in 0..2 {
        bench.frame();
        std::thread::sleep(Duration::from_millis(60));
    }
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
        let mut subjects = built.iter().copied().step_by(built.len().div_ceil(8)).cycle();
        let work = median(7, || {
            bench.session().view.selection = subjects.next().expect("there are elements").into();
            if command.is_some() {
                rest(bench);
            }
            let ((), acting) = timed(|| command.into_iter().for_each(|command| bench.session().run(command)));
            let work = acting + bench.frame();
            rest(bench);
            bench.session().run(Command::ShowAll);
            rest(bench);
            work
        });
        println!("{name}, with the frame that shows it: {}", milliseconds(work));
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

/// Times whole frames of the 3D view, the GPU's time included. Gives the finished still pictures.
fn orbit(bench: &mut Bench, when: &str) -> Vec<Vec<u8>> {
    let session = bench.session();
    let mut whole = stage::frame(&session.view, session.view_size(), Backdrop::Light);
    whole.camera = Camera::default().framing([session.federation.bounds()], session.aspect());
    let built = session.federation.filter(|member, node| member.is_built(node));
    let target = session.federation.bounds_of(&built[built.len() / 2].into()).center();
    let close = Camera { target, distance: whole.camera.distance.min(40.0), ..whole.camera };
    let renderer = &mut bench.stage().renderer;
    let mut canvas = renderer.canvas(whole.size).expect("the view fits the device");
    let mut stills = Vec::new();
    let nearer = Camera { distance: whole.camera.distance / 6.0, pitch: 0.15, ..close };
    for (place, camera) in [("whole model", whole.camera), ("nearer", nearer), ("close up", close)] {
        for (step, quality) in Quality::STEPS.into_iter().enumerate() {
            let mut view = View { camera, quality, ..whole.clone() };
            let took = median(5, || {
                view.camera.yaw += 0.01;
                timed(|| (renderer.draw(&mut canvas, &view, 1), renderer.gpu().finish())).1
            });
            let (drawn, took) = (renderer.statistics(), milliseconds(took));
            let (calls, triangles) = (drawn.draw_calls, drawn.drawn_triangles);
            println!("{when}, {place}, quality step {step}: {took}; {calls} draw calls, {triangles} triangles");
            let samples = if step == 0 { stage::FINE_SAMPLES } else { 1 };
            let pixels = renderer.snapshot(&view, samples).expect("the device works");
            if let Some(folder) = std::env::var_os("PICTURES") {
                let path = std::path::Path::new(&folder).join(format!("{place} {step} {when}.png"));
                image::save_buffer(path, &pixels, view.size[0], view.size[1], image::ColorType::Rgba8)
                    .expect("it saves");
            }
            stills.extend((step == 0).then_some(pixels));
        }
    }
    stills
}

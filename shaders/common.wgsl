// What every pass shares: the frame's constants, the layout of a surface sample, and the light.

struct Frame {
    view_from_world: mat4x4f,
    clip_from_view: mat4x4f,
    // The eye as whole cells plus a remainder, so that far-off coordinates subtract exactly.
    eye_cell: vec4i,
    eye_rest: vec4f,
    // Relative to the eye. What lies on the positive side is cut away.
    planes: array<vec4f, 6>,
    sky: vec4f,
    ground: vec4f,
    accent: vec4f,
    hover: vec4f,
    ghost: vec4f,
    // In view space.
    key_light: vec4f,
    // Half the view's width and height: at unit depth, or in metres if orthographic.
    half_extent: vec2f,
    jitter: vec2f,
    // The part of the targets that the scene is drawn in, and their whole size.
    drawn_size: vec2f,
    canvas_size: vec2f,
    orthographic: u32,
    plane_count: u32,
    sample: u32,
    occlusion: u32,
    focus_distance: f32,
    line_width: f32,
    has_marks: u32,
    has_blended: u32,
    has_ghosts: u32,
}

@group(0) @binding(0) var<uniform> frame: Frame;

// A level cut, seen from straight above, is drawn as on paper.
fn is_plan() -> bool {
    return frame.orthographic != 0u && frame.plane_count != 0u && min(frame.planes[0].z, frame.view_from_world[2].z) > 0.9999;
}

// A surface sample is (element + 1 or 0 for none, normal, depth, colour and tag).
const CAP_BIT = 0x80000000u;

fn is_surface(sample: vec4u) -> bool {
    return sample.x != 0u;
}

fn depth_of(sample: vec4u) -> f32 {
    return bitcast<f32>(sample.z);
}

fn unfold_normal(folded: vec2f) -> vec3f {
    let z = 1.0 - abs(folded.x) - abs(folded.y);
    let shift = vec2f(max(-z, 0.0));
    return normalize(vec3f(folded + select(shift, -shift, folded >= vec2f(0.0)), z));
}

fn fold_normal(normal: vec3f) -> vec2f {
    let n = normal / (abs(normal.x) + abs(normal.y) + abs(normal.z));
    let below = (1.0 - abs(n.yx)) * select(vec2f(-1.0), vec2f(1.0), n.xy >= vec2f(0.0));
    return select(below, n.xy, n.z >= 0.0);
}

// WGSL's own functions for packing need OpenGL 4.2, so these four stand in for them.
fn pack_normal(normal: vec3f) -> u32 {
    let halves = bitcast<vec2u>(vec2i(round(fold_normal(normal) * 32767.0)));
    return (halves.x & 0xffffu) | (halves.y << 16u);
}

fn normal_of(sample: vec4u) -> vec3f {
    let halves = bitcast<vec2i>(vec2u(sample.y << 16u, sample.y)) >> vec2u(16u);
    return unfold_normal(vec2f(halves) / 32767.0);
}

fn pack_rgb(color: vec3f) -> u32 {
    let bytes = vec3u(saturate(color) * 255.0 + 0.5);
    return bytes.r | (bytes.g << 8u) | (bytes.b << 16u);
}

fn unpack_rgba(color: u32) -> vec4f {
    return vec4f((vec4u(color) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u)) / 255.0;
}

// How the view's width grows with depth.
fn spread(depth: f32) -> f32 {
    return select(depth, 1.0, frame.orthographic != 0u);
}

fn metres_per_pixel(depth: f32) -> f32 {
    return 2.0 * frame.half_extent.y * spread(depth) / frame.drawn_size.y;
}

fn view_position(pixel: vec2i, depth: f32) -> vec3f {
    let ndc = (vec2f(pixel) + 0.5) / frame.drawn_size * vec2f(2.0, -2.0) + vec2f(-1.0, 1.0) - frame.jitter;
    return vec3f(ndc * frame.half_extent * spread(depth), -depth);
}

fn inside_drawn(pixel: vec2i) -> vec2i {
    return clamp(pixel, vec2i(0), vec2i(frame.drawn_size) - 1);
}

fn to_linear(srgb: vec3f) -> vec3f {
    return select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb <= vec3f(0.04045));
}

fn to_srgb(color: vec3f) -> vec3f {
    return select(1.055 * pow(color, vec3f(1.0 / 2.4)) - 0.055, color * 12.92, color <= vec3f(0.0031308));
}

// A cool sky, a warm key light over the viewer's left shoulder, and a little from the eye.
fn light(normal: vec3f, openness: f32) -> vec3f {
    let upward = dot(normal, frame.view_from_world[2].xyz) * 0.5 + 0.5;
    let sky = mix(vec3f(0.36, 0.35, 0.34), vec3f(0.53, 0.55, 0.59), upward);
    let key = vec3f(0.46, 0.44, 0.40) * max(dot(normal, frame.key_light.xyz), 0.0);
    return (sky + 0.12 * abs(normal.z)) * openness + key * mix(openness, 1.0, 0.45);
}

// How open each point is to the sky, at half resolution. Neighbouring pixels and successive samples
// look in different directions, and `compose` averages them.

@group(1) @binding(0) var surfaces: texture_2d<u32>;

const TAPS = 8;
const GOLDEN_ANGLE = 2.3999632;

@fragment
fn fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let pixel = inside_drawn(vec2i(at.xy) * 2);
    let centre = textureLoad(surfaces, pixel, 0);
    if !is_surface(centre) { return vec4f(1.0, 6e4, 0.0, 0.0); }
    let depth = depth_of(centre);
    let position = view_position(pixel, depth);
    let normal = normal_of(centre);
    let pixel_size = metres_per_pixel(depth);
    let reach = clamp(0.9 / pixel_size, 0.012 * frame.drawn_size.y, 0.07 * frame.drawn_size.y);
    let radius = reach * pixel_size;

    let tile = vec2u(at.xy) % 3u;
    let phase = fract(f32((tile.x * 3u + tile.y) * 4u % 9u) / 9.0 + f32(frame.sample) * 0.618034);
    var blocked = 0.0;
    for (var i = 0; i < TAPS; i++) {
        let angle = f32(i) * GOLDEN_ANGLE + phase * 6.2831853;
        let along = (f32(i) + fract(phase * 5.0) + 0.3) / f32(TAPS);
        let tap = inside_drawn(pixel + vec2i(vec2f(cos(angle), sin(angle)) * (along * reach + 1.0)));
        let other = textureLoad(surfaces, tap, 0);
        let to_other = view_position(tap, depth_of(other)) - position;
        let gap = max(length(to_other), 1e-6);
        let rise = max(dot(to_other, normal) / gap - 0.12, 0.0);
        blocked += select(0.0, rise * saturate(1.6 - 0.7 * gap / radius), is_surface(other));
    }
    let openness = max(1.0 - 1.7 * blocked / f32(TAPS), 0.3);
    return vec4f(openness, (depth - frame.focus_distance) / frame.focus_distance, 0.0, 0.0);
}

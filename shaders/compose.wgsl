// One sample of the picture: lit surfaces, their edges, and what is blended over them. Its alpha is how bright
// a white surface would be there, so that the selection can be painted alike on any colour.

@group(1) @binding(0) var surfaces: texture_2d<u32>;
@group(1) @binding(1) var occlusion: texture_2d<f32>;
@group(1) @binding(2) var blended_color: texture_2d<f32>;
@group(1) @binding(3) var blended_weight: texture_2d<f32>;
@group(2) @binding(0) var ghosts: texture_2d<u32>;

fn openness(pixel: vec2i, depth: f32) -> f32 {
    if frame.occlusion == 0u { return 1.0; }
    let last = (vec2i(frame.drawn_size) - 1) / 2;
    let relative_depth = (depth - frame.focus_distance) / frame.focus_distance;
    let tolerance = 12.0 * metres_per_pixel(depth) / frame.focus_distance + 0.002 * abs(relative_depth);
    var sum = vec2f(1e-4);
    for (var i = 0; i < 9; i++) {
        let tap = textureLoad(occlusion, clamp(pixel / 2 + vec2i(i % 3, i / 3) - 1, vec2i(0), last), 0);
        sum += vec2f(tap.x, 1.0) * saturate(1.5 - abs(tap.y - relative_depth) / tolerance);
    }
    return sum.x / sum.y;
}

// How strong a line belongs between two samples.
fn edge_between(a: vec4u, a_pixel: vec2i, b: vec4u, b_pixel: vec2i) -> f32 {
    if !is_surface(a) || !is_surface(b) { return f32(a.x != b.x); }
    let a_normal = normal_of(a);
    let b_normal = normal_of(b);
    let between = view_position(b_pixel, depth_of(b)) - view_position(a_pixel, depth_of(a));
    // On a smooth curve the two tangent planes err on opposite sides, and cancel.
    let off_plane = abs(dot(between, a_normal + b_normal)) * 0.5;
    let stepped = off_plane > 0.6 * metres_per_pixel(depth_of(a)) * frame.line_width + 0.2 * length(between);
    let crease = smoothstep(0.06, 0.3, 1.0 - dot(a_normal, b_normal)) * 0.8;
    let joint = a.x != b.x || (a.w >> 24u) != (b.w >> 24u);
    let joint_strength = select(0.6, 1.0, ((a.w | b.w) & CAP_BIT) != 0u);
    return max(max(f32(stepped) * 0.92, crease), f32(joint) * joint_strength);
}

fn edge_at(samples: texture_2d<u32>, pixel: vec2i, centre: vec4u) -> f32 {
    var edge = 0.0;
    for (var axis = 0; axis < 2; axis++) {
        let along = vec2i(1 - axis, axis) * i32(frame.line_width);
        let ahead = inside_drawn(pixel + along);
        let next = textureLoad(samples, ahead, 0);
        let pen = select(1.0, 0.8, is_plan() && ((centre.w | next.w) & CAP_BIT) == 0u);
        edge = max(edge, pen * edge_between(centre, pixel, next, ahead));
        if frame.plane_count != 0u {
            // What is cut gets a heavier line, as in a drawing.
            let behind = textureLoad(samples, inside_drawn(pixel - along), 0);
            edge = max(edge, f32(((behind.w ^ centre.w) & CAP_BIT) != 0u));
        }
    }
    return edge;
}

// Only the nearest ghost shows, as a veil with edges, so that many of them do not add up to a fog.
fn veiled(under: vec3f, pixel: vec2i) -> vec3f {
    let ghost = textureLoad(ghosts, pixel, 0);
    let veil = to_srgb(to_linear(frame.ghost.rgb) * light(normal_of(ghost), 1.0));
    let color = mix(under, veil, select(0.0, frame.ghost.a, is_surface(ghost)));
    return mix(color, vec3f(0.46, 0.49, 0.54), 0.4 * edge_at(ghosts, pixel, ghost));
}

fn albedo(sample: vec4u) -> vec3f {
    return to_linear(unpack_rgba(sample.w).rgb);
}

@fragment
fn fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(at.xy);
    let centre = textureLoad(surfaces, pixel, 0);
    let is_cap = (centre.w & CAP_BIT) != 0u;
    var color = mix(frame.sky.rgb, frame.ground.rgb, at.y / frame.drawn_size.y);
    // The light backdrop becomes paper.
    if is_plan() { color = select(color, vec3f(1.0), frame.sky.g > 0.5); }
    var lit = vec3f(0.88);
    if is_surface(centre) {
        if is_plan() { lit = vec3f(1.0); } else if !is_cap { lit = light(normal_of(centre), openness(pixel, depth_of(centre))); }
        color = albedo(centre) * lit;
    }

    let edge = edge_at(surfaces, pixel, centre) * 0.94;
    color = mix(color, color * 0.06 + vec3f(0.008, 0.009, 0.012), edge);

    if frame.has_blended != 0u {
        let blended = textureLoad(blended_color, pixel, 0);
        let average = min(blended.rgb / max(textureLoad(blended_weight, pixel, 0).x, 1e-4), vec3f(1.0));
        color = mix(average, color, blended.a);
    }
    color = to_srgb(saturate(color));
    if frame.has_ghosts != 0u { color = veiled(color, pixel); }
    return vec4f(color, to_srgb(saturate(lit * (1.0 - edge))).g);
}

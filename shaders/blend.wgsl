// Glass, lines and coloured ghosts, as a weighted average that needs no sorting.

@group(3) @binding(0) var surfaces: texture_2d<u32>;

struct Blended {
    // Weighted colours add up; alpha multiplies down to what still shows through.
    @location(0) color: vec4f,
    @location(1) weight: vec4f,
}

struct BlendedWithDepth {
    @location(0) color: vec4f,
    @location(1) weight: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn fragment(in: Fragment) -> Blended {
    return blended_at(in);
}

@fragment
fn fragment_with_depth(in: Fragment) -> BlendedWithDepth {
    let blended = blended_at(in);
    return BlendedWithDepth(blended.color, blended.weight, in.depth.x / in.depth.y);
}

fn blended_at(in: Fragment) -> Blended {
    let normal = facing_normal(in);
    var color = surface_color(in);
    if CLIPPED && is_cut_away(in) { discard; }
    let depth = -in.view.z;
    if (in.piece.w & GHOSTED) != 0u {
        color.a = 0.22;
    }
    var lit = to_linear(color.rgb);
    var alpha = max(color.a, 0.07);
    if LINES {
        // An axis lies inside its wall, so hidden lines are dimmed rather than dropped.
        let surface = textureLoad(surfaces, vec2i(in.clip.xy), 0);
        let hidden = is_surface(surface) && depth_of(surface) < depth - 2.0 * metres_per_pixel(depth);
        alpha *= select(1.0, 0.35, hidden);
    } else {
        lit *= light(normal, 1.0);
    }
    let nearness = frame.focus_distance / max(depth, 0.05 * frame.focus_distance);
    let weight = alpha * clamp(nearness * nearness, 0.02, 20.0);
    return Blended(vec4f(lit * weight, alpha), vec4f(weight, 0.0, 0.0, 0.0));
}

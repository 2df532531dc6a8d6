// Records the nearest surface at each pixel. Shading, edges, occlusion and picking all read it.

struct SurfaceWithDepth {
    @location(0) surface: vec4u,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4u {
    return surface_at(in);
}

@fragment
fn fragment_with_depth(in: Fragment) -> SurfaceWithDepth {
    return SurfaceWithDepth(surface_at(in), in.depth.x / in.depth.y);
}

fn surface_at(in: Fragment) -> vec4u {
    let normal = facing_normal(in);
    var color = surface_color(in);
    if TEXTURED && PHASE == OPAQUE && color.a < 0.5 { discard; }
    if CLIPPED && is_cut_away(in) { discard; }
    if is_plan() && (in.piece.w & RECOLORED) == 0u {
        // What is cut is halfway to grey, so that its material still shows. What lies beyond is nearly white.
        color = select(mix(color, vec4f(1.0), 0.94), mix(color, vec4f(0.62), 0.5), (in.piece.z >> 8u) != 0u);
    }
    let tag = ((in.piece.z & 127u) << 24u) | select(0u, CAP_BIT, (in.piece.z >> 8u) != 0u);
    return vec4u(
        in.piece.x + 1u,
        pack_normal(normal),
        bitcast<u32>(-in.view.z),
        pack_rgb(color.rgb) | tag,
    );
}

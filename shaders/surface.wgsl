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
    let color = surface_color(in);
    if TEXTURED && PHASE == OPAQUE && color.a < 0.5 { discard; }
    if CLIPPED && is_cut_away(in) { discard; }
    let tag = ((in.piece.z & 127u) << 24u) | select(0u, CAP_BIT, (in.piece.z >> 8u) != 0u);
    return vec4u(
        in.piece.x + 1u,
        pack_normal(normal),
        bitcast<u32>(-in.view.z),
        pack_rgb(color.rgb) | tag,
    );
}

// Records the nearest surface at each pixel. Shading, edges, occlusion and picking all read it.

@fragment
fn fragment(in: Fragment) -> @location(0) vec4u {
    let normal = facing_normal(in);
    let color = surface_color(in);
    if TEXTURED && PHASE == OPAQUE && color.a < 0.5 { discard; }
    if CLIPPED && is_cut_away(in) { discard; }
    let tag = ((in.piece.z & 127u) << 24u) | select(0u, CAP_BIT, (in.piece.z >> 8u) != 0u);
    return vec4u(
        in.piece.x + 1u,
        pack2x16snorm(fold_normal(normal)),
        bitcast<u32>(-in.view.z),
        (pack4x8unorm(color) & 0xffffffu) | tag,
    );
}

// Where the selected and the hovered elements are, and where they are in plain view.

@group(3) @binding(0) var surfaces: texture_2d<u32>;

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    if CLIPPED && is_cut_away(in) { discard; }
    let surface = textureLoad(surfaces, vec2i(in.clip.xy), 0);
    let depth = -in.view.z;
    let in_front = depth < depth_of(surface) - metres_per_pixel(depth);
    let seen = vec2f(1.0, f32(!is_surface(surface) || surface.x == in.piece.x + 1u || in_front));
    return vec4f(seen * f32((in.piece.w & SELECTED) != 0u), seen * f32((in.piece.w & HOVERED) != 0u));
}

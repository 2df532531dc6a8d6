// The farthest depth of each two by two pixels, from which the renderer tells what is hidden.

@group(1) @binding(0) var surfaces: texture_2d<u32>;

const OPEN_SKY = 3e38;

@fragment
fn fragment(@builtin(position) at: vec4f) -> @location(0) vec4u {
    var farthest = -OPEN_SKY;
    for (var i = 0; i < 4; i++) {
        let sample = textureLoad(surfaces, inside_drawn(vec2i(at.xy) * 2 + vec2i(i & 1, i >> 1u)), 0);
        farthest = max(farthest, select(OPEN_SKY, depth_of(sample), is_surface(sample)));
    }
    return vec4u(bitcast<u32>(farthest), 0u, 0u, 0u);
}

// The vertex stage of every pass that draws geometry, so that they all agree on where it is.

// Which elements this pipeline draws; the rest collapse to a point.
override PHASE: u32;
const OPAQUE = 0u;
const BLENDED = 1u;
const MARKED = 2u;
const PICKED = 3u;
const GHOSTS = 4u;
// Discarding costs early depth tests, so pipelines without sections leave it out.
override CLIPPED: bool;
override TEXTURED: bool;
override LINES: bool;

const HIDDEN = 1u;
const GHOSTED = 2u;
const SELECTED = 4u;
const HOVERED = 8u;
const RECOLORED = 16u;
const RANK_SHIFT = 5u;
// A share of the depth. It is more than the biases of two opaque pieces can differ by.
const RANK_STEP = 1.8e-4;

const CELL = 64.0;
const TABLE_WIDTH = 1024u;

// (offset, colour and flags) of each element.
@group(0) @binding(1) var elements: texture_2d<u32>;
// (element, colour, tag and capped plane, depth bias) of each piece.
@group(1) @binding(0) var pieces: texture_2d<u32>;
@group(2) @binding(0) var image: texture_2d<f32>;
@group(2) @binding(1) var image_sampler: sampler;

struct Vertex {
    @location(0) position: vec3f,
    // The piece within the chunk, and a folded normal of two bytes (0 for flat).
    @location(1) piece_and_normal: vec2u,
    @location(2) row_x: vec4f,
    @location(3) row_y: vec4f,
    @location(4) row_z: vec4f,
    @location(5) cell_and_piece: vec4i,
}

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) view: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) @interpolate(flat, either) offset: vec3f,
    // (element, colour, tag and capped plane, flags)
    @location(4) @interpolate(flat, either) piece: vec4u,
    // The clip position's z and w, for a back end that would round the depth that it makes of them.
    @location(5) depth: vec2f,
}

fn table_cell(index: u32) -> vec2u {
    return vec2u(index % TABLE_WIDTH, index / TABLE_WIDTH);
}

fn in_phase(flags: u32, color: u32) -> bool {
    let ghosted = (flags & GHOSTED) != 0u;
    let blended = ghosted || LINES || (color >> 24u) != 255u;
    if (flags & HIDDEN) != 0u { return false; }
    if PHASE == OPAQUE { return !blended; }
    // A ghost with a colour means something, so other ghosts must not hide it.
    let outlined = ghosted && !LINES && (flags & RECOLORED) == 0u;
    if PHASE == GHOSTS { return outlined; }
    if PHASE == BLENDED { return blended && !outlined; }
    if PHASE == MARKED { return (flags & (SELECTED | HOVERED)) != 0u; }
    return !ghosted;
}

fn smooth_normal(vertex: Vertex) -> vec3f {
    let bytes = vertex.piece_and_normal.y;
    if bytes == 0u { return vec3f(0.0); }
    let n = unfold_normal((vec2f(vec2u(bytes & 255u, bytes >> 8u)) - 128.0) / 127.0);
    // Cofactors keep normals right under uneven scale.
    let x = vertex.row_x.xyz;
    let y = vertex.row_y.xyz;
    let z = vertex.row_z.xyz;
    return normalize(vec3f(dot(cross(y, z), n), dot(cross(z, x), n), dot(cross(x, y), n)));
}

fn place(vertex: Vertex, uv: vec2f) -> Fragment {
    let piece = textureLoad(pieces, table_cell(u32(vertex.cell_and_piece.w) + vertex.piece_and_normal.x), 0);
    let element = textureLoad(elements, table_cell(piece.x), 0);
    let flags = element.w >> 24u;
    let color = select(piece.y, (element.w & 0xffffffu) | (piece.y & 0xff000000u), (flags & RECOLORED) != 0u);

    let local = vec4f(vertex.position, 1.0);
    let corner = vec3f(vertex.cell_and_piece.xyz - frame.eye_cell.xyz) * CELL - frame.eye_rest.xyz;
    let offset = bitcast<vec3f>(element.xyz);
    let world = vec3f(dot(vertex.row_x, local), dot(vertex.row_y, local), dot(vertex.row_z, local)) + corner + offset;
    let view = (frame.view_from_world * vec4f(world, 0.0)).xyz;

    // Faces that share a plane would flicker; each piece comes forward by a hair of its own, and goes back
    // by its element's rank.
    let bias = bitcast<f32>(piece.w) - f32(flags >> RANK_SHIFT) * RANK_STEP;
    let nudged = select(view * (1.0 - bias), view + vec3f(0.0, 0.0, bias * frame.focus_distance), frame.orthographic != 0u);

    var out: Fragment;
    out.clip = select(vec4f(2.0, 2.0, 2.0, 1.0), frame.clip_from_view * vec4f(nudged, 1.0), in_phase(flags, color));
    out.depth = out.clip.zw;
    out.view = view;
    out.normal = (frame.view_from_world * vec4f(smooth_normal(vertex), 0.0)).xyz;
    out.uv = uv;
    out.offset = offset;
    out.piece = vec4u(piece.x, color, piece.z, flags);
    return out;
}

@vertex
fn plain(vertex: Vertex) -> Fragment {
    return place(vertex, vec2f(0.0));
}

@vertex
fn textured(vertex: Vertex, @location(6) uv: vec2f) -> Fragment {
    return place(vertex, uv);
}

// Sections cut an element where it belongs, so an exploded one takes its cut along.
fn is_cut_away(in: Fragment) -> bool {
    let world = vec4f((vec4f(in.view, 0.0) * frame.view_from_world).xyz - in.offset, 1.0);
    let capped = in.piece.z >> 8u;
    var cut = false;
    for (var i = 0u; i < frame.plane_count; i++) {
        cut = cut || (i + 1u != capped && dot(frame.planes[i], world) > 0.0);
    }
    return cut;
}

// Winding cannot be trusted, so the normal is turned to the side that is seen.
fn facing_normal(in: Fragment) -> vec3f {
    let across = cross(dpdx(in.view) * 1e3, dpdy(in.view) * 1e3);
    if LINES || dot(across, across) < 1e-30 { return vec3f(0.0, 0.0, 1.0); }
    let to_eye = select(-in.view, vec3f(0.0, 0.0, 1.0), frame.orthographic != 0u);
    let face = normalize(select(-across, across, dot(across, to_eye) > 0.0));
    if PHASE == PICKED || dot(in.normal, in.normal) < 0.1 { return face; }
    return normalize(select(-in.normal, in.normal, dot(in.normal, face) > 0.0));
}

fn surface_color(in: Fragment) -> vec4f {
    let color = unpack_rgba(in.piece.y);
    if TEXTURED {
        let texel = textureSample(image, image_sampler, vec2f(in.uv.x, 1.0 - in.uv.y));
        return select(vec4f(texel.rgb, texel.a * color.a), color, (in.piece.w & RECOLORED) != 0u);
    }
    return color;
}

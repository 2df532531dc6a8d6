// The finished picture: the averaged samples, with the selection tinted and outlined over them.

@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var marks: texture_2d<f32>;
@group(1) @binding(2) var bilinear: sampler;

fn uv_of(pixel: vec2f) -> vec2f {
    return clamp(pixel, vec2f(0.5), frame.drawn_size - 0.5) / frame.canvas_size;
}

fn color_at(pixel: vec2f) -> vec3f {
    return textureSampleLevel(picture, bilinear, uv_of(pixel), 0.0).rgb;
}

fn brightness_at(pixel: vec2f) -> f32 {
    return dot(color_at(pixel), vec3f(0.3, 0.6, 0.1));
}

// A lone sample has stair steps: blur along each edge, never across it.
fn smoothed(pixel: vec2f) -> vec3f {
    let falling = brightness_at(pixel + vec2f(0.5, 0.5)) - brightness_at(pixel - vec2f(0.5, 0.5));
    let rising = brightness_at(pixel + vec2f(0.5, -0.5)) - brightness_at(pixel - vec2f(0.5, -0.5));
    let along = vec2f(rising - falling, falling + rising);
    let contrast = length(along);
    if contrast < 0.05 { return color_at(pixel); }
    let reach = along / contrast * 0.9;
    return (color_at(pixel) + color_at(pixel + reach) + color_at(pixel - reach)) / 3.0;
}

fn marked(under: vec3f, pixel: vec2f) -> vec3f {
    let here = textureSampleLevel(marks, bilinear, uv_of(pixel), 0.0);
    var around = vec4f(0.0);
    for (var i = 0; i < 8; i++) {
        let angle = f32(i) * 0.7853982;
        around += textureSampleLevel(marks, bilinear, uv_of(pixel + vec2f(cos(angle), sin(angle)) * 1.15 * frame.line_width), 0.0);
    }
    let outline = saturate(abs(around / 8.0 - here) * 2.7);
    let shade = textureSampleLevel(picture, bilinear, uv_of(pixel), 0.0).a;
    // What is in plain view takes the selection's colour in place of its own. What is hidden only shimmers through.
    let selected = mix(frame.accent.rgb, vec3f(1.0), 0.3) * shade;
    var color = mix(under, selected, frame.accent.a * (0.1 * here.x + 0.9 * here.y));
    color = mix(color, frame.accent.rgb, max(outline.x * 0.7, outline.y));
    color = mix(color, frame.hover.rgb * (0.4 + 0.7 * shade), frame.hover.a * (0.5 * here.z + 0.5 * here.w));
    return mix(color, frame.hover.rgb, outline.z);
}

@fragment
fn fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let pixel = at.xy * frame.drawn_size / frame.canvas_size;
    var color = color_at(pixel);
    if frame.sample == 0u { color = smoothed(pixel); }
    if frame.has_marks != 0u { color = marked(color, pixel); }
    return vec4f(color, 1.0);
}

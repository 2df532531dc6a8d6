//! What a topic shows: a camera, and what is selected, visible, coloured and cut. Lengths are in metres.

use glam::DVec3;
use serde::Serialize;

use crate::xml::Element;

const SYSTEM: &str = "Wythe";
/// In radii: from here, a sphere just fits in a view of 45°.
const FRAMING_DISTANCE: f64 = 2.7;

/// Elements are named by GlobalId.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Viewpoint {
    pub camera: Option<Camera>,
    pub selection: Vec<String>,
    pub visible_by_default: bool,
    /// The elements whose visibility is the opposite of the default.
    pub exceptions: Vec<String>,
    pub spaces_visible: bool,
    pub openings_visible: bool,
    pub colors: Vec<Coloring>,
    pub clipping_planes: Vec<ClippingPlane>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Camera {
    pub eye: DVec3,
    pub direction: DVec3,
    pub up: DVec3,
    pub lens: Lens,
    /// Width over height.
    pub aspect: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Lens {
    Perspective { vertical_degrees: f64 },
    Orthographic { height: f64 },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Coloring {
    pub rgba: [u8; 4],
    pub elements: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct ClippingPlane {
    pub location: DVec3,
    /// Points at the side that is cut away.
    pub direction: DVec3,
}

impl Default for Viewpoint {
    fn default() -> Self {
        Self {
            camera: None,
            selection: Vec::new(),
            visible_by_default: true,
            exceptions: Vec::new(),
            spaces_visible: false,
            openings_visible: false,
            colors: Vec::new(),
            clipping_planes: Vec::new(),
        }
    }
}

impl Camera {
    /// Looks down at a sphere from the south-east, so that it fills the view.
    pub fn framing(center: DVec3, radius: f64) -> Self {
        let direction = DVec3::new(-1., 1., -0.8).normalize();
        let up = direction.cross(DVec3::Z).cross(direction).normalize();
        let lens = Lens::Perspective { vertical_degrees: 45. };
        Self { eye: center - FRAMING_DISTANCE * radius * direction, direction, up, lens, aspect: 1.5 }
    }
}

impl Viewpoint {
    pub(super) fn from_xml(root: &Element) -> Self {
        let planes = root.all("ClippingPlanes").flat_map(|planes| planes.all("ClippingPlane"));
        let plane = |plane| {
            Some(ClippingPlane { location: vector(plane, "Location")?, direction: vector(plane, "Direction")? })
        };
        let mut view =
            Self { camera: camera(root), clipping_planes: planes.filter_map(plane).collect(), ..Self::default() };
        let Some(components) = root.child("Components") else { return view };
        let visibility = components.child("Visibility");
        view.selection = global_ids(components.child("Selection"));
        if let Some(visibility) = visibility {
            view.exceptions = global_ids(visibility.child("Exceptions"));
            view.visible_by_default = flag(visibility, "DefaultVisibility").unwrap_or(false);
        }
        if let Some(hints) = components.child("ViewSetupHints").or_else(|| visibility?.child("ViewSetupHints")) {
            view.spaces_visible = flag(hints, "SpacesVisible").unwrap_or(false);
            view.openings_visible = flag(hints, "OpeningsVisible").unwrap_or(false);
        }
        for color in components.all("Coloring").flat_map(|coloring| coloring.all("Color")) {
            let elements = global_ids(color.child("Components").or(Some(color)));
            view.colors.extend(rgba(color).map(|rgba| Coloring { rgba, elements }));
        }
        // Before version 2.1 there was one flat list, with the state on each component.
        for component in components.all("Component") {
            let Some(id) = component.attribute("IfcGuid").map(String::from) else { continue };
            let visible = flag(component, "Visible");
            if flag(component, "Selected").unwrap_or(visible.is_none()) {
                view.selection.push(id.clone());
            }
            if visible == Some(false) {
                view.exceptions.push(id.clone());
            }
            view.colors.extend(rgba(component).map(|rgba| Coloring { rgba, elements: vec![id] }));
        }
        view
    }

    /// In the layout of version 3.0.
    pub(super) fn to_xml(&self, guid: &str) -> Element {
        let planes = self.clipping_planes.iter().map(|plane| {
            Element::new("ClippingPlane").with([xyz("Location", plane.location), xyz("Direction", plane.direction)])
        });
        Element::new("VisualizationInfo")
            .with_attribute("Guid", guid)
            .with([self.components_xml()])
            .with(self.camera.map(camera_xml))
            .with([Element::new("ClippingPlanes").with(planes)])
    }

    pub(super) fn components_xml(&self) -> Element {
        let list = |name, ids: &[String]| {
            Element::new(name).with(ids.iter().filter(|id| !id.trim().is_empty()).map(|id| component(id)))
        };
        let hints = Element::new("ViewSetupHints")
            .with_attribute("SpacesVisible", self.spaces_visible)
            .with_attribute("OpeningsVisible", self.openings_visible);
        let colors = self.colors.iter().map(|Coloring { rgba: [r, g, b, a], elements }| {
            let color = Element::new("Color").with_attribute("Color", format!("{a:02X}{r:02X}{g:02X}{b:02X}"));
            color.with([list("Components", elements)])
        });
        Element::new("Components").with([
            list("Selection", &self.selection),
            Element::new("Visibility")
                .with_attribute("DefaultVisibility", self.visible_by_default)
                .with([hints, list("Exceptions", &self.exceptions)]),
            Element::new("Coloring").with(colors.filter(|color| !color.children[0].children.is_empty())),
        ])
    }
}

/// The lines that are drawn into a view.
pub(super) fn lines(root: &Element) -> Vec<[DVec3; 2]> {
    let lines = root.all("Lines").flat_map(|lines| lines.all("Line"));
    lines.filter_map(|line| Some([vector(line, "StartPoint")?, vector(line, "EndPoint")?])).collect()
}

fn flag(element: &Element, name: &str) -> Option<bool> {
    element.attribute(name).map(|value| value.trim().eq_ignore_ascii_case("true") || value.trim() == "1")
}

pub(super) fn number(element: &Element, name: &str) -> Option<f64> {
    element.text_of(name)?.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

fn vector(element: &Element, name: &str) -> Option<DVec3> {
    let vector = element.child(name)?;
    Some(DVec3::new(number(vector, "X")?, number(vector, "Y")?, number(vector, "Z")?))
}

fn xyz(name: &str, vector: DVec3) -> Element {
    Element::new(name).with([Element::leaf("X", vector.x), Element::leaf("Y", vector.y), Element::leaf("Z", vector.z)])
}

fn global_ids(list: Option<&Element>) -> Vec<String> {
    let components = list.into_iter().flat_map(|list| list.all("Component"));
    let ours = |component: &Element| component.text_of("OriginatingSystem") == Some(SYSTEM);
    let ids = components
        .filter_map(|it| it.attribute("IfcGuid").or_else(|| it.text_of("AuthoringToolId").filter(|_| ours(it))));
    ids.map(String::from).collect()
}

/// The schemas take any 22 of IFC's digits.
pub(super) fn is_ifc_guid(id: &str) -> bool {
    id.len() == 22 && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$')
}

/// A GlobalId that the schemas would refuse goes where any text may.
fn component(id: &str) -> Element {
    let component = Element::new("Component");
    if is_ifc_guid(id) {
        component.with_attribute("IfcGuid", id)
    } else {
        component.with([Element::leaf("OriginatingSystem", SYSTEM), Element::leaf("AuthoringToolId", id)])
    }
}

/// Reads `RRGGBB` or `AARRGGBB`.
fn rgba(element: &Element) -> Option<[u8; 4]> {
    let hex = element.attribute("Color")?.trim().trim_start_matches('#');
    let [a, r, g, b] = u32::from_str_radix(hex, 16).ok()?.to_be_bytes();
    Some([r, g, b, if hex.len() > 6 { a } else { 255 }])
}

fn camera(root: &Element) -> Option<Camera> {
    let (camera, lens) = if let Some(camera) = root.child("PerspectiveCamera") {
        let degrees = number(camera, "FieldOfView").filter(|degrees| (1.0..179.0).contains(degrees));
        (camera, Lens::Perspective { vertical_degrees: degrees.unwrap_or(60.) })
    } else {
        let camera = root.child("OrthogonalCamera")?;
        (camera, Lens::Orthographic { height: number(camera, "ViewToWorldScale").filter(|&height| height > 0.)? })
    };
    Some(Camera {
        eye: vector(camera, "CameraViewPoint")?,
        direction: vector(camera, "CameraDirection").filter(|direction| direction.try_normalize().is_some())?,
        up: vector(camera, "CameraUpVector").unwrap_or(DVec3::Z),
        lens,
        aspect: number(camera, "AspectRatio").unwrap_or(1.),
    })
}

pub(super) fn camera_xml(camera: Camera) -> Element {
    let (name, lens) = match camera.lens {
        Lens::Perspective { vertical_degrees } => ("PerspectiveCamera", Element::leaf("FieldOfView", vertical_degrees)),
        Lens::Orthographic { height } => ("OrthogonalCamera", Element::leaf("ViewToWorldScale", height)),
    };
    Element::new(name).with([
        xyz("CameraViewPoint", camera.eye),
        xyz("CameraDirection", camera.direction),
        xyz("CameraUpVector", camera.up),
        lens,
        Element::leaf("AspectRatio", camera.aspect),
    ])
}

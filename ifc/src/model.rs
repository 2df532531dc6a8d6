//! An open IFC file.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use wythe_step::{self as step, ProblemKind};

use crate::diagnostic::Diagnostic;
use crate::drafts;
use crate::entity::Entity;
use crate::forms::{self, Encoding, OpenError, Origin, Stop, go_on};
use crate::inverse::Inverses;
use crate::joined::Joined;
use crate::query::PropertyIndex;
use crate::schema::{Attr, Class, Schema, Version};
use crate::shapes::Progress;
use crate::si::Scales;
use crate::tree::Tree;
use crate::units::ProjectUnits;

/// A file in which everything dangles must not cost more memory than its bytes.
const MOST_DANGLING: usize = 1000;

/// Shared freely between threads. What it has read from its file never changes.
pub struct Model {
    pub(crate) file: step::File,
    pub(crate) origin: Origin,
    pub(crate) inverses: Inverses,
    pub(crate) joined: Joined,
    pub(crate) properties: OnceLock<PropertyIndex>,
    pub(crate) units: OnceLock<ProjectUnits>,
    schema: &'static Schema,
    /// Which classes have any instance, to spare a search for those that have none.
    present: Vec<bool>,
    /// The records whose classes are not [`is_bulk`], which are the ones that are searched for. None until the classes
    /// are settled.
    notable: Option<Vec<(step::Record, Class)>>,
    /// Whether any record names a class that no schema has, and so may be read as another.
    pub(crate) has_unknown: bool,
    scales: Scales,
    tree: Tree,
    diagnostics: Vec<Diagnostic>,
    /// For each missing record, the lowest-numbered one seen to refer to it.
    dangling: Mutex<BTreeMap<u64, u64>>,
}

impl Model {
    pub fn open(path: impl AsRef<Path>) -> Result<Self, OpenError> {
        Self::open_as(path, None)
    }

    /// With an encoding in place of the one that would be guessed.
    pub fn open_as(path: impl AsRef<Path>, encoding: Option<Encoding>) -> Result<Self, OpenError> {
        Self::open_cancellable(path, encoding, &Progress::default()).map(|model| model.expect("nothing cancels it"))
    }

    /// As [`Self::open_as`], but it gives no model as soon as `progress` is cancelled. It counts no steps.
    pub fn open_cancellable(
        path: impl AsRef<Path>,
        encoding: Option<Encoding>,
        progress: &Progress,
    ) -> Result<Option<Self>, OpenError> {
        let _span = tracing::info_span!("open").entered();
        let path = path.as_ref();
        settle(path, forms::read(path, progress).and_then(|bytes| Self::read(path, bytes, encoding, progress)))
    }

    /// `path` names the model in messages, and says where its textures lie.
    pub fn from_bytes(path: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Self, OpenError> {
        let path = path.as_ref();
        settle(path, Self::read(path, bytes, None, &Progress::default()))
            .map(|model| model.expect("nothing cancels it"))
    }

    fn read(path: &Path, bytes: Vec<u8>, mut encoding: Option<Encoding>, progress: &Progress) -> Result<Self, Stop> {
        let mut diagnostics = Vec::new();
        let (bytes, origin) = forms::to_step(path, bytes, &mut encoding, &mut diagnostics, progress)?;
        let classify = |keyword: &[u8]| Class::from_keyword(keyword) as u16;
        let mut file = step::File::index_unless(bytes, classify, || progress.is_cancelled()).ok_or(Stop::Cancelled)?;
        let present = file.keywords_present(Class::ALL.len());
        let version = version_of(&file, &present, &mut diagnostics)?;
        go_on(progress)?;
        let guess = file.choose_encoding(encoding.map(|chosen| chosen.0));
        diagnostics.extend(guess.map(|guess| Encoding(guess).as_guess()));
        diagnostics.extend(file.problems().iter().map(|problem| match problem.kind {
            ProblemKind::BrokenRecord => Diagnostic::error(problem.id, problem.to_string()),
            ProblemKind::Truncated => Diagnostic::error(problem.id, problem.to_string()).about_end(),
            ProblemKind::MissingEnd => Diagnostic::warning(problem.id, problem.to_string()).about_end(),
            _ => Diagnostic::warning(problem.id, problem.to_string()),
        }));
        let mut model = Self {
            file,
            origin,
            inverses: Inverses::default(),
            joined: Joined::default(),
            properties: OnceLock::new(),
            units: OnceLock::new(),
            schema: version.schema(),
            notable: None,
            has_unknown: present[Class::Unknown as usize],
            present,
            scales: Scales::default(),
            tree: Tree::default(),
            diagnostics: Vec::new(),
            dangling: Mutex::default(),
        };
        model.adopt_draft_classes(&mut diagnostics);
        model.adopt_unknown_classes(&mut diagnostics);
        let notable = model.instances_where(|class| !is_bulk(model.schema, class));
        model.notable = Some(notable.into_par_iter().map(|entity| (entity.record, entity.class())).collect());
        model.scales = Scales::of(&model, &mut diagnostics);
        model.tree = Tree::of(&model, &mut diagnostics, progress)?;
        diagnostics.extend(crate::properties::endless_property(&model));
        go_on(progress)?;
        tracing::info!(
            schema = version.name(),
            records = model.record_count(),
            products = model.tree.len(),
            diagnostics = diagnostics.len(),
            "opened a model"
        );
        model.diagnostics = diagnostics;
        Ok(model)
    }

    pub fn path(&self) -> &Path {
        &self.origin.path
    }

    #[inline]
    pub fn schema(&self) -> &'static Schema {
        self.schema
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// What takes the file's lengths and angles to metres and radians.
    pub fn scales(&self) -> Scales {
        self.scales
    }

    pub fn record_count(&self) -> usize {
        self.file.record_count()
    }

    /// A hash of its content, by which one revision is told from another.
    pub fn fingerprint(&self) -> u128 {
        twox_hash::XxHash3_128::oneshot(self.file.bytes())
    }

    pub fn entity(&self, id: u64) -> Option<Entity<'_>> {
        self.file.find(id).map(|record| Entity { model: self, record })
    }

    /// The instances of a class and its subtypes, in file order.
    pub fn instances(&self, class: Class) -> Vec<Entity<'_>> {
        self.instances_where(|other| self.schema.is_a(other, class))
    }

    pub fn instances_where(&self, wanted: impl Fn(Class) -> bool) -> Vec<Entity<'_>> {
        let wanted: Vec<bool> = Class::ALL.iter().map(|&class| self.present[class as usize] && wanted(class)).collect();
        if !wanted.contains(&true) {
            return Vec::new();
        }
        let has_bulk = Class::ALL.iter().any(|&class| wanted[class as usize] && is_bulk(self.schema, class));
        if let Some(notable) = self.notable.as_ref().filter(|_| !has_bulk) {
            let found = notable.iter().filter(|(_, class)| wanted[*class as usize]);
            return found.map(|&(record, _)| Entity { model: self, record }).collect();
        }
        let records = self.file.records_where(|keyword| wanted.get(usize::from(keyword)) == Some(&true));
        records.into_iter().map(|record| Entity { model: self, record }).collect()
    }

    /// Whether no record is of exactly this class.
    #[inline]
    pub(crate) fn instances_are_absent(&self, class: Class) -> bool {
        !self.present[class as usize]
    }

    /// The project, or failing that a project library.
    pub fn project(&self) -> Option<Entity<'_>> {
        self.scales.project.map(|record| Entity { model: self, record })
    }

    /// What went wrong in opening, and the dangling references that have been followed since.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let dangling = self.dangling.lock().unwrap_or_else(PoisonError::into_inner);
        let dangling = dangling.iter().map(|(missing, &from)| {
            Diagnostic::warning(from, format!("refers to #{missing}, which is not in the file"))
        });
        self.diagnostics.iter().cloned().chain(dangling).collect()
    }

    /// Grows as dangling references are followed.
    pub fn diagnostic_count(&self) -> usize {
        self.diagnostics.len() + self.dangling.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    #[inline]
    pub(crate) fn follow(&self, from: Entity<'_>, id: u64) -> Option<Entity<'_>> {
        self.entity(id).or_else(|| self.note_dangling(from.id(), id))
    }

    #[cold]
    fn note_dangling(&self, from: u64, missing: u64) -> Option<Entity<'_>> {
        let mut dangling = self.dangling.lock().unwrap_or_else(PoisonError::into_inner);
        dangling.entry(missing).and_modify(|first| *first = from.min(*first)).or_insert(from);
        if dangling.len() > MOST_DANGLING {
            dangling.pop_last();
        }
        None
    }

    /// Reads a draft schema's classes as their final counterparts, and says so once for each.
    fn adopt_draft_classes(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        let (mut renamed, mut notes) = (Vec::new(), BTreeMap::new());
        for entity in self.instances(Class::Unknown) {
            if let Some(class) = drafts::counterpart(entity.class_name()) {
                renamed.push((entity.record, class));
                notes.entry(entity.class_name().to_ascii_uppercase()).or_insert((entity.id(), class));
            }
        }
        for (name, (id, class)) in notes {
            diagnostics.push(Diagnostic::info(id, format!("the draft class '{name}' is read as {class}")));
        }
        for (record, class) in renamed {
            self.file.set_keyword(record, class as u16);
            self.present[class as usize] = true;
        }
    }

    /// Reports each unknown class once. Records that are laid out as products are read as elements.
    fn adopt_unknown_classes(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        let mut classes: BTreeMap<String, UnknownClass> = BTreeMap::new();
        let mut products = Vec::new();
        let placement = self.schema.position(Class::IfcProduct, Attr::ObjectPlacement).unwrap_or_default();
        for entity in self.instances(Class::Unknown).into_iter().filter(|entity| entity.draft().is_none()) {
            let placed_by = entity.values().items().nth(placement).and_then(|value| self.entity(value.reference()?));
            let is_product = placed_by.is_some_and(|placed_by| placed_by.is_a(Class::IfcObjectPlacement));
            if is_product {
                products.push(entity.record);
            }
            let first = UnknownClass { first_id: entity.id(), count: 0, is_product };
            classes.entry(entity.class_name().to_ascii_uppercase()).or_insert(first).count += 1;
        }
        for (name, UnknownClass { first_id, count, is_product }) in classes.into_iter().take(MOST_DANGLING) {
            let outcome = if is_product { "shown as plain elements" } else { "not understood" };
            let message = format!("no IFC schema has the class '{name}'; its records ({count}) are {outcome}");
            diagnostics.push(Diagnostic::warning(first_id, message));
        }
        for record in products {
            self.file.set_keyword(record, Class::IfcElement as u16);
            self.present[Class::IfcElement as usize] = true;
        }
    }
}

/// Whether a class is of those that make up nine tenths of a file, and that a load only ever reaches by reference.
fn is_bulk(schema: &Schema, class: Class) -> bool {
    use Class::*;
    [IfcGeometricRepresentationItem, IfcTopologicalRepresentationItem, IfcObjectPlacement, IfcShapeModel]
        .into_iter()
        .chain([IfcProductDefinitionShape, IfcProfileDef, IfcSimpleProperty, IfcPhysicalSimpleQuantity])
        .chain([IfcPropertySetDefinition, IfcRelDefinesByProperties])
        .any(|bulk| schema.is_a(class, bulk))
}

struct UnknownClass {
    first_id: u64,
    count: usize,
    is_product: bool,
}

fn settle(path: &Path, outcome: Result<Model, Stop>) -> Result<Option<Model>, OpenError> {
    match outcome {
        Ok(model) => Ok(Some(model)),
        Err(Stop::Cancelled) => Ok(None),
        Err(Stop::Refused(cause)) => Err(OpenError { path: path.to_owned(), cause }),
    }
}

/// The schema that the header names, or else the one that declares most of the file's classes.
fn version_of(file: &step::File, present: &[bool], diagnostics: &mut Vec<Diagnostic>) -> Result<Version, String> {
    let name = file.schema_name().filter(|name| !name.trim().is_empty());
    if let Some((name, (version, exact))) = name.as_ref().and_then(|name| Some((name, Version::nearest(name)?))) {
        if !exact {
            diagnostics.push(Diagnostic::info(None, format!("the schema {name} is read as {}", version.name())));
        }
        return Ok(version);
    }
    let classes = || Class::ALL.iter().filter(|&&class| present[class as usize]);
    let declared = |version: &Version| classes().filter(|&&class| version.schema().declares(class)).count();
    let likeliest = [Version::Ifc4x3, Version::Ifc2x3, Version::Ifc4].into_iter().max_by_key(declared);
    let Some(version) = likeliest.filter(|version| declared(version) > 0) else {
        return Err(match name {
            Some(name) => format!(
                "this is a STEP file of the schema {name}, not IFC. Export it as IFC, or open it in a CAD viewer"
            ),
            None if file.bytes().trim_ascii_start().starts_with(b"ISO-") => {
                "the file is incomplete: it ends before any IFC record".to_owned()
            }
            None => "this is not an IFC file".to_owned(),
        });
    };
    let message = format!("the header names no IFC schema; its classes suggest {}", version.name());
    diagnostics.push(Diagnostic::warning(None, message));
    Ok(version)
}

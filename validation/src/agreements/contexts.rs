//! Geometric contexts.

use wythe_ifc::{Attr as A, Class as C};

use super::representations::identifiers;
use super::{Agreement, Audit, rule, text_fault};

pub const RULES: &[Agreement] = &[
    rule("GEM051", contexts, "A project has geometric contexts, of the standard types").advice(),
    rule("GEM052", subcontexts, "Each geometric context has subcontexts, with standard identifiers")
        .since_ifc4()
        .advice(),
];

fn contexts(audit: &mut Audit) {
    for project in audit.model.instances_where(|class| matches!(class, C::IfcProject | C::IfcProjectLibrary)) {
        let contexts: Vec<_> = project.get(A::RepresentationContexts).entities().collect();
        audit.judge(Some(project), contexts.is_empty().then(|| "it has no representation context".into()));
        audit.each_of(contexts, |context| match context.is_a(C::IfcGeometricRepresentationContext) {
            true => text_fault(context, A::ContextType, &["Model", "Plan", "NotDefined"]),
            false => Some(format!("it is a context of {project}, but not a geometric one")),
        });
    }
}

fn subcontexts(audit: &mut Audit) {
    audit.each_of(audit.exactly(C::IfcGeometricRepresentationContext), |context| {
        let has_none = context.referrers(C::IfcGeometricRepresentationSubContext, A::ParentContext).next().is_none();
        has_none.then(|| "it has no subcontext, such as one for 'Body'".into())
    });
    let allowed = identifiers(audit.version());
    audit.each(C::IfcGeometricRepresentationSubContext, |context| text_fault(context, A::ContextIdentifier, &allowed));
}

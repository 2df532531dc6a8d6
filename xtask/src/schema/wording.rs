//! Puts a rule into English, and picks the values to show when it is broken.
//!
//! Negations are pushed down to the comparisons. A choice among claims of which some are denials reads as "if … then",
//! which is how the schemas write a condition. The schemas' functions have a phrase each, since their code says how and
//! not what; one that has none is named.

use super::compile::Names;
use crate::express::{Entity, Expression};

/// What a call says or stands for. `{0}` is its first argument.
const PHRASES: [(&str, &str); 26] = [
    ("ABS", "the size of {0}"),
    ("BLENGTH", "the number of bits in {0}"),
    ("HIINDEX", "the number of {0}"),
    ("SIZEOF", "the number of {0}"),
    ("TYPEOF", "the type of {0}"),
    ("NVL", "{0} (or else {1})"),
    ("-", "-{0}"),
    ("IfcConsecutiveSegments", "each of {0} starts at the point where the one before it ends"),
    ("IfcConstraintsParamBSpline", "the knots rise, and their multiplicities suit the degree and the control points"),
    ("IfcCorrectDimensions", "{1} are those of {0}"),
    (
        "IfcCorrectFillAreaStyle",
        "{0} has at most one colour, not both hatching and tiles, and nothing beside an external style",
    ),
    ("IfcCorrectLocalPlacement", "if {0} is 3D, then {1} is 3D too"),
    ("IfcCorrectObjectAssignment", "all of {1} are of the kind that {0} names"),
    ("IfcCorrectUnitAssignment", "no kind of unit comes twice in {0}"),
    ("IfcCrossProduct", "the cross product of {0} and {1}"),
    ("IfcCurveWeightsPositive", "every weight is more than 0"),
    ("IfcDotProduct", "the dot product of {0} and {1}"),
    ("IfcLoopHeadToTail", "each edge starts at the vertex where the one before it ends"),
    ("IfcPathHeadToTail", "each edge starts at the vertex where the one before it ends"),
    ("IfcShapeRepresentationTypes", "all of {1} are of the kind that {0} names"),
    ("IfcSurfaceWeightsPositive", "every weight is more than 0"),
    ("IfcTaperedSweptAreaProfiles", "{1} is derived from {0}, or is a parameterized profile of the same class"),
    ("IfcTopologyRepresentationTypes", "all of {1} are of the kind that {0} names"),
    ("IfcUniqueDefinitionNames", "no two of its property sets have the same name"),
    ("IfcValidCalendarDate", "the day is one that the month has"),
    ("IfcValidTime", "a time with seconds has minutes too"),
];

/// What a global rule says by wanting one of its variables to be false.
const FLAGS: [(&str, &str); 1] = [("IsDifferent", "all geometric contexts have the same origin, axes and precision")];

/// Each comparison, its opposite, and its words.
const COMPARISONS: [(&str, &str, &str); 8] = [
    ("=", "<>", "is"),
    ("<>", "=", "is not"),
    (":=:", ":<>:", "is"),
    (":<>:", ":=:", "is not"),
    ("<", ">=", "is less than"),
    ("<=", ">", "is at most"),
    (">", "<=", "is more than"),
    (">=", "<", "is at least"),
];

pub enum Shown<'e> {
    Value(String, &'e Expression),
    Exceptions(&'e Expression),
    /// Exceptions too, where the rule counts those that fit.
    Rest {
        all: &'e Expression,
        fitting: &'e Expression,
    },
    Namesakes(&'e Expression),
}

/// A claim, and whether it is to hold.
type Claim<'e> = (&'e Expression, bool);

pub struct Wording<'a, 'e> {
    names: &'a Names<'a>,
    entity: Option<&'a Entity>,
    /// Of the queries that are open.
    variables: Vec<&'e str>,
    shown: Vec<Shown<'e>>,
}

impl<'a, 'e> Wording<'a, 'e> {
    pub fn of(names: &'a Names<'a>, entity: Option<&'a Entity>, test: &'e Expression) -> (String, Vec<Shown<'e>>) {
        let mut wording = Self { names, entity, variables: Vec::new(), shown: Vec::new() };
        (wording.claim((test, true)), wording.shown)
    }

    fn claim(&mut self, claim: Claim<'e>) -> String {
        let (claim, holds) = without_not(claim);
        let not = if holds { "" } else { "not " };
        if let Some(subject) = claim.argument_of("EXISTS") {
            return format!("{} is {not}given", self.term(subject));
        }
        match claim {
            Expression::Binary(operator @ ("AND" | "OR"), ..) if (*operator == "AND") == holds => {
                self.clauses(&parts((claim, holds), true)).join(" and ")
            }
            Expression::Binary("AND" | "OR", ..) => self.choice(parts((claim, holds), false)),
            Expression::Binary("XOR", ..) => {
                let sides = self.clauses(&exclusive_sides(claim)).join("; ");
                format!(
                    "{}: {sides}",
                    if holds { "exactly one of these holds" } else { "both or neither of these hold" }
                )
            }
            Expression::Binary("IN", left, right) => match right.argument_of("TYPEOF") {
                Some(subject) => format!("{} is {not}{}", self.term(subject), with_article(&self.term(left))),
                None => format!("{} is {not}one of {}", self.term(left), self.term(right)),
            },
            Expression::Binary(operator, left, right) if let Some(row) = comparison(operator) => {
                self.comparison(if holds { row.0 } else { row.1 }, left, right)
            }
            Expression::Call(..) if holds => self.term(claim),
            Expression::Call(..) => format!("it is not so that {}", self.term(claim)),
            _ => format!("{} is {holds}", self.term(claim)),
        }
    }

    /// In brackets where they have parts of their own.
    fn clauses(&mut self, claims: &[Claim<'e>]) -> Vec<String> {
        let bracketed = |&claim: &Claim<'e>| match without_not(claim).0 {
            Expression::Binary("AND" | "OR" | "XOR", ..) if claims.len() > 1 => format!("({})", self.claim(claim)),
            _ => self.claim(claim),
        };
        claims.iter().map(bracketed).collect()
    }

    fn choice(&mut self, options: Vec<Claim<'e>>) -> String {
        let (mut denials, mut others): (Vec<_>, Vec<_>) = options.into_iter().partition(|&option| is_denial(option));
        if others.is_empty() {
            others.extend(denials.pop());
        }
        let conditions: Vec<_> = denials.into_iter().map(|(claim, holds)| (claim, !holds)).collect();
        let mut conditions = self.clauses(&conditions);
        let outcome = match others[..] {
            [only] => {
                let mut clauses = self.clauses(&parts(only, true));
                clauses.retain(|clause| !conditions.contains(clause));
                clauses.join(" and ")
            }
            _ => self.clauses(&others).join(" or "),
        };
        // "If Kind is OWN" says already that it is given.
        let all = conditions.clone();
        conditions.retain(|condition| {
            let start = condition.strip_suffix("given");
            !start.is_some_and(|start| all.iter().any(|other| other != condition && other.starts_with(start)))
        });
        if conditions.is_empty() { outcome } else { format!("if {}, then {outcome}", conditions.join(" and ")) }
    }

    fn comparison(&mut self, operator: &str, left: &'e Expression, right: &'e Expression) -> String {
        let is_none = matches!((operator, right), ("=" | "<=", Expression::Integer(0)) | ("<", Expression::Integer(1)));
        let is_some =
            matches!((operator, right), ("<>" | ">", Expression::Integer(0)) | (">=", Expression::Integer(1)));
        let is_one = operator == "=" && *right == Expression::Integer(1);
        let words = comparison(operator).map_or("", |row| row.2);
        if let Some((_, phrase)) =
            FLAGS.iter().find(|flag| left.is_name(flag.0) && *right == Expression::Logical(Some(false)))
        {
            return (*phrase).into();
        }
        match left.argument_of("SIZEOF") {
            Some(fitting @ Expression::Query { variable, source, condition })
                if operator == "=" && right.argument_of("SIZEOF") == Some(source) =>
            {
                if self.variables.is_empty() {
                    self.shown.push(Shown::Rest { all: source, fitting });
                }
                format!("for each of {}, {}", self.words(source), self.about(variable, (condition, true)))
            }
            Some(query @ Expression::Query { variable, source, condition }) => {
                let source = if is_none { self.words(source) } else { self.term(source) };
                let share = match words.strip_prefix("is ") {
                    _ if is_none => "each".into(),
                    _ if is_some => "at least one".into(),
                    bound => format!("{} {}", bound.unwrap_or("exactly"), self.term(right)),
                };
                if is_none && self.variables.is_empty() {
                    self.shown.push(Shown::Exceptions(query));
                }
                format!("for {share} of {source}, {}", self.about(variable, (condition, !is_none)))
            }
            Some(Expression::Binary("*", a, b))
                if let Some((subject, kinds)) = type_test(a, b).or(type_test(b, a))
                    && (is_none || is_some || is_one) =>
            {
                let kinds: Vec<_> = kinds.iter().map(|kind| self.term(kind)).collect();
                let not = if is_none { "not " } else { "" };
                format!("{} is {not}{}", self.term(subject), with_article(&kinds.join(" or ")))
            }
            Some(items) if is_none => format!("{} is empty", self.term(items)),
            Some(items) if is_some => format!("{} is not empty", self.term(items)),
            _ => format!("{} {words} {}", self.term(left), self.term(right)),
        }
    }

    fn about(&mut self, variable: &'e str, claim: Claim<'e>) -> String {
        self.variables.push(variable);
        let words = self.claim(claim);
        self.variables.pop();
        words
    }

    fn term(&mut self, value: &'e Expression) -> String {
        let words = self.words(value);
        let is_new = !self.shown.iter().any(|shown| matches!(shown, Shown::Value(name, _) if *name == words));
        if self.is_attribute(value) && !value.is_name("SELF") && is_new {
            self.shown.push(Shown::Value(words.clone(), value));
        }
        words
    }

    /// Whether it is a path from the instance that the rule is about.
    fn is_attribute(&self, value: &Expression) -> bool {
        match value {
            Expression::Name(name) if self.is_variable(name) => false,
            Expression::Name(name) => self.entity.is_some_and(|it| name == "SELF" || self.names.has_field(it, name)),
            Expression::Field(owner, _) | Expression::Group(owner, _) => self.is_attribute(owner),
            Expression::Index(owner, index) => matches!(**index, Expression::Integer(_)) && self.is_attribute(owner),
            _ => false,
        }
    }

    fn is_variable(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable.eq_ignore_ascii_case(name))
    }

    fn words(&mut self, value: &'e Expression) -> String {
        match value {
            Expression::Indeterminate => "nothing".into(),
            Expression::Logical(truth) => truth.map_or("unknown".into(), |truth| truth.to_string()),
            Expression::Integer(number) => number.to_string(),
            Expression::Real(number) => number.to_string(),
            Expression::Text(text) => {
                self.names.qualified_type(text).map_or(format!("'{text}'"), |id| self.names.type_name(id).into())
            }
            Expression::Name(name) if self.is_variable(name) => "it".into(),
            Expression::Name(name) if name == "SELF" => if self.entity.is_some() { "this" } else { "the value" }.into(),
            Expression::Name(name) => name.clone(),
            Expression::Field(owner, name) => match self.words(owner).as_str() {
                "it" => format!("its {name}"),
                owner if owner == "this" || self.names.is_enumeration(owner) => name.clone(),
                owner if owner.starts_with("the ") => format!("the {} of {owner}", name.to_lowercase()),
                owner => format!("{owner}.{name}"),
            },
            Expression::Group(owner, _) => self.words(owner),
            Expression::Index(owner, index) => match (self.words(owner), self.words(index)) {
                (owner, index) if owner == "the value" => format!("part {index}"),
                (owner, index) => format!("{owner}[{index}]"),
            },
            Expression::Call(name, arguments) => self.call(name, arguments),
            // The constructors of its supertypes say nothing.
            Expression::Binary("||", _, lowest) => self.words(lowest),
            Expression::Binary(operator, left, right) => {
                let [left, right] = [left, right].map(|side| match **side {
                    Expression::Binary(..) => format!("({})", self.term(side)),
                    _ => self.term(side),
                });
                format!("{left} {} {right}", operator.to_lowercase())
            }
            Expression::List(items) => items.iter().map(|item| self.term(item)).collect::<Vec<_>>().join(", "),
            Expression::Repeated(item, count) => format!("{} times {}", self.term(count), self.term(item)),
            Expression::Query { variable, source, condition } => {
                format!("those of {} for which {}", self.term(source), self.about(variable, (condition, true)))
            }
        }
    }

    fn call(&mut self, name: &str, arguments: &'e [Expression]) -> String {
        let known = PHRASES.iter().find(|known| known.0.eq_ignore_ascii_case(name)).map(|known| known.1);
        match arguments {
            [items] if name.starts_with("IfcUnique") && name.contains("Name") => {
                self.shown.push(Shown::Namesakes(items));
                return known.map_or_else(|| format!("no two of {} have the same name", self.words(items)), Into::into);
            }
            [list] if name == "SIZEOF" && list.is_name("SELF") => return "the number of parts".into(),
            [target, Expression::Text(role)] if name == "USEDIN" => {
                let entity = role.rsplit_once('.').and_then(|(entity, _)| self.names.qualified_type(entity));
                let entity = entity.map_or("", |id| self.names.type_name(id));
                return format!("the {entity} records that refer to {}", self.words(target));
            }
            _ => {}
        }
        let terms: Vec<_> = arguments.iter().map(|argument| self.term(argument)).collect();
        let Some(phrase) = known else { return format!("{name}({})", terms.join(", ")) };
        terms.iter().enumerate().fold(phrase.into(), |phrase, (at, term)| phrase.replace(&format!("{{{at}}}"), term))
    }
}

fn without_not((claim, holds): Claim<'_>) -> Claim<'_> {
    claim.argument_of("NOT").map_or((claim, holds), |inner| without_not((inner, !holds)))
}

/// The claims of which all, or else any, must hold.
fn parts(claim: Claim<'_>, all: bool) -> Vec<Claim<'_>> {
    match without_not(claim) {
        (Expression::Binary(operator @ ("AND" | "OR"), left, right), holds)
            if ((*operator == "AND") == holds) == all =>
        {
            [parts((left, holds), all), parts((right, holds), all)].concat()
        }
        single => vec![single],
    }
}

fn exclusive_sides(claim: &Expression) -> Vec<Claim<'_>> {
    match claim {
        Expression::Binary("XOR", left, right) => [exclusive_sides(left), exclusive_sides(right)].concat(),
        _ => vec![(claim, true)],
    }
}

fn is_denial((claim, holds): Claim) -> bool {
    let denies = match claim {
        Expression::Binary("<>" | ":<>:", ..) => true,
        Expression::Binary("=", left, right) if **right == Expression::Integer(0) => {
            left.argument_of("SIZEOF").is_some_and(|items| !matches!(items, Expression::Query { .. }))
        }
        _ => false,
    };
    denies == holds
}

fn comparison(operator: &str) -> Option<(&'static str, &'static str, &'static str)> {
    COMPARISONS.into_iter().find(|row| row.0 == operator)
}

/// The subject and the types of `TYPEOF(subject) * [types]`.
fn type_test<'e>(types: &'e Expression, kinds: &'e Expression) -> Option<(&'e Expression, &'e [Expression])> {
    let Expression::List(kinds) = kinds else { return None };
    Some((types.argument_of("TYPEOF")?, kinds))
}

fn with_article(name: &str) -> String {
    format!("{} {name}", if name.starts_with(['A', 'E', 'I', 'O', 'U']) { "an" } else { "a" })
}

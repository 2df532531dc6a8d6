//! One name for each class and attribute of any schema, so that IFC2X3, IFC4 and IFC4X3 share one path.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

macro_rules! names {
    ($kind:ident: $($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        #[allow(non_camel_case_types, reason = "these are the schemas' own names")]
        pub enum $kind { $($name),* }

        impl $kind {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn name(self) -> &'static str {
                const NAMES: &[&str] = &[$(stringify!($name)),*];
                NAMES[self as usize]
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

include!("generated/names.rs");

static BY_KEYWORD: LazyLock<FxHashMap<Box<[u8]>, Class>> = LazyLock::new(|| {
    let known = Class::ALL.iter().filter(|&&class| class != Class::Unknown);
    known.map(|&class| (class.name().to_ascii_uppercase().into_bytes().into(), class)).collect()
});

impl Class {
    /// In any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Some(Self::from_keyword(name.as_bytes())).filter(|&class| class != Self::Unknown)
    }

    #[inline]
    pub(crate) fn from_keyword(keyword: &[u8]) -> Self {
        let found = BY_KEYWORD.get(keyword).or_else(|| BY_KEYWORD.get(keyword.to_ascii_uppercase().as_slice()));
        found.copied().unwrap_or(Self::Unknown)
    }

    #[inline]
    pub(crate) fn from_number(number: u16) -> Self {
        Self::ALL.get(usize::from(number)).copied().unwrap_or(Self::Unknown)
    }
}

impl Attr {
    /// In the schema's letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.binary_search_by_key(&name, |attr| attr.name()).ok().map(|at| Self::ALL[at])
    }
}

//! Counts in words.

/// `3 clashes`, `1 clash`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

//! The functions of the WGSL library that a shader needs.

use std::sync::LazyLock;

/// The library's functions by name. Each calls only those before it.
static LIBRARY: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let named = |text: &'static str| {
        let signature = text.lines().find_map(|line| line.strip_prefix("fn "))?;
        Some((signature.split_once('(')?.0, text.trim_end()))
    };
    [
        include_str!("wgsl/library.wgsl"),
        include_str!("wgsl/voronoi.wgsl"),
        include_str!("wgsl/noise_4d.wgsl"),
    ]
    .iter()
    .flat_map(|file| file.split("\n\n"))
    .filter_map(named)
    .collect()
});

/// Returns the library functions that `body` calls, directly or not.
pub fn functions_used_by(body: &str) -> String {
    fn calls(text: &str) -> impl Iterator<Item = &str> {
        text.split('(').filter_map(|before| {
            before
                .rsplit(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
        })
    }
    let mut called: std::collections::HashSet<&str> = calls(body).collect();
    let mut used = String::new();
    for &(name, text) in LIBRARY.iter().rev() {
        if called.contains(name) {
            called.extend(calls(text));
            used.insert_str(0, &format!("{text}\n\n"));
        }
    }
    used
}

//! Finding text, whatever its ASCII case.

use std::ops::Range;

/// Returns the first match that starts at or after `from`, or else wraps round to the very first.
pub fn forwards(text: &str, query: &str, from: usize) -> Option<Range<usize>> {
    let all = matches(text, query);
    let found = all.iter().find(|span| span.start >= from);
    found.or(all.first()).cloned()
}

/// Returns the last match that starts before `from`, or else wraps round to the very last.
pub fn backwards(text: &str, query: &str, from: usize) -> Option<Range<usize>> {
    let all = matches(text, query);
    let found = all.iter().rfind(|span| span.start < from);
    found.or(all.last()).cloned()
}

fn matches(text: &str, query: &str) -> Vec<Range<usize>> {
    let (text, query) = (text.to_ascii_lowercase(), query.to_ascii_lowercase());
    let found = text.match_indices(&query);
    found.map(|(at, _)| at..at + query.len()).collect()
}

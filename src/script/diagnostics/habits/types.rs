//! The words that stand for a type in a shader.

/// Returns the zero of a type, or `None` for a word that is no type.
pub fn zero_of(kind: &str) -> Option<String> {
    let (family, size) = kind.split_at(kind.find(['2', '3', '4']).unwrap_or(kind.len()));
    Some(match (family, size) {
        ("float" | "double" | "half" | "int" | "var" | "function" | "void", "") => "0".into(),
        ("sampler" | "sampler1D" | "samplerCube", "" | "2D" | "3D") | ("f", "32") => "0".into(),
        ("uint", "") | ("uvec", "2" | "3" | "4") => format!("{kind}(0)"),
        ("bool", "") => "false".into(),
        ("vec" | "ivec" | "dvec" | "float" | "half", "2" | "3" | "4") => {
            format!("vec{size}(0)")
        }
        ("bvec", "2" | "3" | "4") => format!("vec{size}(0) != 0"),
        ("mat", "2" | "3" | "4" | "2x2" | "3x3" | "4x4") => format!("{kind}(0)"),
        _ => return None,
    })
}

pub fn is_type(word: &str) -> bool {
    zero_of(word).is_some()
}

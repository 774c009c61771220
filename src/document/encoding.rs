//! Decodes a file to text with `\n` line ends, and encodes edited text the way the file was.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EncodingError {
    #[error("this is {0}, not a scene script")]
    Binary(&'static str),
    #[error("the file is marked as {0}, but is damaged")]
    Damaged(&'static str),
    #[error(
        "the file is in Windows-1252, which has no `{0}`: delete that, or convert the file to UTF-8"
    )]
    Unwritable(char),
}

/// How a file was written, so that it can be written that way again.
#[derive(Clone, Debug)]
pub struct TextFormat {
    encoding: &'static Encoding,
    has_bom: bool,
    /// The text as it was read, with its own line ends.
    original: String,
}

impl Default for TextFormat {
    fn default() -> Self {
        Self {
            encoding: UTF_8,
            has_bom: false,
            original: String::new(),
        }
    }
}

const SIGNATURES: [(&[u8], &str); 10] = [
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"GIF8", "a GIF image"),
    (b"v/1\x01", "an EXR image"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a ZIP archive"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\x7FELF", "a program"),
    (b"\xFF\xFE\0\0", "UTF-32 text (save it as UTF-8)"),
];

/// Fails if the bytes are recognisably some other kind of file.
pub fn refuse_known_binary(bytes: &[u8]) -> Result<(), EncodingError> {
    let known = SIGNATURES
        .iter()
        .find(|(start, _)| bytes.starts_with(start));
    known.map_or(Ok(()), |(_, kind)| Err(EncodingError::Binary(kind)))
}

pub fn decode(bytes: &[u8]) -> Result<(String, TextFormat), EncodingError> {
    refuse_known_binary(bytes)?;
    let (encoding, bom_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let original =
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[bom_length..]);
    let original = match original {
        Some(text) if !text.contains('\0') => text.into_owned(),
        None if bom_length > 0 => return Err(EncodingError::Damaged(encoding.name())),
        _ => return Err(EncodingError::Binary("a binary file")),
    };
    let format = TextFormat {
        encoding,
        has_bom: bom_length > 0,
        original,
    };
    Ok((normalize_line_ends(&format.original), format))
}

pub fn normalize_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Guesses the encoding of a file that has no byte-order mark.
/// Scripts are mostly ASCII, so in UTF-16 most of every other byte is zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let mostly_zero = |first: usize| {
        let every_other = bytes.iter().skip(first).step_by(2);
        every_other.filter(|&&byte| byte == 0).count() > bytes.len() / 4
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

impl TextFormat {
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, EncodingError> {
        let bom = if self.has_bom { "\u{feff}" } else { "" };
        let text = format!("{bom}{}", self.with_line_ends(text));
        if self.encoding == UTF_16LE {
            return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let is_unmappable = |c: &char| self.encoding.encode(c.encode_utf8(&mut [0; 4])).2;
        match text.chars().filter(|c| !c.is_ascii()).find(is_unmappable) {
            Some(character) => Err(EncodingError::Unwritable(character)),
            None => Ok(self.encoding.encode(&text).0.into_owned()),
        }
    }

    /// A file may mix its line ends, so each line takes the end of the line that it came from.
    fn with_line_ends(&self, text: &str) -> String {
        let mut old: Vec<(&str, &str)> = Vec::new();
        let mut rest = self.original.as_str();
        while let Some(at) = rest.find(['\r', '\n']) {
            let end = at + if rest[at..].starts_with("\r\n") { 2 } else { 1 };
            old.push((&rest[..at], &rest[at..end]));
            rest = &rest[end..];
        }
        let mut lines: Vec<&str> = text.split('\n').collect();
        let last_line = lines.pop().unwrap_or_default();
        let mut written = String::with_capacity(text.len() + lines.len());
        let mut at = 0;
        for (index, line) in lines.iter().enumerate() {
            // While more old lines remain than new ones, an old line that differs was deleted.
            let left = lines.len() - index;
            while old.len() - at > left && old[at].0 != *line {
                at += 1;
            }
            let end = old.get(at).or(old.last()).map_or("\n", |(_, end)| end);
            // CR and then an empty line's LF would read back as one line end.
            let would_join = line.is_empty() && end == "\n" && written.ends_with('\r');
            written += line;
            written += if would_join { "\r" } else { end };
            // An inserted line uses up no old line.
            at += usize::from(at < old.len() && (old[at].0 == *line || old.len() - at >= left));
        }
        written + last_line
    }
}

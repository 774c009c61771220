//! Maps keyboards of other alphabets to the US one, so that a command is the same key on all.

/// Each pair holds what a layout types, and what the same keys type on a US keyboard.
const LAYOUTS: [(&str, &str); 8] = [
    (
        "йцукенгшщзхъфывапролджэячсмитьбю",
        "qwertyuiop[]asdfghjkl;'zxcvbnm,.",
    ),
    (
        "ЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ",
        "QWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>",
    ),
    // Ukrainian and Belarusian differ from Russian in these keys.
    ("іїєўІЇЄЎ", "s]'oS}\"O"),
    ("ςερτυθιοπασδφγηξκλζχψωβνμ", "wertyuiopasdfghjklzxcvbnm"),
    ("ΕΡΤΥΘΙΟΠΑΣΔΦΓΗΞΚΛΖΧΨΩΒΝΜ", "ERTYUIOPASDFGHJKLZXCVBNM"),
    ("קראטוןםפשדגכעיחלךזסבהנמצתץ", "ertyuiopasdfghjklzxcvbnm,."),
    (
        "ضصثقفغعهخحجدشسيبلاتنمئءؤرىةوز",
        "qwertyuiop[]asdfghjklzxcvnm,.",
    ),
    (
        "ㅂㅈㄷㄱㅅㅛㅕㅑㅐㅔㅁㄴㅇㄹㅎㅗㅓㅏㅣㅋㅌㅊㅍㅠㅜㅡㅒ",
        "qwertyuiopasdfghjklzxcvbnmO",
    ),
];

/// The full-width forms of East Asian input methods lie this far above ASCII.
const FULL_WIDTH_OFFSET: u32 = 0xfee0;

pub fn on_us_keyboard(typed: char) -> char {
    if ('！'..='～').contains(&typed) {
        return char::from_u32(u32::from(typed) - FULL_WIDTH_OFFSET).unwrap_or(typed);
    }
    let mut pairs = LAYOUTS
        .iter()
        .flat_map(|(own, us)| own.chars().zip(us.chars()));
    pairs
        .find(|(own, _)| *own == typed)
        .map_or(typed, |(_, us)| us)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_layouts_rows_line_up_with_the_us_keys() {
        assert!(
            LAYOUTS
                .iter()
                .all(|(own, us)| own.chars().count() == us.len())
        );
        assert_eq!(
            "йщЩпοםخㅐｑé"
                .chars()
                .map(on_us_keyboard)
                .collect::<String>(),
            "qoOgooooqé"
        );
    }
}

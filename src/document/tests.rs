use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::sync::mpsc::channel;
use std::time::Duration;

use super::*;

fn open(path: &Path) -> Result<Document, OpenError> {
    Document::open(Origin::File(path.into()))
}

#[test]
fn every_way_of_saving_reads_the_same_and_is_written_back_the_same_way() {
    let forms = |text: &str| -> Vec<Vec<u8>> {
        let wide =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let marked = format!("\u{feff}{text}");
        vec![
            text.into(),
            marked.clone().into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replacen('\n', "\r\n", 1).into(),
            text.chars().map(|c| c as u8).collect(),
            wide(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
        ]
    };
    let (before, after) = (
        "// café\nlet a = 1;\n\n\ta",
        "// café\nlet b = 2;\nlet a = 3;\n\n\ta",
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mon été.RHAI");
    for (old, new) in forms(before).into_iter().zip(forms(after)) {
        fs::write(&path, &old).unwrap();
        let mut document = open(&path).unwrap();
        assert_eq!(document.text, before);
        document.save(&path, after).unwrap();
        assert_eq!(fs::read(&path).unwrap(), new);
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.rhai");
    for (bytes, expected) in [
        (&b"\x89PNG\r\n"[..], "a PNG image"),
        (b"abc\0\0def\x01", "a binary file"),
        (&[b' '; (1 << 20) + 1], "1 MiB"),
    ] {
        fs::write(&path, bytes).unwrap();
        assert!(open(&path).unwrap_err().to_string().contains(expected));
    }
    assert!(
        open(folder.path())
            .unwrap_err()
            .to_string()
            .contains("folder")
    );
}

#[test]
fn saving_keeps_the_link_and_the_permissions_and_refuses_to_lose_anything() {
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (
        folder.path().join("real.rhai"),
        folder.path().join("link.rhai"),
    );
    fs::write(&real, b"1 // \xe9").unwrap();
    fs::set_permissions(&real, PermissionsExt::from_mode(0o750)).unwrap();
    symlink("real.rhai", &link).unwrap();
    let mut document = open(&link).unwrap();
    assert!(
        document
            .save(&link, "// 雲")
            .unwrap_err()
            .to_string()
            .contains("has no `雲`")
    );
    document.save(&link, "2").unwrap();
    assert!(link.is_symlink());
    assert_eq!(
        (
            fs::read(&real).unwrap(),
            real.metadata().unwrap().permissions().mode() & 0o777
        ),
        (b"2".into(), 0o750)
    );

    fs::set_permissions(&real, PermissionsExt::from_mode(0o440)).unwrap();
    assert!(
        document
            .save(&link, "3")
            .unwrap_err()
            .to_string()
            .contains("read-only")
    );
    fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    fs::write(&real, "4").unwrap();
    assert!(matches!(
        document.save(&link, "5"),
        Err(SaveError::Conflict)
    ));
    assert!(Document::create(&real, "6").is_err());
    assert_eq!(
        (
            fs::read(&real).unwrap(),
            fs::read_dir(folder.path()).unwrap().count()
        ),
        (b"4".into(), 2)
    );
}

#[test]
fn every_way_of_saving_is_noticed_with_events_and_without() {
    for with_events in [true, false] {
        let folder = tempfile::tempdir().unwrap();
        let (path, other) = (folder.path().join("a.rhai"), folder.path().join("a.tmp"));
        fs::write(&path, "0").unwrap();
        let (sender, changes) = channel();
        let watcher = Watcher::start(with_events, move |path| {
            sender.send(fs::read_to_string(path).ok()).unwrap()
        });
        watcher.watch(vec![(path.clone(), Version::Contents(Ok(b"0".into())))]);
        let saves: [&dyn Fn(&str); 4] = [
            &|text| {
                fs::write(&other, text)
                    .and_then(|()| fs::rename(&other, &path))
                    .unwrap()
            },
            &|text| {
                fs::write(&path, "")
                    .and_then(|()| fs::write(&path, text))
                    .unwrap()
            },
            &|text| {
                fs::rename(&path, &other)
                    .and_then(|()| fs::write(&path, text))
                    .unwrap()
            },
            &|text| {
                fs::remove_file(&path)
                    .and_then(|()| fs::write(&path, text))
                    .unwrap()
            },
        ];
        for (save, text) in saves.iter().zip(["1", "2", "3", "4"]) {
            save(text);
            assert_eq!(
                changes
                    .recv_timeout(Duration::from_secs(20))
                    .unwrap()
                    .as_deref(),
                Some(text)
            );
        }
    }
}

//! Files as people really have them, damaged ones, and the cache.

use std::fs;
use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use image::{DynamicImage, ImageBuffer, ImageFormat, Luma, LumaA};
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use super::formats::decode;
use super::*;
use crate::document::Imports;
use crate::picture::Size;

/// Writes a 16-bit PNG of one, three or four channels. The top row comes first.
pub fn write_png(path: impl AsRef<Path>, width: u32, channels: usize, values: &[f32]) {
    let samples: Vec<u16> = values
        .iter()
        .map(|it| (it * 65_535.0).round() as u16)
        .collect();
    let height = (values.len() / channels) as u32 / width;
    let image = match channels {
        1 => ImageBuffer::from_vec(width, height, samples).map(DynamicImage::ImageLuma16),
        3 => ImageBuffer::from_vec(width, height, samples).map(DynamicImage::ImageRgb16),
        _ => ImageBuffer::from_vec(width, height, samples).map(DynamicImage::ImageRgba16),
    };
    image
        .unwrap()
        .save_with_format(path, ImageFormat::Png)
        .unwrap();
}

fn read(bytes: &[u8]) -> Result<Bitmap, ImageError> {
    decode(&mut Cursor::new(bytes), None)
}

fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn pinned() -> Vec<(String, Vec<u8>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/pinned/images");
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let images = paths.filter(|path| is_image_name(path));
    let all: Vec<_> = images
        .map(|it| (it.display().to_string(), fs::read(it).unwrap()))
        .collect();
    assert_eq!(all.len(), 11);
    all
}

fn pinned_file(name: &str) -> Vec<u8> {
    pinned()
        .into_iter()
        .find(|it| it.0.ends_with(name))
        .unwrap()
        .1
}

#[test]
fn every_form_of_one_picture_gives_that_picture() {
    let blocks = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0; 3]];
    for (name, bytes) in pinned() {
        let texels = read(&bytes).unwrap().texels;
        assert_eq!(texels.size, Size::new(32, 16), "{name}");
        for index in 0..32 * 16 {
            let expected: [f32; 3] = blocks[2 * (index / 256) + index % 32 / 16];
            let is_near = |it: usize| (texels.planes[it][index] - expected[it]).abs() < 0.02;
            assert!((0..3).all(is_near), "{name}, pixel {index}");
        }
    }
}

#[test]
fn sixteen_bits_are_kept_and_grey_with_alpha_has_four_channels() {
    let grey = ImageBuffer::from_fn(2, 1, |x, _| Luma([40_000 + x as u16]));
    for format in [ImageFormat::Png, ImageFormat::Tiff] {
        let texels = read(&encoded(grey.clone(), format)).unwrap().texels;
        assert_eq!(texels.planes, [[40_000.0 / 65_535.0, 40_001.0 / 65_535.0]]);
    }
    let with_alpha = ImageBuffer::from_pixel(1, 1, LumaA([51u8, 102]));
    let texels = read(&encoded(with_alpha, ImageFormat::Png)).unwrap().texels;
    assert_eq!(texels.planes, [[0.2], [0.2], [0.2], [0.4]]);
}

#[test]
fn an_elevation_model_keeps_its_metres_and_its_gaps_get_the_lowest_height() {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<colortype::GrayI16>(3, 1).unwrap();
    image
        .encoder()
        .write_tag(Tag::GdalNodata, "-32768")
        .unwrap();
    image.write_data(&[2400, -32_768, -12]).unwrap();
    assert_eq!(
        read(file.get_ref()).unwrap().texels.planes,
        [[2400.0, -12.0, -12.0]]
    );

    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    encoder
        .write_image::<colortype::Gray32Float>(2, 1, &[0.1, -1e30])
        .unwrap();
    assert_eq!(read(file.get_ref()).unwrap().texels.planes, [[0.1, -1e30]]);
}

#[test]
fn a_file_that_is_cut_short_is_refused_unless_it_has_all_its_pixels() {
    for (name, bytes) in pinned() {
        let whole = read(&bytes).unwrap().texels;
        for len in (0..bytes.len()).step_by(7) {
            let cut = read(&bytes[..len]).map(|it| it.texels);
            assert!(cut.ok().is_none_or(|it| it == whole), "{name}, at {len}");
        }
    }
}

#[test]
fn damaged_bytes_give_an_image_or_an_error() {
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for (_, bytes) in pinned() {
        for _ in 0..40 {
            let mut damaged = bytes.clone();
            damaged[random.usize(..bytes.len().min(300))] ^= 1 << random.u8(..3);
            refused += usize::from(read(&damaged).is_err());
        }
    }
    assert!((50..400).contains(&refused), "{refused}");
}

#[test]
fn a_header_that_claims_too_much_is_refused_by_its_size() {
    let png = |width, height, color| {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(color);
        encoder
            .write_header()
            .unwrap()
            .write_chunk(png::chunk::IDAT, &[0; 9])
            .unwrap();
        bytes
    };
    let jpeg = |side: u16| {
        let mut bytes = pinned_file("progressive.jpg");
        let frame = bytes.windows(2).position(|it| it == [0xff, 0xc2]).unwrap();
        bytes[frame + 5..][..4].copy_from_slice([side.to_be_bytes(); 2].as_flattened());
        bytes
    };
    let mut gif = pinned_file("animated.gif");
    gif[6..10].fill(0xff);
    let npy = b"\x93NUMPY\x01\x00\x40\x00{'descr': '<f4', 'fortran_order': False, 'shape': (99999, 7), } ";
    for (bytes, expected) in [
        (
            png(16_385, 1, png::ColorType::Grayscale),
            ImageError::TooWide(16_385, 1),
        ),
        (
            png(16_384, 16_384, png::ColorType::Rgb),
            ImageError::TooLarge(16_384, 16_384, 3072),
        ),
        (
            png(1 << 30, 1 << 30, png::ColorType::Rgba),
            ImageError::TooLargeToDecode,
        ),
        (jpeg(65_000), ImageError::TooWide(65_000, 65_000)),
        (jpeg(4000), ImageError::Truncated),
        (gif, ImageError::TooWide(65_535, 65_535)),
        (npy.into(), ImageError::TooWide(7, 99_999)),
    ] {
        assert_eq!(read(&bytes).unwrap_err(), expected);
    }
}

#[test]
fn what_is_no_image_is_refused_without_being_quoted() {
    for (bytes, expected) in [
        (&b""[..], "the file is empty"),
        (b"root:x:0:0:secret", "this is not a PNG, JPEG"),
        (b"BMsecret", "in the format BMP"),
        (b"\0\0\0\x18ftypheicsecret", "in the format HEIC"),
    ] {
        let message = read(bytes).unwrap_err().to_string();
        assert!(
            message.contains(expected) && !message.contains("secret"),
            "{message}"
        );
    }
}

#[test]
fn a_headerless_map_gets_the_width_at_which_it_is_smooth() {
    let folder = tempfile::tempdir().unwrap();
    let open = |name: &str, width| {
        ImageCache::default().file(&folder.path().join(name), width, &mut Imports::default())
    };
    // Each of these has as many samples as a square.
    for (width, height) in [(64, 36), (36, 64), (48, 48)] {
        let heights = crate::script::tests::draw("fbm(pos * 3)", (width, height)).concat();
        let sample = |height: &f32| ((height * 65_535.0) as u16).to_le_bytes();
        let bytes: Vec<u8> = heights.iter().flat_map(sample).collect();
        fs::write(folder.path().join("a.r16"), bytes).unwrap();
        let guessed = open("a.r16", None).unwrap();
        assert_eq!(guessed.texels.size, Size::new(width, height));
        assert_eq!(guessed.caveat.is_some(), width != height);
    }
    let told = open("a.r16", Some(24)).unwrap();
    assert_eq!((told.texels.size, told.caveat), (Size::new(24, 96), None));
    let (samples, width) = (2304, 7);
    assert_eq!(
        open("a.r16", Some(7)).unwrap_err(),
        ImageError::WrongWidth { samples, width }
    );

    fs::write(folder.path().join("secret"), "password").unwrap();
    std::os::unix::fs::symlink("secret", folder.path().join("link.r16")).unwrap();
    assert_eq!(open("link.r16", None).unwrap_err(), ImageError::Unknown);
}

#[test]
fn a_file_is_decoded_again_only_once_it_has_changed() {
    let (folder, cache) = (tempfile::tempdir().unwrap(), ImageCache::default());
    let open = |name: &str| {
        let bitmap = cache.file(&folder.path().join(name), None, &mut Imports::default());
        bitmap.unwrap().texels
    };
    write_png(folder.path().join("a.png"), 1, 1, &[0.0]);
    // Nothing else holds the image, as when every run ends in an error.
    let first = Arc::downgrade(&open("a.png"));
    assert!(Arc::ptr_eq(&open("./a.png"), &first.upgrade().unwrap()));
    write_png(folder.path().join("a.png"), 2, 1, &[1.0, 1.0]);
    assert_eq!(open("a.png").planes, [[1.0, 1.0]]);
    assert!(first.upgrade().is_none());
}

fn generated(name: &str) -> Bitmap {
    ImageCache::default()
        .generated(Generated::for_file(name).unwrap())
        .unwrap()
}

#[test]
fn the_large_noise_repeats_its_red_in_its_green_and_its_blue_in_its_alpha() {
    let planes = &generated("f735bee5b64e.png").texels.planes;
    for index in 0..256 * 256 {
        let moved = (index / 256 + 17) % 256 * 256 + (index + 37) % 256;
        assert_eq!(
            [planes[1][moved], planes[3][moved]],
            [planes[0][index], planes[2][index]]
        );
    }
    assert_ne!(planes[0], planes[2]);
}

#[test]
fn each_noise_is_even_and_only_the_ordered_ones_lack_broad_patches() {
    for (name, side, channels, is_white) in [
        ("f735bee5b64e", 256, 4, true),
        ("0c7bf5fe9462", 256, 1, true),
        ("3083c722c0c7", 64, 4, true),
        ("0a40562379b6", 64, 1, true),
        ("27012b4eadd0", 32, 1, true),
        ("aea6b99da1d5", 32, 4, true),
        ("85a6d68622b3", 8, 1, false),
        ("cb49c003b454", 1024, 4, false),
    ] {
        let texels = generated(name).texels;
        assert_eq!((texels.size.width, texels.planes.len()), (side, channels));
        for channel in 0..channels {
            let [(mean, deviation), (_, of_blocks)] = [0, 2].map(|it| {
                crate::script::tests::mean_and_deviation(&texels.level(it).planes[channel])
            });
            assert!(
                (mean - 0.5).abs() < 0.02 && (deviation - 0.289).abs() < 0.01,
                "{name}"
            );
            // The mean of 16 unrelated values has a quarter of their deviation.
            let expected = if is_white { 0.22..0.28 } else { 0.0..0.15 };
            assert!(
                expected.contains(&(of_blocks / deviation)),
                "{name}: {of_blocks}"
            );
        }
    }
}

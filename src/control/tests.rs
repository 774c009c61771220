use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use rosc::{OscBundle, OscMessage, OscPacket, OscType, encoder};

use super::lines::Lines;
use super::mailbox::Mailbox;
use super::osc::receive;
use super::sink::Sink;
use super::{ControlEvent, OscAddress};
use crate::scene::{NumberRange, Param, ParamKind, ParamValue};

struct Rig {
    sink: Sink,
    lines: Lines,
    mailbox: Arc<Mailbox>,
    events: Receiver<ControlEvent>,
}

impl Rig {
    fn new() -> Self {
        let number = |name, whole| {
            let range = NumberRange::between(0.0, 9.0, None, whole);
            Param::new(name, ParamKind::Number(range), ParamValue::Number(1.0))
        };
        let choices = ParamKind::Choice(vec!["sky".into(), "deep sea".into()]);
        let (sender, events) = channel();
        let mailbox = Arc::new(Mailbox::new(move |event| _ = sender.send(event)));
        mailbox.set_params(&[
            Param::built_in("gain").unwrap(),
            number("rings", true),
            number("rings wide", false),
            number("tint.x", false),
            number("tint.y", false),
            Param::new("lit", ParamKind::Switch, ParamValue::Switch(false)),
            Param::new("look", choices, ParamValue::Choice("sky".into())),
        ]);
        Self {
            sink: Sink::new("--in", mailbox.clone()),
            lines: Lines::default(),
            mailbox,
            events,
        }
    }

    fn feed(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.lines.feed(text.as_ref(), &mut self.sink);
        self
    }

    fn send(&mut self, packet: &[u8]) -> &mut Self {
        receive(packet, &mut self.sink);
        self
    }

    fn values(&self) -> String {
        let values = self.mailbox.take_values().into_iter();
        Vec::from_iter(values.map(|(name, value)| format!("{name}={value}"))).join(";")
    }

    fn log(&self) -> Vec<String> {
        let line = |event| match event {
            ControlEvent::Log(line) => Some(line),
            ControlEvent::Values => None,
        };
        self.events.try_iter().filter_map(line).collect()
    }
}

fn message(address: &str, args: Vec<OscType>) -> OscPacket {
    let addr = address.into();
    OscPacket::Message(OscMessage { addr, args })
}

fn bundle(content: Vec<OscPacket>) -> OscPacket {
    let timetag = (u32::MAX, 0).into();
    OscPacket::Bundle(OscBundle { timetag, content })
}

fn encoded(packet: OscPacket) -> Vec<u8> {
    encoder::encode(&packet).unwrap()
}

#[test]
fn a_line_sets_a_parameter_within_its_range() {
    for (line, expected) in [
        ("gain 0.6", "gain=0.6"),
        ("gain=0.6", "gain=0.6"),
        ("gain,0.6", "gain=0.6"),
        ("\u{feff} gain =\t6e-1;\r", "gain=0.6"),
        ("gain 7", "gain=1"),
        ("gain -0", "gain=0"),
        ("rings 2.6", "rings=3"),
        ("rings wide 2.6", "rings wide=2.6"),
        ("tint,2,30", "tint.x=2;tint.y=9"),
        ("tint.y 2", "tint.y=2"),
        ("lit on", "lit=true"),
        ("lit 0.2", "lit=false"),
        ("look deep sea", "look=deep sea"),
        ("look=\"deep sea\"", "look=deep sea"),
        ("look 0.7", "look=deep sea"),
        ("# gain 1", ""),
    ] {
        let mut rig = Rig::new();
        assert_eq!(rig.feed(line).feed("\n\n").values(), expected);
        assert_eq!(rig.log(), [""; 0], "{line}");
    }
}

#[test]
fn a_bad_line_is_logged_once_and_leaves_the_good_value_before_it() {
    for (line, expected) in [
        ("gain NaN", "`gain` takes a finite number, and not `NaN`"),
        (
            "gain 1e999",
            "`gain` takes a finite number, and not `1e999`",
        ),
        (
            "gain 0.1 0.2",
            "`gain` takes a finite number, and not `0.1 0.2`",
        ),
        (
            "gain",
            "`gain` takes a finite number, and has come with no value",
        ),
        (
            "gian 1",
            "the scene has no parameter `gian` (did you mean `gain`?)",
        ),
        ("time 1", "the scene has no parameter `time`"),
        ("look 2", "`look` takes one of sky, deep sea, and not `2`"),
        ("lit nan", "`lit` takes true or false, and not `nan`"),
        ("tint 1", "`tint` takes 2 values, and not `1`"),
        (
            "tint 1 nan",
            "`tint` takes a finite number, and not `1 nan`",
        ),
    ] {
        let mut rig = Rig::new();
        assert_eq!(
            rig.feed(format!("gain 0.3\n{line}\n{line}\n")).values(),
            "gain=0.3"
        );
        assert_eq!(rig.log(), [format!("--in: {expected}")]);
    }
}

#[test]
fn a_line_of_4_kib_counts_and_a_longer_one_does_not_however_it_is_cut() {
    for piece in [1, 7, 4096, 10_000] {
        let mut rig = Rig::new();
        let text = format!(
            "{:<4096}\n{:<4097}\n{:>9000}\nlit 1\n",
            "gain 0.1", "gain 0.2", "rings 2"
        );
        text.as_bytes()
            .chunks(piece)
            .for_each(|bytes| _ = rig.feed(bytes));
        assert_eq!(rig.values(), "gain=0.1;lit=true");
        assert_eq!(rig.log(), ["--in: a line of more than 4 KiB was dropped"]);
    }
}

#[test]
fn half_a_line_from_a_writer_that_died_is_not_used_or_joined_to_the_next() {
    let mut rig = Rig::new();
    rig.feed("gain 0.");
    rig.lines.end_stream(&mut rig.sink);
    assert_eq!(rig.feed("rings 4\n").values(), "rings=4");
    assert!(rig.log()[0].contains("no line break"));
}

#[test]
fn a_flood_wakes_the_view_once_and_junk_fills_only_a_part_of_the_log() {
    let mut rig = Rig::new();
    (0..=1000).for_each(|step| _ = rig.feed(format!("gain {}\n", f64::from(step) / 2000.0)));
    assert_eq!(
        Vec::from_iter(rig.events.try_iter()),
        [ControlEvent::Values]
    );
    (0..1000).for_each(|step| _ = rig.feed(format!("junk{step} 1\n")));
    assert_eq!(rig.feed("gain high\n").values(), "gain=0.5");
    let log = rig.log();
    assert!(log.len() == 21 && log[19].contains("no more") && log[20].contains("high"));
}

#[test]
fn osc_carries_numbers_booleans_strings_and_bundles() {
    use OscType::*;
    let inner = bundle(vec![
        message("/gain", vec![Float(0.2)]),
        message("/lit", vec![Int(1)]),
    ]);
    for (packet, expected) in [
        (message("/gain", vec![Float(0.6)]), "gain=0.6"),
        (message("/gain", vec![Double(1e300)]), "gain=1"),
        (message("/gain", vec![Bool(false)]), "gain=0"),
        (message("/gain", vec![String("0.25".into())]), "gain=0.25"),
        (message("/rings", vec![Long(4)]), "rings=4"),
        (message("/lit", vec![Bool(true)]), "lit=true"),
        (message("/look", vec![Float(1.0)]), "look=deep sea"),
        (
            message("/tint", vec![Int(2), Float(0.5)]),
            "tint.x=2;tint.y=0.5",
        ),
        (
            bundle(vec![inner, message("/gain", vec![Float(0.3)])]),
            "gain=0.3;lit=true",
        ),
        (message("/gain", vec![Float(f32::NAN)]), ""),
        (message("/gain", vec![Blob(vec![1])]), ""),
        (message("/gain", vec![]), ""),
    ] {
        let mut rig = Rig::new();
        assert_eq!(rig.send(&encoded(packet)).values(), expected);
        assert_eq!(rig.log().len(), usize::from(expected.is_empty()));
    }
}

#[test]
fn a_damaged_bundle_sets_nothing_and_no_packet_sets_a_value_out_of_range() {
    let gain = || message("/gain", vec![OscType::Float(0.25)]);
    let (whole, mut rig) = (encoded(bundle(vec![gain(), gain()])), Rig::new());
    assert_eq!(rig.send(&whole[..whole.len() - 1]).values(), "");
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let mut bytes = whole[..random.usize(1..=whole.len())].to_vec();
        let index = random.usize(..bytes.len());
        bytes[index] = random.u8(..);
        for value in rig.send(&bytes).mailbox.take_values().into_values() {
            assert!(matches!(value, ParamValue::Number(0.0..=1.0)));
        }
    }
}

#[test]
fn a_bare_port_is_on_loopback() {
    assert_eq!("9000".parse(), Ok(OscAddress::Loopback(9000)));
    assert_eq!(
        "0.0.0.0:9000".parse(),
        Ok(OscAddress::Given(([0; 4], 9000).into()))
    );
    for text in ["0", "65536", "", "127.0.0.1", "127.0.0.1:0"] {
        assert!(text.parse::<OscAddress>().is_err(), "{text}");
    }
}

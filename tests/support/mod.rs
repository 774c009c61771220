//! Runs a program in a pseudo-terminal, behind a simulated link, and reads its screen.
//! The tests and the benchmarks share it.
#![allow(dead_code, reason = "each user needs a different part")]

pub mod graphics;

use std::collections::VecDeque;
use std::fs;
use std::os::fd::BorrowedFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};

use graphics::{Graphics, decode_png};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_fbmtui");
/// What sshd takes before it pushes back.
const WINDOW: usize = 1 << 20;
const PATIENCE: Duration = Duration::from_secs(30);
const FRAME_END: &[u8] = b"\x1b[?2026l";

pub type Rgb = [u8; 3];

pub fn median(times: impl Iterator<Item = Duration>) -> Duration {
    let mut times: Vec<Duration> = times.collect();
    times.sort();
    times[times.len() / 2]
}

/// Peak signal-to-noise ratio, in decibels.
pub fn psnr(seen: &[Rgb], exact: &[Rgb]) -> f64 {
    assert_eq!(seen.len(), exact.len());
    let levels = seen.as_flattened().iter().zip(exact.as_flattened());
    let error: f64 = levels.map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * 3.0 * seen.len() as f64 / error).log10()
}

/// A folder to work in, which is also the program's home.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let desk = Self::new();
        desk.write(name, content);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into()
    }

    /// The files in one of its folders, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder))
            .into_iter()
            .flatten()
            .flatten();
        let mut names: Vec<String> = entries
            .filter(|entry| entry.path().is_file())
            .map(|entry| entry.file_name().display().to_string())
            .collect();
        names.sort();
        names
    }

    fn environment(&self) -> Vec<(String, String)> {
        // A benchmark can be run on another build, to compare with.
        let own_folder = || Path::new(PROGRAM).parent().unwrap().display().to_string();
        let folder = std::env::var("FBMTUI_BIN").unwrap_or_else(|_| own_folder());
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        let own = [
            ("PATH", &path[..]),
            ("HOME", self.0.path().to_str().unwrap()),
            ("TERM", "xterm-256color"),
            ("COLORTERM", "truecolor"),
            ("LANG", "C.UTF-8"),
        ];
        let drivers = std::env::vars().filter(|(name, _)| {
            ["WGPU_", "VK_", "LD_"]
                .iter()
                .any(|start| name.starts_with(start))
        });
        own.map(|(name, value)| (name.into(), value.into()))
            .into_iter()
            .chain(drivers)
            .collect()
    }

    /// A shell command, with `fbmtui` on its path.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .current_dir(self.0.path())
            .env_clear()
            .envs(self.environment());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8_lossy(&output.stdout).into()
    }

    /// An 8-bit PNG's pixels.
    pub fn pixels(&self, name: &str) -> Vec<Rgb> {
        decode_png(&fs::read(self.path(name)).unwrap()).1
    }

    /// Runs a shell command in a terminal, as the terminal's own process.
    pub fn open(&self, line: &str, (cols, rows): (u16, u16)) -> Session {
        let pty = native_pty_system()
            .openpty(PtySize {
                rows,
                cols,
                ..PtySize::default()
            })
            .unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", &format!("exec {line}")]);
        command.cwd(self.0.path());
        command.env_clear();
        self.environment()
            .iter()
            .for_each(|(name, value)| command.env(name, value));
        let started = Instant::now();
        let mut session = Session {
            child: pty.slave.spawn_command(command).unwrap(),
            master: Some(pty.master),
            emulator: vt100::Parser::default(),
            graphics: Graphics::default(),
            mbit: f64::INFINITY,
            round_trip: Duration::ZERO,
            answers: true,
            is_stalled: false,
            is_drained: false,
            down: VecDeque::new(),
            up: VecDeque::new(),
            clear_at: started,
            received: Vec::new(),
            frames: Vec::new(),
            started,
        };
        // Not the terminal's too: the program may already have set that.
        session.resize_emulator((cols, rows));
        session
    }
}

struct Packet {
    sent: Instant,
    due: Instant,
    bytes: Vec<u8>,
}

pub struct Session {
    child: Box<dyn Child + Send + Sync>,
    master: Option<Box<dyn MasterPty + Send>>,
    emulator: vt100::Parser,
    pub graphics: Graphics,
    pub mbit: f64,
    pub round_trip: Duration,
    /// Whether the terminal answers device-attribute queries.
    pub answers: bool,
    /// Whether the program's output is left unread.
    pub is_stalled: bool,
    is_drained: bool,
    down: VecDeque<Packet>,
    up: VecDeque<(Instant, Vec<u8>)>,
    clear_at: Instant,
    pub received: Vec<u8>,
    /// When each frame received so far left the program.
    pub frames: Vec<Instant>,
    pub started: Instant,
}

impl Session {
    pub fn screen(&self) -> &vt100::Screen {
        self.emulator.screen()
    }

    pub fn text(&self) -> String {
        self.screen().contents()
    }

    /// The words on the screen, each run of spaces and block glyphs as one space.
    pub fn words(&self) -> String {
        self.text()
            .split([' ', '\n', '▀', '▄'])
            .filter(|word| !word.is_empty())
            .collect::<Vec<&str>>()
            .join(" ")
    }

    /// The pixels of the top left cells, row by row; `None` if any is not a picture cell.
    pub fn pixels(&self, (columns, rows): (u16, u16)) -> Option<Vec<Rgb>> {
        let pixel = |x: u16, y: u16| {
            let cell = self.screen().cell(y / 2, x)?;
            match (cell.contents(), y % 2, cell.fgcolor(), cell.bgcolor()) {
                ("▀", 0, vt100::Color::Rgb(r, g, b), _)
                | ("▄", 1, vt100::Color::Rgb(r, g, b), _) => Some([r, g, b]),
                ("▀", 1, _, vt100::Color::Rgb(r, g, b))
                | ("▄", 0, _, vt100::Color::Rgb(r, g, b))
                | (" ", _, _, vt100::Color::Rgb(r, g, b)) => Some([r, g, b]),
                _ => None,
            }
        };
        (0..2 * rows)
            .flat_map(|y| (0..columns).map(move |x| (x, y)))
            .map(|(x, y)| pixel(x, y))
            .collect()
    }

    /// The real pixels of the top left cells, row by row; `None` if any is missing.
    pub fn real_pixels(&self, (columns, rows): (u16, u16)) -> Option<Vec<Rgb>> {
        self.graphics
            .window(self.screen(), (columns.into(), rows.into()))
            .into_iter()
            .collect()
    }

    pub fn press(&mut self, keys: &str) {
        self.up
            .push_back((Instant::now() + self.round_trip / 2, keys.into()));
    }

    fn resize_emulator(&mut self, (cols, rows): (u16, u16)) {
        self.emulator.screen_mut().set_size(
            rows.max(2).try_into().unwrap(),
            cols.max(2).try_into().unwrap(),
        );
    }

    pub fn resize(&mut self, (cols, rows): (u16, u16)) {
        self.resize_emulator((cols, rows));
        self.master
            .as_ref()
            .unwrap()
            .resize(PtySize {
                rows,
                cols,
                ..PtySize::default()
            })
            .unwrap();
    }

    pub fn hang_up(&mut self) {
        self.master = None;
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_raw(self.pid() as i32).unwrap(), signal).unwrap();
    }

    /// Carries bytes until `holds`, and returns how long that took.
    #[track_caller]
    pub fn until(&mut self, mut holds: impl FnMut(&mut Self) -> bool) -> Duration {
        let started = Instant::now();
        while !holds(self) {
            assert!(
                started.elapsed() < PATIENCE,
                "gave up waiting; the screen is:\n{}",
                self.text()
            );
            self.carry();
        }
        started.elapsed()
    }

    #[track_caller]
    pub fn shows(&mut self, words: &str) -> Duration {
        let mut seen = usize::MAX;
        self.until(|session| {
            std::mem::replace(&mut seen, session.received.len()) != seen
                && session.words().contains(words)
        })
    }

    #[track_caller]
    pub fn clears(&mut self, words: &str) {
        self.until(|session| !session.words().contains(words));
    }

    /// Presses keys once a question takes them.
    #[track_caller]
    pub fn answer(&mut self, keys: &str) {
        self.shows("press a key");
        self.press(keys);
    }

    /// Waits until the picture's corner is this grey.
    #[track_caller]
    pub fn shows_grey(&mut self, level: u8) -> Duration {
        self.until(|session| {
            session
                .pixels((2, 1))
                .is_some_and(|pixels| pixels == [[level; 3]; 4])
        })
    }

    /// For measuring. A test waits for a condition instead.
    pub fn carry_for(&mut self, time: Duration) {
        let started = Instant::now();
        self.until(|_| started.elapsed() >= time);
    }

    /// From the first to the last of the frames that arrive in `time`.
    pub fn frame_rate(&mut self, time: Duration) -> f64 {
        let before = self.frames.len();
        self.carry_for(time);
        match self.frames[before..] {
            [first, .., last] => {
                (self.frames.len() - before - 1) as f64 / (last - first).as_secs_f64()
            }
            _ => 0.0,
        }
    }

    /// Whether no frame has arrived only in part.
    pub fn is_between_frames(&self) -> bool {
        let mut brackets = self
            .received
            .windows(FRAME_END.len())
            .rev()
            .filter(|bytes| bytes.starts_with(b"\x1b[?2026"));
        brackets.next().is_none_or(|bracket| bracket == FRAME_END)
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// Waits for the program to end and its last output to arrive.
    #[track_caller]
    pub fn exit_code(&mut self) -> u32 {
        self.until(Self::has_ended);
        self.until(|session| {
            session.master.is_none()
                || session.is_stalled
                || session.is_drained && session.down.is_empty()
        });
        self.child.wait().unwrap().exit_code()
    }

    #[track_caller]
    pub fn assert_restored(&self) {
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        let modes = rustix::termios::tcgetattr(self.descriptor().unwrap())
            .unwrap()
            .local_modes;
        assert!(
            modes.contains(rustix::termios::LocalModes::ICANON | rustix::termios::LocalModes::ECHO)
        );
    }

    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        // SAFETY: the descriptor stays open for as long as `master`, which the result borrows.
        self.master
            .as_ref()?
            .as_raw_fd()
            .map(|raw| unsafe { BorrowedFd::borrow_raw(raw) })
    }

    /// One step of the link. It stops after a frame, so that a caller sees each one whole.
    fn carry(&mut self) {
        let is_due = self
            .down
            .front()
            .is_some_and(|packet| packet.due <= Instant::now());
        let wait = Duration::from_micros(if is_due { 0 } else { 500 });
        let has_room = self
            .down
            .iter()
            .map(|packet| packet.bytes.len())
            .sum::<usize>()
            < WINDOW;
        match self
            .descriptor()
            .filter(|_| has_room && !self.is_stalled && !self.is_drained)
        {
            Some(fd)
                if poll(
                    &mut [PollFd::new(&fd, PollFlags::IN)],
                    Timespec::try_from(wait).ok().as_ref(),
                ) == Ok(1) =>
            {
                let mut bytes = [0; 4096];
                let len = rustix::io::read(fd, &mut bytes).unwrap_or(0);
                self.is_drained = len == 0;
                let sent = Instant::now();
                for bytes in bytes[..len]
                    .split_inclusive(|&byte| byte == b'l')
                    .flat_map(|piece| piece.chunks(1400))
                {
                    self.clear_at = self.clear_at.max(sent)
                        + Duration::from_secs_f64(bytes.len() as f64 * 8e-6 / self.mbit);
                    self.down.push_back(Packet {
                        sent,
                        due: self.clear_at + self.round_trip / 2,
                        bytes: bytes.into(),
                    });
                }
            }
            Some(_) => {}
            None => std::thread::sleep(wait),
        }
        while let Some(packet) = self
            .down
            .pop_front_if(|packet| packet.due <= Instant::now())
        {
            self.received.extend(&packet.bytes);
            let answers = self.graphics.process(&packet.bytes, &mut self.emulator);
            if self.answers && !answers.is_empty() {
                self.press(&answers);
            }
            if self.received.ends_with(FRAME_END) {
                self.frames.push(packet.sent);
                break;
            }
        }
        while let Some((_, keys)) = self.up.pop_front_if(|(due, _)| *due <= Instant::now()) {
            self.descriptor().map(|fd| rustix::io::write(fd, &keys));
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.signal(Signal::KILL);
            self.child.wait().ok();
        }
    }
}

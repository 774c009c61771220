//! Paces frames by the terminal's own replies.
//!
//! A ping follows each frame. The shortest round trip is the link's delay. The time that a frame's
//! reply takes beyond that, and beyond the reply before it, is the time that its bytes took. From
//! those the pacer works out how much is still queued, and gives each frame the bytes that keep
//! that queue short. The methods are told the time, so that tests can simulate it.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Bytes a second.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rate(pub f64);

/// A link that cannot be measured gets 1 Mbit/s.
pub const FALLBACK_RATE: Rate = Rate(125_000.0);
/// Until the first reply is overdue, a link gets 256 kbit/s after a first frame of a fixed size.
const STARTUP_RATE: Rate = Rate(32_000.0);
const STARTUP_TIME: Duration = Duration::from_millis(400);
const FIRST_FRAME_BYTES: f64 = 16_000.0;
const MIN_RATE: Rate = Rate(2_000.0);
/// With this many bytes a second for each cell, the full frame rate is worth having.
const FULL_RATE_PER_CELL: f64 = 40.0;
/// Real pixels cannot be sent in part, so they wait until this share of a frame fits.
const MIN_FRAME_SHARE: f64 = 0.9;
/// The round trip is probed on an empty link this often, and a sample of it counts for this long.
const PROBE_INTERVAL: Duration = Duration::from_secs(5);
const SAMPLE_LIFETIME: Duration = Duration::from_secs(12);
/// After this long without a frame, a small one goes anyway, in case replies were lost.
const KEEPALIVE: Duration = Duration::from_secs(2);

const FULL_FPS: f64 = 30.0;
const MIN_FPS: f64 = 2.0;
/// However rare frames are, a key should not have to wait longer than this behind one.
const MAX_FRAME_SECONDS: f64 = 0.3;
/// The response to a key may join a queue that is longer by this many seconds.
const URGENT_QUEUE: f64 = 0.1;
/// A little queue is allowed for, or jitter would pass for congestion: these seconds, and this
/// share of the round trip.
const SLACK: f64 = 0.015;
const SLACK_PER_TRIP: f64 = 0.25;
/// The speed is first assumed from these bytes and seconds: 2 Mbit/s, and easily outweighed.
const FIRST_GUESS: (f64, f64) = (2_000.0, 0.008);
/// A terminal that first answers this soon is on the same machine or network, so it gets 16 Mbit/s.
const NEARBY_TRIP: Duration = Duration::from_millis(2);
const NEARBY_GUESS: (f64, f64) = (2_000.0, 0.001);
/// The time of a frame smaller than this is mostly noise.
const MIN_TIMED_BYTES: usize = 512;
/// A frame's seconds are clamped to these. The floor keeps a burst from passing for speed.
const TIMED_SECONDS: (f64, f64) = (0.003, 3.0);
/// Earlier timings keep this share of their weight after each frame, and fade by e in these seconds.
const FADE_PER_FRAME: f64 = 0.92;
const FADE_SECONDS: f64 = 0.6;
/// On leaving, these limit the wait for a first reply, the margin for later ones, and any wait.
const FIRST_REPLY_TIMEOUT: Duration = Duration::from_millis(1200);
const REPLY_MARGIN: Duration = Duration::from_millis(600);
const MAX_REPLY_TIMEOUT: Duration = Duration::from_secs(3);

/// A frame whose ping has had no reply yet.
struct InFlight {
    ping: u64,
    sent: Instant,
    bytes: usize,
}

pub struct Pacer {
    fps: f64,
    cells: usize,
    /// For real pixels, this takes the place of `FULL_RATE_PER_CELL`.
    full_rate: Option<f64>,
    bandwidth: Option<Rate>,
    /// The replies come from a multiplexer, with a link beyond it.
    is_link_hidden: bool,
    started: Instant,
    in_flight: VecDeque<InFlight>,
    /// This is a sliding minimum: each round trip is the least since it was measured, oldest first.
    trips: VecDeque<(Instant, Duration)>,
    /// Recent bytes and the seconds that they took, both fading.
    delivered: (f64, f64),
    last_reply: Instant,
    last_sent: Instant,
    last_probe: Instant,
    /// Bytes sent that the fixed rate has not yet paid for, as of `last_sent`.
    debt: f64,
}

impl Pacer {
    pub fn new(fps: f64, bandwidth: Option<Rate>, now: Instant) -> Self {
        Self {
            fps,
            cells: 0,
            full_rate: None,
            bandwidth,
            is_link_hidden: false,
            started: now,
            in_flight: VecDeque::new(),
            trips: VecDeque::new(),
            delivered: FIRST_GUESS,
            last_reply: now,
            last_sent: now,
            last_probe: now,
            debt: -FIRST_FRAME_BYTES,
        }
    }

    pub fn set_cells(&mut self, cells: usize) {
        self.cells = cells;
    }

    pub fn set_full_rate(&mut self, per_cell: Option<f64>) {
        self.full_rate = per_cell;
    }

    pub fn set_link_hidden(&mut self, is_link_hidden: bool) {
        self.is_link_hidden = is_link_hidden;
    }

    pub fn round_trip(&self) -> Option<Duration> {
        self.trips.front().map(|(_, trip)| *trip)
    }

    fn measured_rate(&self) -> Option<Rate> {
        self.round_trip()
            .map(|_| Rate((self.delivered.0 / self.delivered.1).max(MIN_RATE.0)))
    }

    /// Returns the limit that holds whatever the replies say.
    fn fixed_rate(&self, now: Instant) -> Option<Rate> {
        self.bandwidth.or(match self.round_trip() {
            None if now < self.started + STARTUP_TIME => Some(STARTUP_RATE),
            None => Some(FALLBACK_RATE),
            Some(_) => self.is_link_hidden.then_some(FALLBACK_RATE),
        })
    }

    fn rate(&self, now: Instant) -> f64 {
        let rates = self.measured_rate().into_iter().chain(self.fixed_rate(now));
        rates.fold(f64::INFINITY, |least, rate| least.min(rate.0))
    }

    /// Returns the time between frames. A slow link gets fewer and better frames.
    pub fn period(&self) -> Duration {
        let full_rate = self.full_rate.unwrap_or(FULL_RATE_PER_CELL) * self.cells.max(1) as f64;
        let suited = FULL_FPS * (self.rate(self.started + STARTUP_TIME) / full_rate).sqrt();
        Duration::from_secs_f64(1.0 / suited.max(MIN_FPS).min(self.fps))
    }

    /// Returns the seconds until the link has carried all that was sent, below zero if it is idle.
    fn queue(&self, now: Instant, rate: Rate) -> f64 {
        let delay = self.round_trip().unwrap_or_default().as_secs_f64();
        let ago = |moment: Instant| now.saturating_duration_since(moment).as_secs_f64();
        let mut clear = -ago(self.last_reply) - delay;
        for frame in &self.in_flight {
            // Had it got through more than a round trip ago, its reply would be here.
            clear = (clear.max(-ago(frame.sent)) + frame.bytes as f64 / rate.0).max(-delay);
        }
        clear
    }

    fn debt(&self, now: Instant, rate: Rate) -> f64 {
        let paid = rate.0 * now.saturating_duration_since(self.last_sent).as_secs_f64();
        (self.debt - paid).max(self.debt.min(0.0))
    }

    /// Returns the bytes that fit if the link may stay busy for `seconds`.
    fn room(&self, now: Instant, seconds: f64) -> f64 {
        let slack = SLACK + SLACK_PER_TRIP * self.round_trip().unwrap_or_default().as_secs_f64();
        let measured = self.measured_rate().map(|rate| {
            let room = rate.0 * (seconds + slack - self.queue(now, rate).max(0.0));
            if now > self.last_sent + KEEPALIVE {
                room.max(1.0)
            } else {
                room
            }
        });
        let fixed = self
            .fixed_rate(now)
            .map(|rate| rate.0 * seconds - self.debt(now, rate));
        measured
            .into_iter()
            .chain(fixed)
            .fold(f64::INFINITY, f64::min)
    }

    fn frame_seconds(&self) -> f64 {
        self.period().as_secs_f64().min(MAX_FRAME_SECONDS)
    }

    pub fn budget(&self, now: Instant) -> usize {
        self.room(now, self.frame_seconds()) as usize
    }

    /// Returns the bytes that the link carries in a frame's time, whatever it holds now.
    pub fn steady_budget(&self, now: Instant) -> usize {
        (self.rate(now) * self.frame_seconds()) as usize
    }

    /// Whether a frame may go now. An urgent one, the response to a key, may join a longer queue.
    pub fn has_room(&self, now: Instant, is_urgent: bool) -> bool {
        if is_urgent {
            return self.room(now, self.frame_seconds() + URGENT_QUEUE) > 0.0;
        }
        let must_drain = self.is_probe_due(now)
            && self
                .measured_rate()
                .is_some_and(|rate| self.queue(now, rate) > 0.0);
        let is_cramped = self.full_rate.is_some()
            && (self.budget(now) as f64) < MIN_FRAME_SHARE * self.steady_budget(now) as f64;
        self.budget(now) > 0 && (!must_drain && !is_cramped || now > self.last_sent + KEEPALIVE)
    }

    fn is_probe_due(&self, now: Instant) -> bool {
        self.round_trip().is_some() && now > self.last_probe + PROBE_INTERVAL
    }

    /// Whether a bare ping should go first, to time the empty link. If so, it counts as sent.
    pub fn start_probe(&mut self, now: Instant) -> bool {
        let is_due = self.is_probe_due(now);
        if is_due {
            self.last_probe = now;
        }
        is_due
    }

    /// A terminal that has not answered by now is not asked again until it does.
    pub fn wants_pings(&self, now: Instant) -> bool {
        self.round_trip().is_some() || now < self.started + STARTUP_TIME
    }

    pub fn record_sent(&mut self, bytes: usize, ping: Option<u64>, now: Instant) {
        self.debt = self
            .fixed_rate(now)
            .map_or(0.0, |rate| self.debt(now, rate) + bytes as f64);
        self.last_sent = now;
        self.in_flight.extend(ping.map(|ping| InFlight {
            ping,
            sent: now,
            bytes,
        }));
    }

    pub fn record_reply(&mut self, ping: u64, now: Instant) {
        let answered = self.in_flight.partition_point(|frame| frame.ping <= ping);
        for frame in self.in_flight.drain(..answered) {
            let trip = now.saturating_duration_since(frame.sent);
            if self.trips.is_empty() && trip < NEARBY_TRIP {
                self.delivered = NEARBY_GUESS;
            }
            self.trips
                .retain(|&(at, known)| known < trip && now < at + SAMPLE_LIFETIME);
            self.trips.push_back((now, trip));
            let began = self.last_reply.max(frame.sent + self.trips[0].1);
            if frame.bytes >= MIN_TIMED_BYTES {
                let took = now
                    .saturating_duration_since(began)
                    .as_secs_f64()
                    .clamp(TIMED_SECONDS.0, TIMED_SECONDS.1);
                let fade = FADE_PER_FRAME * (-took / FADE_SECONDS).exp();
                self.delivered = (
                    fade * self.delivered.0 + frame.bytes as f64,
                    fade * self.delivered.1 + took,
                );
            }
            self.last_reply = now;
        }
    }

    pub fn expects_replies(&self) -> bool {
        !self.in_flight.is_empty()
    }

    /// Stops expecting replies, because another program has had the terminal and read them.
    pub fn forget_in_flight(&mut self) {
        self.in_flight.clear();
    }

    /// Returns the round trip plus the queue before it.
    pub fn delay(&self, now: Instant) -> Duration {
        let queue = self
            .measured_rate()
            .map_or(0.0, |rate| self.queue(now, rate).max(0.0));
        self.round_trip().unwrap_or_default() + Duration::from_secs_f64(queue)
    }

    /// Returns how long the replies still due are worth waiting for.
    pub fn reply_timeout(&self, now: Instant) -> Duration {
        if self.round_trip().is_none() {
            return (self.started + FIRST_REPLY_TIMEOUT).saturating_duration_since(now);
        }
        (2 * self.delay(now) + REPLY_MARGIN).min(MAX_REPLY_TIMEOUT)
    }
}

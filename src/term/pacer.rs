//! Pacing by the terminal's own answers.
//!
//! A query, the *mark*, follows each frame. The shortest round trip is the link's delay; the time
//! that a frame's answer takes beyond that, and beyond the answer before it, is the time that its
//! bytes took. From those the pacer works out how much is still queued, and gives each frame what
//! keeps that queue short. Every method takes the time, so tests can run a link in no time.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Bytes a second.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rate(pub f64);

/// For a link that cannot be measured: 1 Mbit/s.
pub const CAREFUL: Rate = Rate(125_000.0);
/// Until the first answer is overdue: 256 kbit/s, after a first frame of `FIRST_FRAME` bytes.
const OPENING: Rate = Rate(32_000.0);
const OPENING_TIME: Duration = Duration::from_millis(400);
const FIRST_FRAME: f64 = 16_000.0;
const SLOWEST: Rate = Rate(2_000.0);
/// Bytes a second for each cell at which the full frame rate is worth having.
const FULL_RATE_PER_CELL: f64 = 40.0;
/// Real pixels cannot be sent in part, so they wait until this share of a frame fits.
const LEAST_SHARE: f64 = 0.9;
/// How often the delay is timed on an empty link, and how long a timing counts.
const TIME_EVERY: Duration = Duration::from_secs(5);
const TIMING_LASTS: Duration = Duration::from_secs(12);
/// With no answer for this long, a small frame goes anyway, in case answers were lost.
const TRICKLE: Duration = Duration::from_secs(2);

const FULL_FPS: f64 = 30.0;
const LEAST_FPS: f64 = 2.0;
/// However rare frames are, a key should not have to wait longer than this behind one, in seconds.
const LONGEST_FRAME: f64 = 0.3;
/// The extra seconds of queue that the answer to a key may join.
const URGENT_QUEUE: f64 = 0.1;
/// A little queue is allowed for, or jitter would pass for congestion: these seconds, and this
/// share of the round trip.
const SLACK: f64 = 0.015;
const SLACK_PER_TRIP: f64 = 0.25;
/// The bytes and seconds that the speed is assumed from: 2 Mbit/s, and easily outweighed.
const FIRST_GUESS: (f64, f64) = (2_000.0, 0.008);
/// The time of a frame smaller than this is mostly noise.
const LEAST_TIMED_BYTES: usize = 512;
/// The seconds that a frame counts as taking. The floor keeps a burst from passing for speed.
const TIMED_SECONDS: (f64, f64) = (0.003, 3.0);
/// What is left of earlier timings after each frame, and the seconds in which they fade by e.
const FADE_PER_FRAME: f64 = 0.92;
const FADE_SECONDS: f64 = 0.6;
/// On leaving: how long a first answer may take, the margin for later ones, and the most in any case.
const FIRST_ANSWER: Duration = Duration::from_millis(1200);
const ANSWER_MARGIN: Duration = Duration::from_millis(600);
const MOST_PATIENCE: Duration = Duration::from_secs(3);

struct Flight {
    mark: u64,
    sent: Instant,
    bytes: usize,
}

pub struct Pacer {
    fps: f64,
    cells: usize,
    /// For real pixels, in place of `FULL_RATE_PER_CELL`.
    full_rate: Option<f64>,
    bandwidth: Option<Rate>,
    relayed: bool,
    started: Instant,
    flights: VecDeque<Flight>,
    /// Round trips that are the least since they were measured, oldest first.
    trips: VecDeque<(Instant, Duration)>,
    /// Recent bytes and the seconds that they took, both fading.
    carried: (f64, f64),
    last_answer: Instant,
    last_sent: Instant,
    last_timed: Instant,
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
            relayed: false,
            started: now,
            flights: VecDeque::new(),
            trips: VecDeque::new(),
            carried: FIRST_GUESS,
            last_answer: now,
            last_sent: now,
            last_timed: now,
            debt: -FIRST_FRAME,
        }
    }

    pub fn set_cells(&mut self, cells: usize) {
        self.cells = cells;
    }

    pub fn set_full_rate(&mut self, per_cell: Option<f64>) {
        self.full_rate = per_cell;
    }

    pub fn set_relayed(&mut self, relayed: bool) {
        self.relayed = relayed;
    }

    pub fn round_trip(&self) -> Option<Duration> {
        self.trips.front().map(|(_, trip)| *trip)
    }

    fn measured(&self) -> Option<Rate> {
        self.round_trip()
            .map(|_| Rate((self.carried.0 / self.carried.1).max(SLOWEST.0)))
    }

    /// The rate that holds whatever the answers say.
    fn fixed(&self, now: Instant) -> Option<Rate> {
        self.bandwidth.or(match self.round_trip() {
            None if now < self.started + OPENING_TIME => Some(OPENING),
            None => Some(CAREFUL),
            Some(_) => self.relayed.then_some(CAREFUL),
        })
    }

    fn rate(&self, now: Instant) -> f64 {
        let rates = self.measured().into_iter().chain(self.fixed(now));
        rates.fold(f64::INFINITY, |least, rate| least.min(rate.0))
    }

    /// A slow link gets fewer and better frames.
    pub fn period(&self) -> Duration {
        let full_rate = self.full_rate.unwrap_or(FULL_RATE_PER_CELL) * self.cells.max(1) as f64;
        let suited = FULL_FPS * (self.rate(self.started + OPENING_TIME) / full_rate).sqrt();
        Duration::from_secs_f64(1.0 / suited.max(LEAST_FPS).min(self.fps))
    }

    /// Seconds until the link will have carried all that was sent; below zero when it is idle.
    fn queue(&self, now: Instant, rate: Rate) -> f64 {
        let delay = self.round_trip().unwrap_or_default().as_secs_f64();
        let ago = |moment: Instant| now.saturating_duration_since(moment).as_secs_f64();
        let mut clear = -ago(self.last_answer) - delay;
        for flight in &self.flights {
            // Had it got through more than a round trip ago, its answer would be here.
            clear = (clear.max(-ago(flight.sent)) + flight.bytes as f64 / rate.0).max(-delay);
        }
        clear
    }

    fn debt(&self, now: Instant, rate: Rate) -> f64 {
        let paid = rate.0 * now.saturating_duration_since(self.last_sent).as_secs_f64();
        (self.debt - paid).max(self.debt.min(0.0))
    }

    /// The bytes that fit if the link may stay busy for `seconds`.
    fn room(&self, now: Instant, seconds: f64) -> f64 {
        let slack = SLACK + SLACK_PER_TRIP * self.round_trip().unwrap_or_default().as_secs_f64();
        let measured = self.measured().map(|rate| {
            let room = rate.0 * (seconds + slack - self.queue(now, rate).max(0.0));
            if now > self.last_sent + TRICKLE {
                room.max(1.0)
            } else {
                room
            }
        });
        let fixed = self
            .fixed(now)
            .map(|rate| rate.0 * seconds - self.debt(now, rate));
        measured
            .into_iter()
            .chain(fixed)
            .fold(f64::INFINITY, f64::min)
    }

    fn frame_seconds(&self) -> f64 {
        self.period().as_secs_f64().min(LONGEST_FRAME)
    }

    pub fn budget(&self, now: Instant) -> usize {
        self.room(now, self.frame_seconds()) as usize
    }

    /// The bytes that the link carries in a frame's time, whatever it holds now.
    pub fn steady_budget(&self, now: Instant) -> usize {
        (self.rate(now) * self.frame_seconds()) as usize
    }

    /// The answer to a key may join a queue that a picture may not.
    pub fn has_room(&self, now: Instant, is_urgent: bool) -> bool {
        if is_urgent {
            return self.room(now, self.frame_seconds() + URGENT_QUEUE) > 0.0;
        }
        let must_drain = self.is_time_to_time(now)
            && self
                .measured()
                .is_some_and(|rate| self.queue(now, rate) > 0.0);
        let is_cramped = self.full_rate.is_some()
            && (self.budget(now) as f64) < LEAST_SHARE * self.steady_budget(now) as f64;
        self.budget(now) > 0 && (!must_drain && !is_cramped || now > self.last_sent + TRICKLE)
    }

    fn is_time_to_time(&self, now: Instant) -> bool {
        self.round_trip().is_some() && now > self.last_timed + TIME_EVERY
    }

    /// Whether a bare mark should go first, to time the delay while the link is empty.
    pub fn take_turn_to_time(&mut self, now: Instant) -> bool {
        let is_due = self.is_time_to_time(now);
        if is_due {
            self.last_timed = now;
        }
        is_due
    }

    /// A terminal that has not answered by now is not asked again until it does.
    pub fn wants_marks(&self, now: Instant) -> bool {
        self.round_trip().is_some() || now < self.started + OPENING_TIME
    }

    pub fn sent(&mut self, bytes: usize, mark: Option<u64>, now: Instant) {
        self.debt = self
            .fixed(now)
            .map_or(0.0, |rate| self.debt(now, rate) + bytes as f64);
        self.last_sent = now;
        self.flights.extend(mark.map(|mark| Flight {
            mark,
            sent: now,
            bytes,
        }));
    }

    pub fn answered(&mut self, mark: u64, now: Instant) {
        let answered = self.flights.partition_point(|flight| flight.mark <= mark);
        for flight in self.flights.drain(..answered) {
            let trip = now.saturating_duration_since(flight.sent);
            self.trips
                .retain(|&(at, known)| known < trip && now < at + TIMING_LASTS);
            self.trips.push_back((now, trip));
            let began = self.last_answer.max(flight.sent + self.trips[0].1);
            if flight.bytes >= LEAST_TIMED_BYTES {
                let took = now
                    .saturating_duration_since(began)
                    .as_secs_f64()
                    .clamp(TIMED_SECONDS.0, TIMED_SECONDS.1);
                let fade = FADE_PER_FRAME * (-took / FADE_SECONDS).exp();
                self.carried = (
                    fade * self.carried.0 + flight.bytes as f64,
                    fade * self.carried.1 + took,
                );
            }
            self.last_answer = now;
        }
    }

    /// For when another program has had the terminal, and any answers.
    pub fn forget_flights(&mut self) {
        self.flights.clear();
    }

    /// The round trip, and the queue before it.
    pub fn delay(&self, now: Instant) -> Duration {
        let queue = self
            .measured()
            .map_or(0.0, |rate| self.queue(now, rate).max(0.0));
        self.round_trip().unwrap_or_default() + Duration::from_secs_f64(queue)
    }

    /// How long the answers still due are worth waiting for.
    pub fn patience(&self, now: Instant) -> Duration {
        if self.round_trip().is_none() {
            return (self.started + FIRST_ANSWER).saturating_duration_since(now);
        }
        (2 * self.delay(now) + ANSWER_MARGIN).min(MOST_PATIENCE)
    }
}

//! The pacer against a simulated link, in simulated time.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::term::Rate;
use crate::term::output::Pacer;

struct Link {
    pacer: Pacer,
    now: Instant,
    next_frame: Instant,
    clear_at: Instant,
    replies: VecDeque<(Instant, u64)>,
    pings: u64,
    random: fastrand::Rng,
    is_mute: bool,
    jitter_ms: f64,
}

/// Over the last five seconds of a run.
#[derive(Debug, Default)]
struct Report {
    mbit: f64,
    fps: f64,
    worst_queue_ms: f64,
}

impl Link {
    fn new(bandwidth: Option<Rate>) -> Self {
        let now = Instant::now();
        let mut pacer = Pacer::new(30.0, bandwidth, now);
        pacer.set_cells(10_000);
        Self {
            pacer,
            now,
            next_frame: now,
            clear_at: now,
            replies: VecDeque::new(),
            pings: 0,
            random: fastrand::Rng::with_seed(2),
            is_mute: false,
            jitter_ms: 0.0,
        }
    }

    /// The program always has 40 KB to send.
    fn run(&mut self, mbit: f64, round_trip_ms: f64, seconds: u64) -> Report {
        let mut report = Report::default();
        for left in (0..seconds * 1000).rev() {
            self.now += Duration::from_millis(1);
            while let Some((_, ping)) = self.replies.pop_front_if(|(due, _)| *due <= self.now) {
                self.pacer.record_reply(ping, self.now);
            }
            if self.now < self.next_frame || !self.pacer.has_room(self.now, false) {
                continue;
            }
            self.next_frame = self.now + self.pacer.period();
            let bytes = self.pacer.budget(self.now).clamp(300, 40_000);
            let bare = self.pings == 0 || self.pacer.start_probe(self.now);
            for bytes in bare.then_some(3).into_iter().chain([bytes]) {
                self.clear_at = self.clear_at.max(self.now)
                    + Duration::from_secs_f64(bytes as f64 * 8e-6 / mbit);
                self.pings += 1;
                self.pacer.record_sent(bytes, Some(self.pings), self.now);
                let due = self.clear_at
                    + Duration::from_secs_f64(
                        (round_trip_ms + self.jitter_ms * self.random.f64()) / 1e3,
                    );
                self.replies
                    .extend((!self.is_mute).then_some((due, self.pings)));
            }
            if left < 5000 {
                report.mbit += bytes as f64 * 8e-6 / 5.0;
                report.fps += 0.2;
                report.worst_queue_ms = report
                    .worst_queue_ms
                    .max((self.clear_at - self.now).as_secs_f64() * 1e3);
            }
        }
        report
    }
}

#[test]
fn traffic_follows_the_link_down_and_up_with_a_short_queue() {
    let mut link = Link::new(None);
    for (mbit, round_trip, least_mbit, least_fps, most_queue) in [
        (100.0, 40.0, 9.0, 28.0, 10.0),
        (2.0, 80.0, 1.8, 20.0, 110.0),
        (0.256, 300.0, 0.22, 5.0, 300.0),
        (8.0, 40.0, 7.0, 27.0, 80.0),
    ] {
        let report = link.run(mbit, round_trip, 30);
        assert!(
            report.mbit > least_mbit
                && report.fps > least_fps
                && report.worst_queue_ms < most_queue,
            "{mbit} Mbit/s: {report:?}"
        );
    }
}

#[test]
fn jitter_is_not_taken_for_congestion() {
    let mut link = Link {
        jitter_ms: 50.0,
        ..Link::new(None)
    };
    let report = link.run(5.0, 40.0, 30);
    assert!(
        report.mbit > 3.0 && report.worst_queue_ms < 150.0,
        "{report:?}"
    );
}

#[test]
fn a_link_that_cannot_be_measured_gets_the_fallback_rate_unless_told_otherwise() {
    for (bandwidth, expected) in [(None, 1.0), (Some(Rate(500_000.0)), 4.0)] {
        let mut hidden = Link::new(bandwidth);
        hidden.pacer.set_link_hidden(true);
        for mut link in [
            Link {
                is_mute: true,
                ..Link::new(bandwidth)
            },
            hidden,
        ] {
            let report = link.run(1000.0, 1.0, 8);
            assert!(
                (0.9 * expected..1.05 * expected).contains(&report.mbit),
                "{report:?}"
            );
        }
    }
}

#[test]
fn a_stalled_link_is_not_filled() {
    let mut link = Link::new(None);
    link.run(10.0, 40.0, 6);
    link.is_mute = true;
    assert!(link.run(10.0, 40.0, 8).mbit < 0.01);
}

#[test]
fn only_a_terminal_that_answers_at_once_gets_a_large_first_picture() {
    let first_budget = |trip_ms: u64| {
        let Link { mut pacer, now, .. } = Link::new(None);
        let later = now + Duration::from_millis(trip_ms);
        pacer.record_sent(200, Some(0), now);
        pacer.record_reply(0, later);
        pacer.budget(later)
    };
    assert!(first_budget(1) > 80_000);
    assert!(first_budget(20) < 20_000);
}

//! Shortens moves as little as possible until their lengths have a given ℓp norm.
//!
//! For a multiplier `λ`, each length solves `d + λ·d^(p−1) = wanted` and is then cut to its room. The
//! norm falls as `λ` grows, so one number is searched for.

use im_core::numerics::capped_simplex_shift;
use im_core::parallel;

/// One coordinate's way from the centre.
#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    pub(super) wanted: f64,
    /// How much of it the box allows.
    pub(super) room: f64,
}

pub(super) fn norm(p: f64, lengths: impl Iterator<Item = f64> + Clone) -> f64 {
    match p {
        0.0 => lengths.filter(|&length| length > 0.0).count() as f64,
        1.0 => lengths.fold(0.0, |sum, length| sum + length),
        2.0 => lengths.fold(0.0, |sum, length| sum + length * length).sqrt(),
        _ => match lengths.clone().fold(0.0, f64::max) {
            longest if longest == 0.0 || p.is_infinite() => longest,
            longest => {
                longest
                    * lengths.map(|length| (length / longest).powf(p)).sum::<f64>().powf(1.0 / p)
            }
        },
    }
}

pub(super) fn lengths(p: f64, radius: f64, moves: &[Move]) -> Vec<f64> {
    let each =
        |length: &dyn Fn(&Move) -> f64| moves.iter().map(|one| length(one).min(one.room)).collect();
    let mut lengths: Vec<f64> = match p {
        _ if norm(p, moves.iter().map(|one| one.room)) <= radius => return each(&|one| one.room),
        _ if radius == 0.0 || p.is_infinite() => return each(&|_| radius),
        0.0 => return most_useful(radius as usize, moves),
        1.0 => {
            let entries = moves.iter().map(|one| [one.wanted, 1.0, one.room]);
            let cut = capped_simplex_shift(entries, radius, 0.0);
            each(&|one| (one.wanted - cut).max(0.0))
        }
        2.0 => {
            let factor = common_factor(radius, moves);
            each(&|one| one.wanted * factor)
        }
        _ if p < 1.0 => below_one(p, radius, moves),
        _ => by_root_finding(p, radius, moves),
    };
    // A far point loses digits in the subtraction, and the answer must stay feasible all the same.
    let excess = norm(p, lengths.iter().copied()) / radius;
    if excess > 1.0 + 1e-13 {
        lengths.iter_mut().for_each(|length| *length /= excess);
    }
    lengths
}

/// Each length in full while the radius lasts, then what is left of it, then 0.
pub(super) fn in_order(
    p: f64,
    radius: f64,
    rooms: impl Iterator<Item = f64>,
) -> impl Iterator<Item = f64> {
    // What is left: a count for p = 0, and otherwise a share of the radius to the power p.
    let mut left = if p == 0.0 { radius } else { 1.0 };
    rooms.map(move |room| {
        if left <= 0.0 || room == 0.0 || p.is_infinite() {
            return if left > 0.0 { room.min(radius) } else { 0.0 };
        }
        let cost = if p == 0.0 { 1.0 } else { (room / radius).powf(p) };
        let length = if cost <= left { room } else { radius * left.powf(1.0 / p) };
        left -= cost;
        length
    })
}

/// 0 < p < 1, a heuristic. Takes whole moves by their gain for their cost. Then it projects on the
/// tangent of the ball there, which lies inside it, so that the moves taken can trade lengths.
fn below_one(p: f64, radius: f64, moves: &[Move]) -> Vec<f64> {
    let worth = |one: &Move| {
        let room = one.room.min(radius);
        room.powf(1.0 - p) * (2.0 * one.wanted - room)
    };
    let worths: Vec<f64> = moves.iter().map(worth).collect();
    let mut order: Vec<usize> = (0..moves.len()).collect();
    order.sort_by(|&a, &b| worths[b].total_cmp(&worths[a]));
    let whole = in_order(p, radius, order.iter().map(|&at| moves[at].room));
    let taken: Vec<(usize, f64, f64)> = (order.iter().zip(whole))
        .filter(|&(_, length)| length > f64::EPSILON * f64::EPSILON * radius)
        .map(|(&at, length)| (at, length, (length / radius).powf(p - 1.0)))
        .collect();
    let total = taken.iter().map(|&(_, length, price)| price * length).sum();
    let entries = taken.iter().map(|&(at, _, price)| [moves[at].wanted, price, moves[at].room]);
    let cut = capped_simplex_shift(entries, total, 0.0);
    let mut lengths = vec![0.0; moves.len()];
    for (at, _, price) in taken {
        lengths[at] = (moves[at].wanted - cut * price).clamp(0.0, moves[at].room);
    }
    lengths
}

/// p = 0: the `count` moves that shorten the distance most.
fn most_useful(count: usize, moves: &[Move]) -> Vec<f64> {
    let gain = |at: usize| moves[at].room * (2.0 * moves[at].wanted - moves[at].room);
    let mut order: Vec<usize> = (0..moves.len()).collect();
    order.select_nth_unstable_by(count, |&a, &b| gain(b).total_cmp(&gain(a)).then(a.cmp(&b)));
    let mut lengths = vec![0.0; moves.len()];
    order[..count].iter().for_each(|&at| lengths[at] = moves[at].room);
    lengths
}

/// p = 2: the squared norm is concave and piecewise linear in the squared factor, so Newton's method
/// climbs to the answer in finitely many steps.
fn common_factor(radius: f64, moves: &[Move]) -> f64 {
    let mut factor = 0.0;
    loop {
        let (mut cut, mut free) = (0.0, 0.0);
        for &Move { wanted, room } in moves {
            let is_cut = wanted * factor >= room;
            cut += if is_cut { room * room } else { 0.0 };
            free += if is_cut { 0.0 } else { wanted * wanted };
        }
        let next = ((radius * radius - cut) / free).sqrt();
        if next > factor && next.is_finite() {
            factor = next;
        } else {
            return factor;
        }
    }
}

/// Any p above 1. Lengths are in units of the radius and `λ` is kept as its logarithm, so that no
/// power overflows.
fn by_root_finding(p: f64, radius: f64, moves: &[Move]) -> Vec<f64> {
    let at = |log_multiplier: f64| -> Vec<f64> {
        let length =
            |one: &Move| (radius * shrunk(p, log_multiplier, one.wanted / radius)).min(one.room);
        parallel::tabulate(moves.len(), 1024, |at| length(&moves[at]))
    };
    let excess = |log_multiplier| norm(p, at(log_multiplier).into_iter()) / radius - 1.0;
    let bracket = |direction: f64| {
        let ends = (0..64).map(|doublings| direction * f64::from(doublings).exp2());
        ends.map(|end| (end, excess(end))).find(|&(_, excess)| excess * direction <= 0.0)
    };
    let (Some(mut over), Some(mut under)) = (bracket(-1.0), bracket(1.0)) else {
        return moves.iter().map(|one| one.room).collect();
    };
    // False position, in which an end that stays has its weight halved (the Illinois rule).
    let mut was_over = None;
    for _ in 0..200 {
        let trial = (over.0 * under.1 - under.0 * over.1) / (under.1 - over.1);
        if !(over.0 < trial && trial < under.0) {
            return at(if over.1 < -under.1 { over.0 } else { under.0 });
        }
        let excess = excess(trial);
        if excess.abs() < 1e-13 {
            return at(trial);
        }
        let (moved, stayed) =
            if excess > 0.0 { (&mut over, &mut under) } else { (&mut under, &mut over) };
        *moved = (trial, excess);
        if was_over.replace(excess > 0.0) == Some(excess > 0.0) {
            stayed.1 /= 2.0;
        }
    }
    at(under.0)
}

/// Solves `d + λ·d^(p−1) = wanted` by Newton's method in `ln d`, where the equation is convex.
fn shrunk(p: f64, log_multiplier: f64, wanted: f64) -> f64 {
    let mut log = wanted.ln().min((wanted.ln() - log_multiplier) / (p - 1.0));
    for _ in 0..100 {
        let (length, penalty) = (log.exp(), (log_multiplier + (p - 1.0) * log).exp());
        let step = (length + penalty - wanted) / (length + (p - 1.0) * penalty);
        if step.is_nan() || step < 1e-14 || length == 0.0 {
            break;
        }
        log -= step;
    }
    log.exp()
}

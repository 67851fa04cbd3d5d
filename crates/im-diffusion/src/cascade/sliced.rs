//! IC and LT in 512 worlds at once, one to a bit.
//!
//! A search pays for every activation. This pays for every arc that the seeds could ever use, but only
//! a fraction of an instruction for each world, which is less where a cascade fills much of its reach.
//! An arc's 512 tosses compare 512 random numbers with its probability digit by digit, all at once,
//! until each is decided.

use std::array::from_fn;

use im_core::NodeId;
use pulp::{Simd, WithSimd};

use super::draws::Draw;
use super::options::{Cascade, Rule};

const WORDS: usize = 8;
pub(super) const WORLDS: usize = 64 * WORDS;

/// Probabilities are whole multiples of 2⁻³², and this is 1.
const CERTAIN: u64 = 1 << 32;

/// One bit for each world.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
struct Bits([u64; WORDS]);

impl Bits {
    const ALL: Self = Self([u64::MAX; WORDS]);

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(from_fn(|word| combine(self.0[word], other.0[word])))
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }
}

/// Eight xoshiro256++ generators (Blackman and Vigna) side by side.
struct Generator([Bits; 4]);

impl Generator {
    #[inline(always)]
    fn next(&mut self) -> Bits {
        let ([a, b, c, d], xor) = (self.0, |x, y| x ^ y);
        let output = a.zip(d, |a, d| a.wrapping_add(d).rotate_left(23).wrapping_add(a));
        let (c, d) = (c.zip(a, xor), d.zip(b, xor));
        self.0 = [
            a.zip(d, xor),
            b.zip(c, xor),
            c.zip(b, |c, b| c ^ (b << 17)),
            d.zip(d, |d, _| d.rotate_left(45)),
        ];
        output
    }
}

/// The worlds whose random number is below `bound`. `digit(i)` gives the numbers' binary digit `i`.
#[inline(always)]
fn below(bound: u64, mut digit: impl FnMut(usize) -> Bits) -> Bits {
    if bound >= CERTAIN {
        return Bits::ALL;
    }
    let (mut less, mut equal, mut rest) = (Bits::default(), Bits::ALL, bound as u32);
    let mut place = 0;
    // Some world nearly always needs ten digits, so only later is it worth looking.
    while rest != 0 && (place < 12 || equal.any()) {
        let (own, theirs) = (u64::from(rest >> 31).wrapping_neg(), digit(place));
        less = less.zip(equal.zip(theirs, |equal, theirs| equal & !theirs & own), |a, b| a | b);
        equal = equal.zip(theirs, |equal, theirs| equal & !(theirs ^ own));
        (rest, place) = (rest << 1, place + 1);
    }
    less
}

/// The part of a graph that some seeds can reach, numbered from the seeds outwards.
pub(super) struct Reach {
    pub(super) nodes: Vec<NodeId>,
    seed_count: usize,
    /// The out-arcs' ends, in compressed rows.
    starts: Vec<usize>,
    ends: Vec<u32>,
    /// Each arc's place in `ends`, and its bound. Under IC that is its probability. Under LT the arcs are
    /// grouped by their end, and it is the sum of the group's weights so far.
    tosses: Vec<(u32, u64)>,
    toss_starts: Vec<usize>,
    is_threshold: bool,
    max_steps: usize,
}

impl Reach {
    /// `None` if there are more than `most_arcs` arcs, or the model has rivals or is neither IC nor LT.
    pub(super) fn new(cascade: &Cascade, seeds: &[NodeId], most_arcs: usize) -> Option<Self> {
        let is_threshold = match cascade.rule {
            Rule::Independent if cascade.rivals.is_empty() => false,
            Rule::Threshold => true,
            _ => return None,
        };
        let (graph, mut nodes) = (&cascade.graph, seeds.to_vec());
        let mut places = vec![None; graph.node_count()];
        seeds.iter().zip(0..).for_each(|(&seed, place)| places[seed as usize] = Some(place));
        let (mut starts, mut ends, mut arcs) = (vec![0], Vec::new(), Vec::new());
        let (mut step, mut level_end) = (0, nodes.len());
        while let Some(&node) = nodes.get(starts.len() - 1) {
            if starts.len() > level_end {
                (step, level_end) = (step + 1, nodes.len());
            }
            for (end, weight) in
                graph.out_arcs(node).filter(|arc| arc.1 > 0.0 && step < cascade.max_steps)
            {
                let place = *places[end as usize].get_or_insert_with(|| {
                    nodes.push(end);
                    nodes.len() as u32 - 1
                });
                if place as usize >= seeds.len() {
                    arcs.push((place, ends.len() as u32, weight));
                    ends.push(place);
                }
            }
            starts.push(ends.len());
            if ends.len() > most_arcs {
                return None;
            }
        }
        if is_threshold {
            arcs.sort_unstable_by_key(|&(end, arc, _)| u64::from(end) << 32 | u64::from(arc));
        }
        let (mut tosses, mut toss_starts) = (Vec::with_capacity(arcs.len()), vec![0]);
        for own in arcs.chunk_by(|a, b| a.0 == b.0) {
            let node = nodes[own[0].0 as usize];
            let total =
                if is_threshold { graph.in_arcs(node).map(|arc| arc.1).sum() } else { 1_f64 };
            let mut bound = 0.0;
            for &(_, arc, weight) in own {
                bound = weight / total.max(1.0) + if is_threshold { bound } else { 0.0 };
                tosses.push((arc, (bound * CERTAIN as f64).round() as u64));
            }
            toss_starts.push(tosses.len());
        }
        let max_steps =
            if cascade.max_steps < nodes.len() { cascade.max_steps } else { usize::MAX };
        Some(Self {
            nodes,
            seed_count: seeds.len(),
            starts,
            ends,
            tosses,
            toss_starts,
            is_threshold,
            max_steps,
        })
    }
}

/// The working space of a [`Batch`], and its outcome.
#[derive(Debug, Default)]
pub(super) struct Slices {
    live: Vec<Bits>,
    active: Vec<Bits>,
    is_stale: Vec<bool>,
    news: Vec<(usize, Bits)>,
}

impl Slices {
    /// Calls `visit(place in the reach, world)` for every activation.
    #[inline(always)]
    pub(super) fn each_activation(&self, mut visit: impl FnMut(usize, usize)) {
        for (place, bits) in self.active.iter().enumerate() {
            for (word, mut rest) in bits.0.into_iter().enumerate() {
                while rest != 0 {
                    visit(place, 64 * word + rest.trailing_zeros() as usize);
                    rest &= rest - 1;
                }
            }
        }
    }

    /// How many nodes each world has reached, by counters that are themselves sliced into bits.
    #[inline(always)]
    fn counts(&self) -> [u32; WORLDS] {
        let mut counts = [0; WORLDS];
        for chunk in self.active.chunks(255) {
            let mut digits = [Bits::default(); 8];
            for &bits in chunk {
                let mut carry = bits;
                for digit in &mut digits {
                    (*digit, carry) =
                        (digit.zip(carry, |a, b| a ^ b), digit.zip(carry, |a, b| a & b));
                }
            }
            for (power, digit) in digits.iter().enumerate() {
                for (counts, word) in counts.as_chunks_mut::<64>().0.iter_mut().zip(digit.0) {
                    counts
                        .iter_mut()
                        .zip(0..64)
                        .for_each(|(count, bit)| *count += ((word >> bit & 1) as u32) << power);
                }
            }
        }
        counts
    }

    #[inline(always)]
    fn toss(&mut self, reach: &Reach, draw: Draw) {
        let mut generator =
            Generator(from_fn(|i| Bits(from_fn(|j| draw.child((WORDS * i + j) as u64).0))));
        let mut digits = [Bits::default(); 32];
        self.live.resize(reach.ends.len(), Bits::default());
        for span in reach.toss_starts.windows(2) {
            let (mut drawn, mut taken) = (0, Bits::default());
            for &(arc, bound) in &reach.tosses[span[0]..span[1]] {
                self.live[arc as usize] = if reach.is_threshold {
                    // All in-arcs of a node share one number, and take the stretches between their bounds.
                    let so_far = below(
                        bound,
                        #[inline(always)]
                        |place| {
                            if place == drawn {
                                (digits[place], drawn) = (generator.next(), place + 1);
                            }
                            digits[place]
                        },
                    );
                    std::mem::replace(&mut taken, so_far).zip(so_far, |before, now| now & !before)
                } else {
                    below(
                        bound,
                        #[inline(always)]
                        |_| generator.next(),
                    )
                };
            }
        }
    }

    /// Passes the worlds `bits` along the live arcs out of a node.
    #[inline(always)]
    fn pass_on(&mut self, reach: &Reach, place: usize, bits: Bits) {
        let arcs = reach.starts[place]..reach.starts[place + 1];
        for (&end, &live) in reach.ends[arcs.clone()].iter().zip(&self.live[arcs]) {
            let active = &mut self.active[end as usize];
            let new =
                bits.zip(live, |a, b| a & b).zip(*active, |reached, active| reached & !active);
            *active = active.zip(new, |a, b| a | b);
            self.is_stale[end as usize] |= new.any();
        }
    }
}

/// The worlds that `draw` names. Evaluates to the number of nodes that each reaches.
pub(super) struct Batch<'a> {
    pub(super) reach: &'a Reach,
    pub(super) draw: Draw,
    pub(super) slices: &'a mut Slices,
}

impl WithSimd for Batch<'_> {
    type Output = [u32; WORLDS];

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Self { reach, draw, slices } = self;
        slices.toss(reach, draw);
        slices.is_stale = (0..reach.nodes.len()).map(|place| place < reach.seed_count).collect();
        slices.active.clear();
        slices.active.resize(reach.seed_count, Bits::ALL);
        slices.active.resize(reach.nodes.len(), Bits::default());
        for _ in 0..reach.max_steps {
            if !slices.is_stale.contains(&true) {
                break;
            }
            for place in 0..reach.nodes.len() {
                if std::mem::take(&mut slices.is_stale[place]) {
                    // Without a deadline news may travel at once, and one sweep then does many steps.
                    match reach.max_steps {
                        usize::MAX => slices.pass_on(reach, place, slices.active[place]),
                        _ => slices.news.push((place, slices.active[place])),
                    }
                }
            }
            while let Some((place, bits)) = slices.news.pop() {
                slices.pass_on(reach, place, bits);
            }
        }
        slices.counts()
    }
}

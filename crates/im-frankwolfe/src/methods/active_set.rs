//! The iterate as a mixture of earlier vertices, which lets a step take weight back from one.

/// A point of the set by its non-zero coordinates, and its weight in the mixture.
struct Atom {
    positions: Vec<u32>,
    values: Vec<f64>,
    weight: f64,
}

impl Atom {
    fn new(point: &[f64], weight: f64) -> Self {
        let (positions, values) =
            (0..).zip(point.iter().copied()).filter(|&(_, x)| x != 0.0).unzip();
        Self { positions, values, weight }
    }

    fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.positions.iter().zip(&self.values).map(|(&at, &value)| (at as usize, value))
    }
}

pub(super) struct ActiveSet {
    atoms: Vec<Atom>,
    dimension: usize,
}

/// The atom that the gradient likes least.
pub(super) struct Worst {
    pub(super) index: usize,
    pub(super) point: Vec<f64>,
    pub(super) weight: f64,
}

impl ActiveSet {
    /// Any feasible point can be an atom; it need not be a vertex.
    pub(super) fn new(start: &[f64]) -> Self {
        Self { atoms: vec![Atom::new(start, 1.0)], dimension: start.len() }
    }

    pub(super) fn worst(&self, gradient: &[f64]) -> Option<Worst> {
        let score =
            |atom: &Atom| atom.entries().map(|(at, value)| gradient[at] * value).sum::<f64>();
        let (index, _) =
            self.atoms.iter().map(score).enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let mut point = vec![0.0; self.dimension];
        self.atoms[index].entries().for_each(|(at, value)| point[at] = value);
        Some(Worst { index, point, weight: self.atoms[index].weight })
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.atoms.iter_mut().for_each(|atom| atom.weight *= factor);
        self.atoms.retain(|atom| atom.weight > 0.0);
    }

    pub(super) fn add(&mut self, vertex: &[f64], weight: f64) {
        let new = Atom::new(vertex, weight);
        match self
            .atoms
            .iter_mut()
            .find(|atom| atom.positions == new.positions && atom.values == new.values)
        {
            Some(atom) => atom.weight += weight,
            None => self.atoms.push(new),
        }
    }

    /// Takes `share` of an atom's weight away.
    pub(super) fn reduce(&mut self, index: usize, share: f64) {
        self.atoms[index].weight *= 1.0 - share;
        if share >= 1.0 {
            self.atoms.swap_remove(index);
        }
    }
}

//! Structured inputs with defects, drawn from a seed.

use starshift::{Options, Pattern, Result, Scene, convolution};

use super::words;

/// A job that any engine can do.
pub struct Draw {
    pub description: String,
    pub run: Job,
}

/// Does the job, and returns a checksum of the answer.
type Job = Box<dyn Fn(&Options) -> Result<u64>>;

/// Draw `number` of a fixed sequence, with about `points` points at most. One in five is a convolution.
pub fn draw(number: u64, points: usize) -> Draw {
    let mut dice = Dice(Box::new(words(1000 + number)));
    let points = points / dice.pick(&[1, 2, 3, 5, 10, 30]);
    if number % 5 == 4 { product(&mut dice, points) } else { search(&mut dice, points) }
}

struct Dice(Box<dyn Iterator<Item = u64>>);

impl Dice {
    fn below(&mut self, end: u64) -> u64 {
        self.0.next().unwrap_or(0) % end
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }

    fn chance(&mut self, share: f64) -> bool {
        (self.below(1 << 32) as f64) < share * 2f64.powi(32)
    }
}

type Point = Vec<i64>;

/// A motif that is repeated along some steps. With no steps it is only scattered points.
struct Crystal {
    steps: Vec<Point>,
    motif: Vec<Point>,
}

impl Crystal {
    /// Coordinates of the steps and of the motif are below `scale`.
    fn new(dice: &mut Dice, rank: usize, dimensions: usize, atoms: usize, scale: u64) -> Self {
        let mut point = |_| (0..dimensions).map(|_| dice.below(scale) as i64).collect();
        let (mut steps, motif): (Vec<Point>, _) =
            ((0..rank).map(&mut point).collect(), (0..atoms).map(point).collect());
        if rank <= dimensions {
            // A triangular basis fills its box well, and its steps are independent.
            for (axis, step) in steps.iter_mut().enumerate() {
                step[axis] += scale as i64;
                step[axis + 1..].fill(0);
            }
        }
        Self { steps, motif }
    }

    /// About `points` points, in a box of cells.
    fn block(&self, points: usize) -> Vec<Point> {
        let mut block = self.motif[..points.clamp(2, self.motif.len().max(2)).min(self.motif.len())].to_vec();
        for (axis, step) in self.steps.iter().enumerate() {
            let side = (points as f64 / block.len() as f64).powf(1.0 / (self.steps.len() - axis) as f64);
            let moved = |times: i64| {
                block.iter().map(move |point| point.iter().zip(step).map(|(x, y)| x + times * y).collect())
            };
            block = (0..side.round().max(1.0) as i64).flat_map(moved).collect();
        }
        block
    }
}

/// The points less a share that is `dropped`, and with a share of `strays` anywhere in their box.
fn roughen(dice: &mut Dice, mut points: Vec<Point>, dropped: f64, strays: f64) -> Vec<Point> {
    let first = points[0].clone();
    let extents: Vec<_> =
        (0..first.len()).map(|axis| points.iter().map(|point| point[axis]).max().unwrap_or(0)).collect();
    let strays = (points.len() as f64 * strays) as usize;
    points.retain(|point| *point == first || !dice.chance(dropped));
    points
        .extend((0..strays).map(|_| extents.iter().map(|&end| dice.below(end as u64 + 1) as i64).collect()));
    points
}

fn search(dice: &mut Dice, points: usize) -> Draw {
    let (dimensions, rank) =
        dice.pick(&[(1, 0), (2, 0), (1, 1), (2, 1), (1, 2), (2, 2), (2, 2), (3, 3), (3, 3), (1, 4), (6, 6)]);
    let atoms = if rank == 0 { points } else { dice.pick(&[1, 1, 2, 8]) };
    // Packed points must fit 252 bits, and a short scale would crowd a lattice of high rank into few points.
    let scale_bits =
        dice.pick(&[3, 12, 30]) + if rank == 0 || rank > dimensions { 16 / dimensions } else { 0 };
    let crystal = Crystal::new(dice, rank, dimensions, atoms, 1 << scale_bits);
    let (dropped, strays) = (dice.pick(&[0.0, 0.001, 0.02, 0.1]), dice.pick(&[0.0, 0.02, 0.1]));
    let scene = roughen(dice, crystal.block(points), dropped, strays).concat();
    let (share, thinned, stray_share) =
        (dice.pick(&[4, 16, 100, 1000]), dice.pick(&[0.0, 0.5]), dice.pick(&[0.0, 0.0, 0.02]));
    let pattern = roughen(dice, crystal.block((points / share).max(8)), thinned, stray_share);

    let weighting = dice.pick(&["equal", "equal", "uniform", "Zipf", "few heavy"]);
    let size = pattern.len() as u64;
    let weight = |_| match weighting {
        "equal" => 1,
        "uniform" => 1 + dice.below(100),
        "Zipf" => size * size / (1 + dice.below(size)).pow(2),
        _ => {
            if dice.below(size) < 4 {
                size
            } else {
                1
            }
        }
    };
    let weights: Vec<_> = (0..size).map(weight).collect();
    let tolerated = dice.pick(&[0.0, 0.002, 0.02, 0.05, 0.15, 0.5, 0.9]);
    let mismatches = (weights.iter().sum::<u64>() as f64 * tolerated) as u128;
    let description = format!(
        "search, {size} in {} points, rank {rank} in {dimensions}D, {atoms} atoms, steps of {scale_bits} bits, \
         {dropped} dropped, {strays} and {stray_share} strays, {weighting} weights, k = {tolerated} W",
        scene.len() / dimensions
    );
    let pattern = pattern.concat();
    let run = move |options: &Options| {
        let (pattern, mut checksum) = (Pattern::weighted(&pattern, dimensions, &weights)?, 0);
        Scene::new(&scene, dimensions)?.find_each(&pattern, mismatches, options, |found| {
            checksum =
                found.shift.iter().fold(mix(checksum, found.missing as u64), |sum, &x| mix(sum, x as u64));
            std::ops::ControlFlow::Continue(())
        })?;
        Ok(checksum)
    };
    Draw { description, run: Box::new(run) }
}

fn product(dice: &mut Dice, points: usize) -> Draw {
    let (rank, scale_bits, value_bits) =
        (dice.pick(&[1, 1, 2, 3]), dice.pick(&[0, 20, 40]), dice.pick(&[10, 40, 63]));
    let crystal = Crystal::new(dice, rank, 1, 1, 1 << (scale_bits + 8 * (rank - 1)));
    let (short, dropped, strays) =
        (dice.pick(&[10, 30, 100, 300, 1000]), dice.pick(&[0.0, 0.1, 0.5]), dice.pick(&[0.0, 0.001, 0.01]));
    let [x, y] = [points, short].map(|len| {
        let indices = roughen(dice, crystal.block(len), dropped, strays);
        Vec::from_iter(indices.iter().map(|index| (i128::from(index[0]), dice.below(1 << value_bits))))
    });
    let description = format!(
        "product, {} by {} terms, rank {rank}, steps of {scale_bits} bits, values of {value_bits} bits, \
         {dropped} dropped, {strays} strays",
        x.len(),
        y.len()
    );
    let run = move |options: &Options| {
        let terms = convolution::convolve(&x, &y, options)?;
        Ok(terms
            .iter()
            .fold(0, |sum, (index, value)| value.iter_u64_digits().fold(mix(sum, *index as u64), mix)))
    };
    Draw { description, run: Box::new(run) }
}

fn mix(checksum: u64, word: u64) -> u64 {
    (checksum.rotate_left(5) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

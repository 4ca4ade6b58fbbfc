//! Points and motions for the tests, sharing no code with the library.

use starshift::geometry::Placement;

pub type Point = Vec<f64>;

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

pub fn gap(point: &[f64], points: &[Point]) -> f64 {
    points.iter().map(|other| distance(point, other)).fold(f64::INFINITY, f64::min)
}

pub fn add(a: &[f64], b: &[f64]) -> Point {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

pub fn lattice(counts: &[usize], spacing: f64) -> Vec<Point> {
    counts.iter().fold(vec![vec![]], |points, &count| {
        let extend = |point: &Point| {
            (0..count).map(|step| [point, &[step as f64 * spacing][..]].concat()).collect::<Vec<_>>()
        };
        points.iter().flat_map(extend).collect()
    })
}

#[derive(Clone, Debug)]
pub struct Motion {
    pub rows: Vec<Point>,
    pub scale: f64,
    pub shift: Point,
}

impl Motion {
    pub fn shift(shift: &[f64]) -> Self {
        let unit = |a| (0..shift.len()).map(|b| f64::from(a == b)).collect();
        Self { rows: (0..shift.len()).map(unit).collect(), scale: 1.0, shift: shift.to_vec() }
    }

    pub fn of(row: &Placement) -> Self {
        Self {
            rows: row.rotation.chunks(row.shift.len()).map(<[f64]>::to_vec).collect(),
            scale: row.scale,
            shift: row.shift.clone(),
        }
    }

    /// Also turns the matrix in the plane of two axes.
    pub fn turned(mut self, (a, b): (usize, usize), angle: f64) -> Self {
        for column in 0..self.shift.len() {
            let (x, y) = (self.rows[a][column], self.rows[b][column]);
            self.rows[a][column] = angle.cos() * x - angle.sin() * y;
            self.rows[b][column] = angle.sin() * x + angle.cos() * y;
        }
        self
    }

    pub fn flipped(mut self) -> Self {
        self.rows[0].iter_mut().for_each(|value| *value = -*value);
        self
    }

    /// The same matrix, with the shift that takes `from` to `to`.
    pub fn through(mut self, from: &[f64], to: &[f64]) -> Self {
        self.shift = (self.shift.iter().zip(self.point(from)).zip(to))
            .map(|((shift, at), to)| shift - at + to)
            .collect();
        self
    }

    pub fn point(&self, point: &[f64]) -> Point {
        let turned: Point = self
            .rows
            .iter()
            .map(|row| row.iter().zip(point).map(|(a, b)| self.scale * a * b).sum())
            .collect();
        add(&turned, &self.shift)
    }

    pub fn points(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|point| self.point(point)).collect()
    }

    pub fn determinant(&self) -> f64 {
        let side = self.shift.len();
        nalgebra::DMatrix::from_row_slice(side, side, &self.rows.concat()).determinant()
    }
}

/// A fixed stream of numbers that look random.
pub struct Dice(pub u64);

impl Dice {
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93);
        ((mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    pub fn cloud(&mut self, count: usize, dimensions: usize, width: f64) -> Vec<Point> {
        (0..count).map(|_| (0..dimensions).map(|_| self.unit() * width).collect()).collect()
    }

    /// An offset of exactly this length.
    pub fn offset(&mut self, dimensions: usize, length: f64) -> Point {
        let direction: Point = (0..dimensions).map(|_| self.unit() - 0.5).collect();
        let scale = length / distance(&direction, &vec![0.0; dimensions]);
        direction.iter().map(|value| value * scale).collect()
    }

    /// Turns a motion by up to `angle` in every plane.
    pub fn turn(&mut self, motion: Motion, angle: f64) -> Motion {
        let planes = (0..motion.shift.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        planes.fold(motion, |motion, plane| motion.turned(plane, (2.0 * self.unit() - 1.0) * angle))
    }
}

//! Points and boxes, in pixels, with y growing downwards.

use std::fmt;
use std::ops::{Add, Mul, Sub};

/// A position, a direction or a size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    /// The direction that is `angle` radians clockwise from straight up.
    pub fn towards(angle: f64) -> Self {
        point(angle.sin(), -angle.cos())
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same direction with length 1; downwards if it has none.
    pub fn unit(self) -> Self {
        if self.length() < 1e-9 { point(0.0, 1.0) } else { self * self.length().recip() }
    }

    /// Turned a quarter clockwise.
    pub fn turned(self) -> Self {
        point(-self.y, self.x)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn min(self, other: Self) -> Self {
        point(self.x.min(other.x), self.y.min(other.y))
    }

    pub fn max(self, other: Self) -> Self {
        point(self.x.max(other.x), self.y.max(other.y))
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", rounded(self.x), rounded(self.y))
    }
}

/// To a tenth of a pixel, and never minus zero.
pub(super) fn rounded(length: f64) -> f64 {
    (length * 10.0).round() / 10.0 + 0.0
}

/// An upright box.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    pub centre: Point,
    pub size: Point,
}

impl Frame {
    pub fn from_corner(corner: Point, size: Point) -> Self {
        Self { centre: corner + size * 0.5, size }
    }

    pub fn top_left(self) -> Point {
        self.centre - self.size * 0.5
    }

    pub fn bottom_right(self) -> Point {
        self.centre + self.size * 0.5
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { size: self.size + point(margin, margin) * 2.0, ..self }
    }

    pub fn overlaps(self, other: Self) -> bool {
        let (apart, reach) = (self.centre - other.centre, (self.size + other.size) * 0.5);
        apart.x.abs() < reach.x && apart.y.abs() < reach.y
    }

    pub fn contains(self, spot: Point) -> bool {
        self.overlaps(Self { centre: spot, size: Point::default() })
    }

    /// How far its edge is from its centre, along the unit vector `direction`.
    pub fn reach(self, direction: Point) -> f64 {
        (self.size.x / direction.x.abs()).min(self.size.y / direction.y.abs()) / 2.0
    }

    /// Where a line from its centre to `target` leaves it.
    pub fn exit(self, target: Point) -> Point {
        let direction = (target - self.centre).unit();
        self.centre + direction * self.reach(direction)
    }

    pub fn is_cut_by(self, [from, to]: [Point; 2]) -> bool {
        let span = Self::from_corner(from.min(to), from.max(to) - from.min(to));
        let across = (to - from).turned();
        let reach = (self.size.x * across.x.abs() + self.size.y * across.y.abs()) / 2.0;
        self.overlaps(span) && (self.centre - from).dot(across).abs() < reach
    }
}

/// Whether two line segments cross, other than at an end.
pub(super) fn cross(one: [Point; 2], other: [Point; 2]) -> bool {
    let parts = |[from, to]: [Point; 2], ends: [Point; 2]| {
        let [a, b] = ends.map(|end| (end - from).dot((to - from).turned()));
        a * b < -1e-6
    };
    parts(one, other) && parts(other, one)
}

//! The step in the return of a stock's peers, beyond the market's part.

use crate::PeerGroup;
use crate::correlated::most_correlated;
use crate::falls::{Day, Direction};
use crate::regression::{Gap, Point};
use crate::window::distance;
use panel::Returns;
use rayon::prelude::*;
use sectors::Sectors;
use std::ops::Range;

/// The day of the fall, and the next.
pub(crate) const LAGS: [usize; 2] = [0, 1];
/// Returns are clipped here, so that a data error does not move a whole sector.
const LARGEST_RETURN: f64 = 0.25;
/// The peers' move is clipped at this many of its standard deviations.
const LARGEST_MOVE: f64 = 1.5;
/// The decay of that deviation's moving average of squares.
const DECAY: f64 = 0.94;
/// This share of the whole period's variance is added, so that no calm spell gets all the weight.
const VARIANCE_FLOOR: f64 = 0.1;

/// One stock's returns less the market's part. NaN is unknown.
pub(crate) struct Residuals {
    first: usize,
    values: Vec<f32>,
}

impl Residuals {
    fn of_all(returns: &Returns, left_out: &[bool]) -> Vec<Self> {
        let known = |stock: usize| {
            let own = &returns.stocks()[stock];
            let clipped = own.values().iter().map(|r| r.clamp(-LARGEST_RETURN, LARGEST_RETURN));
            own.span().zip(clipped).filter(move |(_, change)| !change.is_nan() && !left_out[stock])
        };
        let mut market = vec![Mean::default(); returns.dates().len()];
        for (day, change) in (0..returns.stocks().len()).flat_map(known) {
            market[day].add(change);
        }
        let market: Vec<f64> = market.iter().map(|mean| mean.value().unwrap_or(0.0)).collect();
        let of_stock = |stock: usize| {
            let (mut products, mut squares) = (0.0, 0.0);
            for (day, change) in known(stock) {
                products += market[day] * change;
                squares += market[day] * market[day];
            }
            let (beta, span) = (products / f64::max(squares, 1e-9), returns.stocks()[stock].span());
            let mut values = vec![f32::NAN; span.len()];
            for (day, change) in known(stock) {
                values[day - span.start] = (change - beta * market[day]) as f32;
            }
            Self { first: span.start, values }
        };
        (0..returns.stocks().len()).into_par_iter().map(of_stock).collect()
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    pub(crate) fn on(&self, day: usize) -> Option<f64> {
        let value = *self.values.get(day.wrapping_sub(self.first))?;
        (!value.is_nan()).then_some(value.into())
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    fn value(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

enum Groups<'a> {
    /// Each stock's sector, and each sector's residuals by day.
    Sectors { of_stock: &'a [Option<u32>], means: Vec<Vec<Mean>> },
    /// Each stock's own peers.
    Correlated(Vec<Vec<usize>>),
}

/// A market's residuals, and who is whose peer.
pub(crate) struct Peers<'a> {
    residuals: Vec<Residuals>,
    groups: Groups<'a>,
}

/// A near fall of one stock.
#[derive(Clone, Copy)]
struct NearFall {
    day: usize,
    distance: f64,
    /// The near falls of that day.
    company: f64,
}

/// The sectors, if they divide the market and give most stocks a peer.
fn usable(sectors: Option<&Sectors>) -> Option<&Sectors> {
    let sectors = sectors?;
    let mut sizes = vec![0; sectors.names().len()];
    for &sector in sectors.of_stocks().iter().flatten() {
        sizes[sector as usize] += 1;
    }
    let with_peers: usize = sizes.iter().filter(|&&size| size > 1).sum();
    (sizes.len() > 1 && 2 * with_peers >= sectors.of_stocks().len()).then_some(sectors)
}

pub(crate) fn group(sectors: Option<&Sectors>) -> PeerGroup {
    if usable(sectors).is_some() { PeerGroup::Sector } else { PeerGroup::MostCorrelated }
}

impl<'a> Peers<'a> {
    pub(crate) fn new(returns: &Returns, left_out: &[bool], sectors: Option<&'a Sectors>) -> Self {
        let (residuals, days) = (Residuals::of_all(returns, left_out), returns.dates().len());
        let Some(sectors) = usable(sectors) else {
            return Self {
                groups: Groups::Correlated(most_correlated(&residuals, days)),
                residuals,
            };
        };
        let mut means = vec![vec![Mean::default(); days]; sectors.names().len()];
        for (own, sector) in residuals.iter().zip(sectors.of_stocks()) {
            for day in own.span() {
                if let (Some(sector), Some(residual)) = (sector, own.on(day)) {
                    means[*sector as usize][day].add(residual);
                }
            }
        }
        Self { residuals, groups: Groups::Sectors { of_stock: sectors.of_stocks(), means } }
    }

    /// The gap in the peers' move at each of [`LAGS`], as a stock's own fall crosses `threshold`.
    pub(crate) fn gaps(
        &self,
        falls: &[Day],
        threshold: f64,
        direction: Direction,
    ) -> [Option<Gap>; 2] {
        let mut by_stock = vec![Vec::new(); self.residuals.len()];
        for (day, own) in falls.iter().enumerate() {
            let near = || {
                own.falls
                    .iter()
                    .filter_map(|fall| Some((fall.stock, distance(fall.size, threshold)?)))
            };
            let company = near().count() as f64;
            for (stock, distance) in near() {
                by_stock[stock as usize].push(NearFall { day, distance, company });
            }
        }
        let of_stock = |(stock, near): (usize, &Vec<NearFall>)| self.points(stock, near, direction);
        let points: Vec<[Vec<Point>; 2]> = by_stock.par_iter().enumerate().map(of_stock).collect();
        LAGS.map(|lag| {
            Gap::of(&points.iter().flat_map(|own| own[lag].iter().copied()).collect::<Vec<Point>>())
        })
    }

    /// The peers' mean residual on `day`, if any of them is observed.
    fn move_of(&self, stock: usize, day: usize) -> Option<f64> {
        let mut mean = Mean::default();
        match &self.groups {
            Groups::Sectors { of_stock, means } => {
                mean = *means[of_stock[stock]? as usize].get(day)?;
                if let Some(own) = self.residuals[stock].on(day) {
                    (mean.sum, mean.count) = (mean.sum - own, mean.count - 1.0);
                }
            }
            Groups::Correlated(peers) => {
                for residual in peers[stock].iter().filter_map(|&peer| self.residuals[peer].on(day))
                {
                    mean.add(residual);
                }
            }
        }
        mean.value()
    }

    /// For each lag, a point for each near fall of `stock`. Turbulent and crowded days are weighted down.
    fn points(&self, stock: usize, near: &[NearFall], direction: Direction) -> [Vec<Point>; 2] {
        let mut points = [Vec::new(), Vec::new()];
        let span = self.residuals[stock].span();
        let moves: Vec<Option<f64>> =
            (span.start..=span.end).map(|day| self.move_of(stock, day)).collect();
        let mut squares = Mean::default();
        for moved in moves.iter().flatten() {
            squares.add(moved * moved);
        }
        // Peers that never move would get all the weight.
        let Some(usual) = squares.value().filter(|&variance| variance > 1e-10) else {
            return points;
        };
        let (mut recent, mut next_day) = (usual, span.start);
        for fall in near {
            for moved in moves[next_day - span.start..fall.day - span.start].iter().flatten() {
                recent = DECAY * recent + (1.0 - DECAY) * moved * moved;
            }
            next_day = fall.day;
            let variance = recent + VARIANCE_FLOOR * usual;
            let largest = LARGEST_MOVE * variance.sqrt();
            for lag in LAGS {
                if let Some(moved) = moves[fall.day + lag - span.start] {
                    points[lag].push(Point {
                        day: fall.day,
                        distance: fall.distance,
                        outcome: direction.sign() * moved.clamp(-largest, largest),
                        weight: (1.0 - fall.distance.abs()) / variance / fall.company.sqrt(),
                    });
                }
            }
        }
        points
    }
}

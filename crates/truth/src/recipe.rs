//! Markets without contagion: fat-tailed factors, slow volatility and jumps.

use crate::{DEEPEST_FALL, History, SECTORS};
use rand::RngExt;
use rand_distr::{StandardNormal, StudentT};
use streams::{Generator, stream};

/// A market without contagion. The default is much like the S&P panels.
#[derive(Debug, Clone, Copy)]
pub struct Recipe {
    /// The number of stocks.
    pub stocks: usize,
    /// The number of returns of each.
    pub days: usize,
    /// The lag-1 autocorrelation of the log volatility of the market, and of each sector.
    pub persistence: f64,
    /// The standard deviation of the market's log volatility.
    pub swing: f64,
    /// A factor on every return.
    pub scale: f64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self { stocks: 330, days: 4000, persistence: 0.99, swing: 0.36, scale: 1.0 }
    }
}

/// What a stock keeps in every history, and its own volatility in this one.
struct Stock {
    market_beta: f64,
    sector_beta: f64,
    usual_log_volatility: f64,
    log_volatility: SlowSwing,
}

/// An AR(1) process that starts at zero.
#[derive(Clone, Copy)]
struct SlowSwing {
    value: f64,
    persistence: f64,
    shock_size: f64,
}

impl SlowSwing {
    fn new(persistence: f64, sd: f64) -> Self {
        Self { value: 0.0, persistence, shock_size: sd * (1.0 - persistence.powi(2)).sqrt() }
    }

    fn next(&mut self, shock: f64) -> f64 {
        self.value = self.persistence * self.value + self.shock_size * shock;
        self.value
    }
}

fn normal(rng: &mut Generator) -> f64 {
    rng.sample(StandardNormal)
}

/// Student's t, scaled to a variance of 1.
fn student(freedom: f64, rng: &mut Generator) -> f64 {
    let law = StudentT::new(freedom).expect("the degrees of freedom are positive");
    rng.sample::<f64, _>(law) * (1.0 - 2.0 / freedom).sqrt()
}

impl Recipe {
    /// One history. The stocks' own traits are the same in all.
    pub fn history(&self, seed: u64) -> History {
        let mut rng = stream(seed, "made-up market", 0);
        let mut stocks = self.new_stocks();
        let mut market_swing = SlowSwing::new(self.persistence, self.swing);
        let mut sector_swings = [SlowSwing::new(self.persistence, 0.2); SECTORS];
        let mut market_shock = 0.0;
        let mut days = Vec::with_capacity(self.days);
        for _ in 0..self.days {
            // Yesterday's fall raises today's volatility.
            let common = market_swing.next(-0.6 * market_shock + 0.8 * normal(&mut rng));
            market_shock = student(6.0, &mut rng);
            let market_move = 0.0095 * (1.2 * common).exp() * market_shock;
            let of_sector = sector_swings.each_mut().map(|swing| swing.next(normal(&mut rng)));
            let sector_moves =
                of_sector.map(|own| 0.0065 * (common + own).exp() * student(5.0, &mut rng));
            let of_day = 0.8 * common + 0.12 * normal(&mut rng);

            let mut returns = Vec::with_capacity(self.stocks);
            for (index, stock) in stocks.iter_mut().enumerate() {
                let sector = index % SECTORS;
                let log_volatility = stock.usual_log_volatility
                    + stock.log_volatility.next(normal(&mut rng))
                    + of_sector[sector]
                    + of_day
                    + 0.35 * normal(&mut rng);
                let jump = if rng.random::<f64>() < 0.01 { 4.0 } else { 1.0 };
                let own = 0.0135 * 0.88 * jump * log_volatility.exp() * normal(&mut rng);
                let factors =
                    stock.market_beta * market_move + stock.sector_beta * sector_moves[sector];
                returns.push((self.scale * (factors + own)).clamp(DEEPEST_FALL, 1.0));
            }
            days.push(returns);
        }
        History { days }
    }

    /// One history of stocks that have nothing to do with each other, or with their own past. Each is as volatile as
    /// in [`history`](Self::history), and has fat tails.
    pub fn independent_history(&self, seed: u64) -> History {
        let mut rng = stream(seed, "independent stocks", 0);
        let stocks = self.new_stocks();
        let mut change = |stock: &Stock| {
            let volatility = 0.021 * self.scale * stock.usual_log_volatility.exp();
            (volatility * student(3.0, &mut rng)).clamp(DEEPEST_FALL, 1.0)
        };
        History { days: (0..self.days).map(|_| stocks.iter().map(&mut change).collect()).collect() }
    }

    fn new_stocks(&self) -> Vec<Stock> {
        let mut rng = stream(0, "traits", 0);
        let stock = |_| Stock {
            market_beta: rng.random_range(0.6..1.4),
            sector_beta: rng.random_range(0.5..1.5),
            usual_log_volatility: 0.28 * normal(&mut rng),
            log_volatility: SlowSwing::new(0.97, 0.25),
        };
        (0..self.stocks).map(stock).collect()
    }
}

//! The strengths C_ij with which failures pass from node to node.

use crate::Error;
use crate::error::require;
use rand::Rng;
use streams::Generator;

/// A distribution of couplings, within 0 and 1. Each ordered pair draws once, for good.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Strength {
    /// Always this.
    Constant(f64),
    /// Uniform between these.
    Uniform(f64, f64),
    /// 1 with this probability, otherwise 0.
    Bernoulli(f64),
}

impl Strength {
    pub(crate) fn largest(self) -> f64 {
        match self {
            Self::Constant(value) | Self::Uniform(_, value) => value,
            Self::Bernoulli(_) => 1.0,
        }
    }

    fn check(self) -> Result<Self, Error> {
        let (low, high) = match self {
            Self::Constant(value) | Self::Bernoulli(value) => (value, value),
            Self::Uniform(low, high) => (low, high),
        };
        require(
            0.0 <= low && low <= high && high <= 1.0,
            "a coupling",
            "from 0 to 1, with the lower end first",
            if low == high { low.to_string() } else { format!("{low} to {high}") },
        )?;
        Ok(self)
    }
}

/// How the couplings are laid out. On a network they multiply the links' weights.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Coupling {
    /// One distribution for all pairs.
    Alike(Strength),
    /// This many equal blocks, then the distributions within and between them.
    Blocks(usize, Strength, Strength),
    /// Each node's block, then the distributions within and between blocks.
    Groups(Vec<u32>, Strength, Strength),
}

/// The matrix C. Entries come from a hash of the pair, so it takes no memory.
#[derive(Debug, Clone)]
pub(crate) struct Couplings {
    /// Empty if all nodes are in one group.
    group_of: Vec<u32>,
    pub(crate) within: Strength,
    pub(crate) between: Strength,
    salt: u64,
}

impl Couplings {
    pub(crate) fn new(
        coupling: &Coupling,
        nodes: usize,
        rng: &mut Generator,
    ) -> Result<Self, Error> {
        let (mut group_of, within, between) = match *coupling {
            Coupling::Alike(strength) => (Vec::new(), strength, strength),
            Coupling::Blocks(blocks, within, between) => {
                require(
                    (1..=nodes).contains(&blocks),
                    "the number of blocks",
                    "from 1 to N",
                    blocks,
                )?;
                ((0..nodes).map(|node| (node * blocks / nodes) as u32).collect(), within, between)
            }
            Coupling::Groups(ref groups, within, between) => {
                require(
                    groups.len() == nodes,
                    "the number of nodes with a group",
                    "N",
                    groups.len(),
                )?;
                let last = groups.iter().copied().max().unwrap_or(0);
                require(last as usize <= nodes, "a group's number", "at most N", last)?;
                (groups.clone(), within, between)
            }
        };
        if group_of.iter().all(|&group| group == group_of[0]) {
            group_of = Vec::new();
        }
        Ok(Self {
            group_of,
            within: within.check()?,
            between: between.check()?,
            salt: rng.next_u64(),
        })
    }

    pub(crate) fn has_groups(&self) -> bool {
        !self.group_of.is_empty()
    }

    /// Whether every coupling is 1.
    pub(crate) fn are_full(&self) -> bool {
        self.group_of.is_empty() && self.within == Strength::Constant(1.0)
    }

    #[inline]
    pub(crate) fn group(&self, node: u32) -> usize {
        self.group_of.get(node as usize).map_or(0, |&group| group as usize)
    }

    #[inline]
    pub(crate) fn get(&self, source: u32, target: u32) -> f64 {
        let is_within = self.group(source) == self.group(target);
        self.of(if is_within { self.within } else { self.between }, source, target)
    }

    /// The pair's draw from `strength`.
    #[inline(always)]
    pub(crate) fn of(&self, strength: Strength, source: u32, target: u32) -> f64 {
        match strength {
            Strength::Constant(value) => value,
            Strength::Uniform(low, high) => low + (high - low) * self.uniform(source, target),
            Strength::Bernoulli(chance) => f64::from(self.uniform(source, target) < chance),
        }
    }

    /// Output number (source, target) of the SplitMix64 generator.
    fn uniform(&self, source: u32, target: u32) -> f64 {
        let pair = u64::from(source) << 32 | u64::from(target);
        let mut bits = self.salt.wrapping_add(pair.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }
}

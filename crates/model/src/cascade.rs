//! The nodes that are failed in the current step.

/// The failed nodes in order of failure; those that stayed from the last step come first.
#[derive(Clone)]
pub(crate) struct Cascade {
    failed: Vec<u32>,
    /// One bit a node, so that a million nodes fit in the cache.
    is_failed: Vec<u64>,
    stayed: usize,
    /// How many have had their turn to spread, and in how many waves.
    spread: usize,
    waves: usize,
}

impl Cascade {
    pub(crate) fn new(nodes: usize) -> Self {
        Self {
            failed: Vec::new(),
            is_failed: vec![0; nodes.div_ceil(64)],
            stayed: 0,
            spread: 0,
            waves: 0,
        }
    }

    #[inline]
    pub(crate) fn fail(&mut self, node: u32) {
        if !self.has(node) {
            self.is_failed[node as usize / 64] |= 1 << (node % 64);
            self.failed.push(node);
        }
    }

    /// The places in [`nodes`](Self::nodes) of those that failed since the last wave, if any did.
    #[inline]
    pub(crate) fn next_wave(&mut self) -> Option<std::ops::Range<usize>> {
        let wave = self.spread..self.failed.len();
        self.spread = wave.end;
        self.waves += usize::from(!wave.is_empty());
        (!wave.is_empty()).then_some(wave)
    }

    /// The waves so far.
    #[inline]
    pub(crate) fn waves(&self) -> usize {
        self.waves
    }

    /// For an engine that counts its waves itself.
    #[inline]
    pub(crate) fn set_waves(&mut self, waves: usize) {
        self.waves = waves;
    }

    /// As [`fail`](Self::fail) but without a branch, for a node that may well have failed already.
    #[inline]
    pub(crate) fn fail_unpredictably(&mut self, node: u32) {
        let count = self.failed.len() + usize::from(!self.has(node));
        self.is_failed[node as usize / 64] |= 1 << (node % 64);
        self.failed.push(node);
        self.failed.truncate(count);
    }

    /// Fails nodes that are known to be healthy.
    #[inline]
    pub(crate) fn fail_healthy(&mut self, nodes: impl Iterator<Item = u32>) {
        let is_failed = &mut self.is_failed[..];
        self.failed
            .extend(nodes.inspect(|&node| is_failed[node as usize / 64] |= 1 << (node % 64)));
    }

    #[inline]
    pub(crate) fn has(&self, node: u32) -> bool {
        self.is_failed[node as usize / 64] >> (node % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn nodes(&self) -> &[u32] {
        &self.failed
    }

    /// How many nodes stayed from the last step.
    #[inline]
    pub(crate) fn stayed(&self) -> usize {
        self.stayed
    }

    /// Begins a step: each failed node recovers, unless `stays` says otherwise.
    #[inline]
    pub(crate) fn recover(&mut self, mut stays: impl FnMut() -> bool) {
        let (failed, is_failed) = (&mut self.failed[..], &mut self.is_failed[..]);
        let mut kept = 0;
        for place in 0..failed.len() {
            let node = failed[place];
            is_failed[node as usize / 64] = 0;
            failed[kept] = node;
            kept += usize::from(stays());
        }
        failed[..kept].iter().for_each(|&node| is_failed[node as usize / 64] |= 1 << (node % 64));
        self.failed.truncate(kept);
        (self.stayed, self.spread, self.waves) = (kept, 0, 0);
    }
}

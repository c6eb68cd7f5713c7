//! The nodes that are failed in the current step.

/// The failed nodes in order of failure; those that stayed from the last step come first.
#[derive(Clone)]
pub(crate) struct Cascade {
    failed: Vec<u32>,
    /// One bit a node, so that a million nodes fit in the cache.
    is_failed: Vec<u64>,
    stayed: usize,
}

impl Cascade {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { failed: Vec::new(), is_failed: vec![0; nodes.div_ceil(64)], stayed: 0 }
    }

    #[inline]
    pub(crate) fn fail(&mut self, node: u32) {
        if !self.has(node) {
            self.is_failed[node as usize / 64] |= 1 << (node % 64);
            self.failed.push(node);
        }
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
        self.stayed = kept;
    }
}

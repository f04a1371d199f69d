//! Trajectories: the states that one node takes, step by step. They index the weights of a message.

/// A node's state. [`PLUS`] is the one that is to win, and every other counts as −1.
pub(crate) type State = usize;

pub(crate) const PLUS: State = 1;

/// The bits of one state in a trajectory, which so has room for 16 steps of 16 states.
const STATE_BITS: usize = 4;

/// A state for each time step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Trajectory(u64);

impl Trajectory {
    pub fn state(self, time: usize) -> State {
        (self.0 >> (STATE_BITS * time)) as State % (1 << STATE_BITS)
    }

    pub fn is_plus(self, time: usize) -> bool {
        self.state(time) == PLUS
    }
}

/// Every sequence of some states at some time steps, with the earliest step varying fastest.
///
/// At the other steps its trajectories have the state 0, which there means nothing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Trajectories {
    states: usize,
    times: Vec<usize>,
    len: usize,
}

impl Trajectories {
    /// `times` must ascend.
    pub fn new(states: usize, times: impl Iterator<Item = usize>) -> Self {
        let times = Vec::from_iter(times);
        let len = states.pow(times.len() as u32);
        Self { states, times, len }
    }

    pub fn times(&self) -> &[usize] {
        &self.times
    }

    /// Whether they tell the state at `time`.
    pub fn hold(&self, time: usize) -> bool {
        self.times.contains(&time)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The one at `index`, whose digits are its states.
    pub fn get(&self, mut index: usize) -> Trajectory {
        let mut states = 0;
        for time in &self.times {
            states |= ((index % self.states) as u64) << (STATE_BITS * time);
            index /= self.states;
        }
        Trajectory(states)
    }
}

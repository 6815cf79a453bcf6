//! What a computation found, and how far it can be trusted.

use crate::base::progress::Stage;
use crate::representation::Rur;
use std::time::Duration;

/// How many solutions a system has over the algebraic closure of its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// At least one, and finitely many.
    Finite,
    /// None.
    Empty,
    /// Infinitely many.
    Infinite,
}

impl Status {
    /// As the JSON format spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finite => "finite",
            Self::Empty => "empty",
            Self::Infinite => "infinite",
        }
    }
}

/// How much of an answer is proved. Later levels are stronger.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Two independent random primes agree on the answer's shape, and the result solves the system
    /// modulo a fresh prime above 2^60.
    #[default]
    Checked,
    /// Exact substitution shows that every point is a solution. That none is missing rests on two random primes.
    Sound,
    /// The points are exactly the solutions, with no chance of error.
    Proved,
}

impl Level {
    /// As the JSON format spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Checked => "checked",
            Self::Sound => "sound",
            Self::Proved => "proved",
        }
    }
}

/// What the computation established.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    pub(crate) level: Level,
}

impl Certificate {
    /// The level that was earned.
    pub fn level(&self) -> Level {
        self.level
    }
}

/// The answer for one system. Equality ignores the timings.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) variables: Vec<String>,
    pub(crate) characteristic: u64,
    pub(crate) status: Status,
    /// Present exactly when the status is finite.
    pub(crate) rur: Option<Rur>,
    pub(crate) certificate: Certificate,
    pub(crate) timings: Vec<(Stage, Duration)>,
}

impl PartialEq for Answer {
    fn eq(&self, other: &Self) -> bool {
        (&self.variables, self.characteristic, self.status, &self.rur, &self.certificate)
            == (&other.variables, other.characteristic, other.status, &other.rur, &other.certificate)
    }
}

impl Eq for Answer {}

impl Answer {
    /// Whether the solutions are finitely many, none or infinitely many.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The representation, if the status is [`Status::Finite`].
    pub fn rur(&self) -> Option<&Rur> {
        self.rur.as_ref()
    }

    /// How far the answer is proved.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The system's variables, in its order.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// 0 for Q, otherwise the prime.
    pub fn characteristic(&self) -> u64 {
        self.characteristic
    }

    /// Wall time spent in each stage that ran.
    pub fn timings(&self) -> &[(Stage, Duration)] {
        &self.timings
    }
}

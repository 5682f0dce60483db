//! Minimises the loss with argmin's L-BFGS.

use std::cell::RefCell;
use std::sync::Arc;

use argmin::core::{CostFunction, Error, Gradient, IterState, Problem, Solver, State};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use argmin_math::{
    ArgminAdd, ArgminDot, ArgminL1Norm, ArgminL2Norm, ArgminMinMax, ArgminMul, ArgminSignum,
    ArgminSub, ArgminZeroLike,
};

use super::likelihood::Likelihood;
use super::{Listener, Progress, Settings};

/// How many steps L-BFGS remembers.
const MEMORY: usize = 6;
/// The fit has settled when `WINDOW` iterations have lowered the loss by less than the share `SETTLED`.
const WINDOW: usize = 5;
const SETTLED: f64 = 1e-3;
/// It has also settled when the gradient is this short.
const FLAT: f64 = 1e-6;

/// The best point that is found.
pub fn minimise(likelihood: &Likelihood<'_>, settings: Settings, on: Listener<'_>) -> Vec<f64> {
    let mut best = Vector(Arc::new(vec![0.0; likelihood.dimensions()]));
    let mut problem = Problem::new(Objective { likelihood, last: RefCell::new(None) });
    let mut solver: LBFGS<_, Vector, Vector, f64> =
        LBFGS::new(MoreThuenteLineSearch::<Vector, Vector, f64>::new(), MEMORY);
    let mut step = solver.init(&mut problem, IterState::new().param(best.clone()));
    let mut losses = Vec::new();
    // A line search fails only where rounding hides the way down, and then the fit is done too.
    while let Ok((mut state, _)) = step
        && let Some(point) = state.get_param()
    {
        best = point.clone();
        let (iteration, loss) = (losses.len(), state.get_cost());
        losses.push(loss);
        if iteration > 0 {
            on(Progress::Fitting { iteration, loss });
            state.increment_iter();
        }
        let has_settled = iteration >= WINDOW && losses[iteration - WINDOW] - loss < SETTLED * loss;
        let is_flat = state.get_gradient().is_none_or(|it| it.l2_norm() < FLAT);
        if has_settled || is_flat || iteration == settings.max_iterations {
            break;
        }
        step = solver.next_iter(&mut problem, state);
    }
    Arc::unwrap_or_clone(best.0)
}

/// argmin asks for the loss and the gradient apart, but one pass gives both.
struct Objective<'o> {
    likelihood: &'o Likelihood<'o>,
    /// The latest point, with its loss and gradient.
    last: RefCell<Option<(Vector, f64, Vector)>>,
}

impl Objective<'_> {
    fn at(&self, point: &Vector) -> (f64, Vector) {
        let mut last = self.last.borrow_mut();
        last.take_if(|(known, ..)| known.0 != point.0);
        let (_, loss, gradient) = last.get_or_insert_with(|| {
            let (loss, gradient) = self.likelihood.evaluate(&point.0);
            (point.clone(), loss, Vector(gradient.into()))
        });
        (*loss, gradient.clone())
    }
}

impl CostFunction for Objective<'_> {
    type Param = Vector;
    type Output = f64;

    fn cost(&self, point: &Vector) -> Result<f64, Error> {
        Ok(self.at(point).0)
    }
}

impl Gradient for Objective<'_> {
    type Param = Vector;
    type Gradient = Vector;

    fn gradient(&self, point: &Vector) -> Result<Vector, Error> {
        Ok(self.at(point).1)
    }
}

/// A point or a gradient. It has millions of members and argmin clones it freely, so it is shared.
#[derive(Clone)]
struct Vector(Arc<Vec<f64>>);

impl Vector {
    fn map(&self, each: impl Fn(f64) -> f64) -> Self {
        Self(Arc::new(self.0.iter().map(|&it| each(it)).collect()))
    }

    fn zip(&self, other: &Self, each: impl Fn(f64, f64) -> f64) -> Self {
        Self(Arc::new(self.0.iter().zip(&*other.0).map(|(&a, &b)| each(a, b)).collect()))
    }
}

/// Implements an operator member by member, with another vector and with a number.
macro_rules! elementwise {
    ($name:ident, $method:ident, $operator:tt) => {
        impl $name<Vector, Vector> for Vector {
            fn $method(&self, other: &Vector) -> Vector {
                self.zip(other, |a, b| a $operator b)
            }
        }

        impl $name<f64, Vector> for Vector {
            fn $method(&self, number: &f64) -> Vector {
                self.map(|it| it $operator number)
            }
        }
    };
}

elementwise!(ArgminAdd, add, +);
elementwise!(ArgminSub, sub, -);
elementwise!(ArgminMul, mul, *);

impl ArgminMul<Vector, Vector> for f64 {
    fn mul(&self, vector: &Vector) -> Vector {
        vector.map(|it| it * self)
    }
}

impl ArgminDot<Vector, f64> for Vector {
    fn dot(&self, other: &Vector) -> f64 {
        self.0.iter().zip(&*other.0).map(|(a, b)| a * b).sum()
    }
}

impl ArgminL1Norm<f64> for Vector {
    fn l1_norm(&self) -> f64 {
        self.0.iter().map(|it| it.abs()).sum()
    }
}

impl ArgminL2Norm<f64> for Vector {
    fn l2_norm(&self) -> f64 {
        self.dot(self).sqrt()
    }
}

impl ArgminSignum for Vector {
    fn signum(self) -> Self {
        self.map(f64::signum)
    }
}

impl ArgminZeroLike for Vector {
    fn zero_like(&self) -> Self {
        self.map(|_| 0.0)
    }
}

impl ArgminMinMax for Vector {
    fn min(a: &Self, b: &Self) -> Self {
        a.zip(b, f64::min)
    }

    fn max(a: &Self, b: &Self) -> Self {
        a.zip(b, f64::max)
    }
}

//! Costs, and the tables that stand in for Python functions in a pickle.

use pyo3::prelude::*;

use super::bridge::{self, Input, Output, run};
use crate::contest;
use crate::numeric::curve::Curve;
use crate::numeric::sample::{Names, sample};

#[pyclass(frozen, module = "contestdesign._core")]
pub struct Cost(pub contest::Cost);

#[pymethods]
impl Cost {
    #[staticmethod]
    fn power(exponent: f64) -> PyResult<Self> {
        Ok(Self(contest::Cost::power(exponent)?))
    }

    #[staticmethod]
    fn sample(py: Python, cost: Py<PyAny>, top_effort: f64) -> PyResult<Self> {
        let cost = bridge::function(cost);
        run(py, || contest::Cost::sample(&cost, top_effort).map(Self))
    }
}

#[pyclass(frozen, module = "contestdesign._core")]
pub struct Table(Curve);

#[pymethods]
impl Table {
    #[staticmethod]
    fn sample(py: Python, function: Py<PyAny>, low: f64, high: f64) -> PyResult<Self> {
        let (function, names) = (bridge::function(function), Names { function: "the function", argument: "output" });
        run(py, || sample(&*function, &[low, high], names).map(Self))
    }

    #[staticmethod]
    fn from_pieces(breaks: Input, ends: Input, coefficients: Input) -> PyResult<Self> {
        Ok(Self(bridge::import(&breaks, &ends, &coefficients)?.into()))
    }

    fn pieces<'py>(&self, py: Python<'py>) -> [Output<'py>; 3] {
        bridge::export(py, self.0.pieces())
    }

    fn value<'py>(&self, x: Input<'py>) -> PyResult<Output<'py>> {
        bridge::map(&x, |x| self.0.value(x))
    }
}

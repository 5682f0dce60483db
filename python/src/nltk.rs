//! Reads what `gainsay.nltk` needs off a tree: the production and the label of each node.
//!
//! Both lists have each node before its daughters, and leave out the words.

use gainsay::{FeatureTree, FeatureValue, NodeKind, NodeValues};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use pyo3::{IntoPyObjectExt, intern};

use crate::errors;
use crate::threads::run;
use crate::tree::Tree;

/// NLTK's classes and special features. They are handed in, so that this module never imports NLTK.
#[pyclass(frozen, module = "gainsay._native")]
pub struct NltkReader {
    structure: Py<PyAny>,
    list: Py<PyAny>,
    variable: Py<PyAny>,
    /// Each feature's name in the grammar's text, with the key that NLTK has for it.
    keys: Py<PyDict>,
}

#[pymethods]
impl NltkReader {
    #[new]
    fn new(structure: Py<PyAny>, list: Py<PyAny>, variable: Py<PyAny>, keys: Py<PyDict>) -> Self {
        Self { structure, list, variable, keys }
    }

    /// The line of the grammar on which each node's production stands.
    #[staticmethod]
    fn lines(tree: &Tree) -> Vec<usize> {
        let nodes = tree.0.nodes().filter(|node| node.kind() != NodeKind::Literal);
        nodes.filter_map(|node| Some(node.place()?.line())).collect()
    }

    /// The labels, which must have no terms, tuples or sets.
    fn labels<'py>(&self, py: Python<'py>, tree: &Tree) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let tree = tree.0.clone();
        let labels = run(py, move || tree.feature_tree(NodeValues::FromBelow).map(labels_of))?;
        let labels = labels.map_err(errors::limit)?;
        labels.iter().map(|label| self.value(py, label, &mut Vec::new())).collect()
    }
}

fn labels_of(tree: FeatureTree) -> Vec<FeatureValue> {
    let (mut labels, mut pending) = (Vec::new(), vec![tree]);
    while let Some(tree) = pending.pop() {
        if let FeatureTree::Node { label, children, .. } = tree {
            labels.push(label);
            pending.extend(children.into_iter().rev());
        }
    }
    labels
}

impl NltkReader {
    /// `shared` has the label's reentrant values so far, which are numbered from one.
    fn value<'py>(
        &self,
        py: Python<'py>,
        value: &FeatureValue,
        shared: &mut Vec<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        match value {
            FeatureValue::Variable(name) => self.variable.bind(py).call1((name,)),
            FeatureValue::Text(text) => text.into_bound_py_any(py),
            FeatureValue::Integer(number) => number.into_bound_py_any(py),
            FeatureValue::Boolean(truth) => truth.into_bound_py_any(py),
            FeatureValue::None => Ok(py.None().into_bound(py)),
            FeatureValue::Reference(number) => {
                let earlier = number.checked_sub(1).and_then(|position| shared.get(position));
                earlier.cloned().ok_or_else(|| errors::internal("a reference has no target"))
            }
            FeatureValue::Shared(_, inner) => self.container(py, inner, shared, true),
            _ => self.container(py, value, shared, false),
        }
    }

    /// Fills NLTK's subclasses as a plain `dict` and `list`, which is many times as fast.
    fn container<'py>(
        &self,
        py: Python<'py>,
        value: &FeatureValue,
        shared: &mut Vec<Bound<'py, PyAny>>,
        is_shared: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let is_list = matches!(value, FeatureValue::List(_));
        let class = if is_list { self.list.bind(py) } else { self.structure.bind(py) };
        let container = class.call_method1(intern!(py, "__new__"), (class,))?;
        if is_shared {
            shared.push(container.clone());
        }
        match value {
            FeatureValue::List(members) => {
                for member in members {
                    container.cast::<PyList>()?.append(self.value(py, member, shared)?)?;
                }
            }
            FeatureValue::Structure(features) => {
                for (name, value) in features {
                    let name = PyString::new(py, name).into_any();
                    let key = self.keys.bind(py).get_item(&name)?.unwrap_or(name);
                    container.cast::<PyDict>()?.set_item(key, self.value(py, value, shared)?)?;
                }
            }
            other => return Err(errors::internal(&format!("`{other}` is no plain value"))),
        }
        Ok(container)
    }
}

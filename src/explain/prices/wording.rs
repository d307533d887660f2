//! Prices in the words of the user's model.

use hashbrown::HashMap;

use super::duals::Price;
use super::sums::Sums;
use crate::explain::case::Case;
use crate::explain::names::Names;
use crate::explain::page::{decimal, digits};
use crate::model::{Constraint, FloatConstraint, FloatSum, FloatTest, Guard, Relation, VarId};

/// A longer sum is shown by its first terms.
pub const MOST_TERMS: usize = 5;

pub struct Wording<'a> {
    pub case: &'a Case,
    pub names: Names<'a>,
    pub sums: &'a Sums<'a>,
}

impl Wording<'_> {
    /// Each item with its priced rounds, and then the bounds.
    pub fn lines(&self, prices: &[Price]) -> Vec<String> {
        let mut by_constraint: HashMap<usize, Vec<&Price>> = HashMap::new();
        for price in prices {
            if let Some(source) = self.sums.all[price.sum].0 {
                by_constraint.entry(source).or_default().push(price);
            }
        }
        // A test under `\/` or `->` defines its Boolean, and belongs to the first item that uses it.
        let (model, definitions) = (&self.case.model, &self.case.definitions);
        let is_test = |&index: &usize| {
            matches!(&model.constraints[index], Constraint::Float(it)
            if matches!(**it, FloatConstraint::Test(Guard::If(_) | Guard::Iff(_), _)))
        };
        let mut priced = |constraints: &[usize], round: &str| {
            let tests = definitions.needed(model, constraints).into_iter().filter(is_test);
            let prices =
                constraints.iter().copied().chain(tests).filter_map(|it| by_constraint.remove(&it));
            Vec::from_iter(prices.flatten().map(|it| self.line(it, round)))
        };
        let mut lines = Vec::new();
        let mut add = |label: &str, own: Vec<String>| {
            lines.extend(own.first().map(|_| label.to_owned()).into_iter().chain(own));
        };
        for group in self.case.constraints.iter().filter(|it| !it.is_declaration) {
            add(
                &group.label,
                group.parts.iter().flat_map(|it| priced(&it.constraints, &it.label)).collect(),
            );
        }
        let bounds = self.case.narrowings.iter().chain(&self.case.bounds);
        add("the bounds", bounds.flat_map(|it| priced(&it.constraints, "")).collect());
        lines
    }

    fn line(&self, price: &Price, round: &str) -> String {
        let sum = &self.sums.all[price.sum].1;
        // FlatZinc has no `>=`, so the compiler has changed the signs of one.
        let is_mirrored =
            sum.terms().all(|it| it.0 <= 0.0) || (*sum.bound < 0.0 && sum.terms.len() > 1);
        let (sign, shown) =
            if is_mirrored { (-1.0, sum.mirrored(sum.relation)) } else { (1.0, sum.clone()) };
        let relation = match (sum.relation, is_mirrored) {
            (Relation::Equal, _) => "=",
            (_, true) => ">=",
            (_, false) => "<=",
        };
        let [one, other] = <[f64; 2]>::from(price.range).map(|it| *shown.bound + sign * it);
        let range = match (one.min(other), one.max(other)) {
            (f64::NEG_INFINITY, f64::INFINITY) => "always".into(),
            (f64::NEG_INFINITY, high) => format!("up to {}", decimal(high)),
            (low, f64::INFINITY) => format!("from {} on", decimal(low)),
            (low, high) => format!("from {} to {}", decimal(low), decimal(high)),
        };
        let (left, slope) = (self.left_side(&shown), digits(sign * price.slope));
        // A part that is about one variable has that for its label.
        let round = if round.is_empty() || round.starts_with(&format!("{left} ")) {
            String::new()
        } else {
            format!("{round}: ")
        };
        format!("  {round}{left} {relation} {}: price {slope}, {range}", decimal(*shown.bound))
    }

    fn left_side(&self, sum: &FloatSum) -> String {
        let mut terms = Vec::from_iter(sum.terms());
        terms.sort_by_key(|it| (it.0 < 0.0, it.1));
        let mut text = String::new();
        for &(factor, variable) in terms.iter().take(MOST_TERMS) {
            text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())]
                [usize::from(factor < 0.0)];
            if factor.abs() != 1.0 {
                text += &format!("{} * ", digits(factor.abs()));
            }
            text += self.name(variable).as_deref().unwrap_or("(...)");
        }
        text + if terms.len() > MOST_TERMS { " ..." } else { "" }
    }

    /// A Boolean or an integer that is converted to a float keeps its name.
    fn name(&self, variable: VarId) -> Option<String> {
        self.names.of(variable).or_else(|| {
            let pair = match &self.case.model.constraints[self.case.definitions.of(variable)?] {
                Constraint::Float(float) => match &**float {
                    FloatConstraint::Test(Guard::Always, FloatTest::Sum(sum)) => {
                        match sum.terms[..] {
                            [(a, x), (b, y)] if a == -b && *sum.bound == 0.0 => [x, y],
                            _ => return None,
                        }
                    }
                    _ => return None,
                },
                other => other.as_equation()?.compared_pair()?.0,
            };
            self.name(pair.into_iter().find(|&it| it != variable)?)
        })
    }
}

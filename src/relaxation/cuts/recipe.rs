//! How a general cut came about, for the tracer.

use super::inequality::Inequality;
use crate::engine::{Base, Cut, Expression, Rounding, State, Tracer};
use crate::relaxation::row::Row;

pub struct Recipe {
    /// The cut as it is given to the LP: the `derived` one divided by `scale`, and cleaned up.
    pub row: Row,
    pub(super) scale: i128,
    pub(super) derived: Inequality,
    pub(super) method: Method,
}

pub(super) enum Method {
    /// Of the equation `Σ coefficient · slack = constant`, over the slacks of some inequalities. The `zeros`
    /// are those of equalities. They aren't rounded, and each has a positive coefficient.
    Rounding {
        slacks: Vec<(i128, Inequality)>,
        zeros: Vec<(i128, Inequality)>,
        constant: i128,
        divisor: i128,
    },
    Tightening(Inequality),
    Cover(Inequality),
    Clique,
}

impl Recipe {
    /// `bases` are by column.
    pub fn tell(&self, tracer: &mut Tracer, bases: &[Base], state: &State) {
        let slack = |Inequality { terms, upper }: &Inequality| {
            Expression::new(
                terms.iter().map(|&(column, it)| (-it, bases[column as usize].into())),
                *upper,
                state,
            )
        };
        let cut = match &self.method {
            &Method::Rounding { ref slacks, ref zeros, constant, divisor } => {
                let (factor, mut before, mut after) =
                    (constant.rem_euclid(divisor), Vec::new(), Vec::new());
                for (coefficient, inequality) in slacks {
                    match coefficient.rem_euclid(divisor) {
                        0 => {}
                        rest if rest > factor => {
                            before.push((divisor - rest, tracer.claim(slack(inequality))))
                        }
                        rest => after.push((rest, tracer.claim(slack(inequality)))),
                    }
                }
                after.extend(
                    zeros.iter().map(|(coefficient, it)| (*coefficient, tracer.claim(slack(it)))),
                );
                Cut::Rounding(Rounding { before, divisor: divisor - factor, after, factor })
            }
            Method::Tightening(row) => Cut::Quotient(tracer.claim(slack(row)), 1),
            Method::Cover(row) => Cut::Cover(tracer.claim(slack(row))),
            Method::Clique => Cut::Clique,
        };
        let derived = tracer.add_cut(slack(&self.derived), cut);
        tracer.add_cut(self.row.slack(true, bases, state), Cut::Quotient(derived, self.scale));
    }
}

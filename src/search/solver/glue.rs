//! Telling when a run has gone astray (Biere and Fröhlich, *Evaluating CDCL Restart Schemes*).

/// The two averages reach back about so many conflicts.
const RECENT_SPAN: f64 = 32.0;
const LASTING_SPAN: f64 = 8192.0;
const MARGIN: f64 = 1.1;

/// Moving averages of the learnt clauses' LBD.
#[derive(Default)]
pub(super) struct Glue {
    recent: f64,
    lasting: f64,
    count: f64,
}

impl Glue {
    pub fn note(&mut self, lbd: u32) {
        self.count += 1.0;
        self.recent += (f64::from(lbd) - self.recent) / self.count.min(RECENT_SPAN);
        self.lasting += (f64::from(lbd) - self.lasting) / self.count.min(LASTING_SPAN);
    }

    pub fn is_rising(&self) -> bool {
        self.recent > MARGIN * self.lasting
    }
}

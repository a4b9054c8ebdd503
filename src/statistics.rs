//! The hypergeometric tail, and false discovery rates.

/// Draws without replacement from a population of a fixed size.
pub(crate) struct Hypergeometric {
    ln_factorials: Vec<f64>,
}

impl Hypergeometric {
    pub fn new(population: usize) -> Self {
        // Kahan's summation: a plain sum of twenty thousand logarithms loses three digits.
        let (mut sum, mut lost) = (0.0_f64, 0.0);
        let ln_factorial = |n: usize| {
            let term = (n.max(1) as f64).ln() - lost;
            lost = (sum + term - sum) - term;
            sum += term;
            sum
        };
        Self { ln_factorials: (0..=population).map(ln_factorial).collect() }
    }

    fn ln_choose(&self, n: usize, k: usize) -> f64 {
        self.ln_factorials[n] - self.ln_factorials[k] - self.ln_factorials[n - k]
    }

    /// The chance that `hits` or more of `drawn` are among `marked`.
    pub fn at_least(&self, hits: usize, drawn: usize, marked: usize) -> f64 {
        let all = self.ln_factorials.len() - 1;
        if hits <= (drawn + marked).saturating_sub(all) {
            return 1.0;
        }
        let mut sum = 0.0;
        for k in hits..=drawn.min(marked) {
            let ways = self.ln_choose(marked, k) + self.ln_choose(all - marked, drawn - k);
            let exactly = (ways - self.ln_choose(all, drawn)).exp();
            // Past their peak the terms only fall.
            if exactly < sum * 1e-18 {
                break;
            }
            sum += exactly;
        }
        sum.min(1.0)
    }
}

/// The rates of Benjamini and Hochberg (1995) for the least of `tests` p-values, which are ascending.
/// The p-values that are not given are 1.
pub(crate) fn false_discovery_rates(p_values: &[f64], tests: usize) -> Vec<f64> {
    let (mut rates, mut least) = (vec![1.0; p_values.len()], 1.0_f64);
    for (rank, p_value) in p_values.iter().enumerate().rev() {
        least = least.min(p_value * tests as f64 / (rank + 1) as f64);
        rates[rank] = least;
    }
    rates
}

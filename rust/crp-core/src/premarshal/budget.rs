//! Shares a yard's moves among its bays, so that they remove the most blockers.

/// The knapsack's table has at most this many cells.
const MOST_CELLS: usize = 30_000_000;

/// `curves[bay][removed]` is the moves that remove so many blockers; it starts at 0 and rises.
/// Returns the blockers to remove from each bay: the most in all, by the fewest moves.
pub fn share_budget(curves: &[Vec<usize>], budget: usize) -> Vec<usize> {
    if curves.iter().filter_map(|curve| curve.last()).sum::<usize>() <= budget {
        return curves.iter().map(|curve| curve.len().saturating_sub(1)).collect();
    }
    let mut chosen = vec![0; curves.len()];
    let spent =
        spend_greedily(curves, budget.saturating_sub(MOST_CELLS / curves.len()), &mut chosen);
    let room = budget - spent;

    // The most blockers that the bays so far can lose for each number of moves.
    let (mut most, mut choices) = (vec![0u32; room + 1], Vec::with_capacity(curves.len()));
    for (curve, &first) in curves.iter().zip(&chosen) {
        let (before, mut choice) = (most.clone(), vec![0u16; room + 1]);
        for (more, moves) in (0u16..).zip(&curve[first.min(curve.len())..]).skip(1) {
            let cost = (moves - curve[first]).min(room + 1);
            for ((most, choice), before) in
                most[cost..].iter_mut().zip(&mut choice[cost..]).zip(&before)
            {
                let gain = before + u32::from(more);
                (*most, *choice) = if gain > *most { (gain, more) } else { (*most, *choice) };
            }
        }
        choices.push(choice);
    }
    let mut moves = most.partition_point(|&removed| removed < most[room]);
    for ((curve, first), choice) in curves.iter().zip(&mut chosen).zip(&choices).rev() {
        let more = usize::from(choice[moves]);
        if more > 0 {
            moves -= curve[*first + more] - curve[*first];
            *first += more;
        }
    }
    chosen
}

/// For a budget that is too large for the table: spends it first on the steps that remove the most
/// blockers for each move. Returns the moves spent.
fn spend_greedily(curves: &[Vec<usize>], budget: usize, chosen: &mut [usize]) -> usize {
    struct Step {
        bay: usize,
        removed: usize,
        moves: usize,
    }

    let mut steps = Vec::new();
    for (bay, curve) in curves.iter().enumerate().filter(|_| budget > 0) {
        let first = steps.len();
        for pair in curve.windows(2) {
            let mut step = Step { bay, removed: 1, moves: pair[1] - pair[0] };
            // A step with a better rate than the one before it can only be taken together with that
            // one.
            while steps.len() > first
                && let Some(last) = steps
                    .pop_if(|last: &mut Step| last.removed * step.moves < step.removed * last.moves)
            {
                (step.removed, step.moves) = (step.removed + last.removed, step.moves + last.moves);
            }
            steps.push(step);
        }
    }
    steps.sort_by(|a, b| (b.removed * a.moves).cmp(&(a.removed * b.moves)));
    let mut spent = 0;
    for step in steps {
        if spent + step.moves > budget {
            break;
        }
        (spent, chosen[step.bay]) = (spent + step.moves, chosen[step.bay] + step.removed);
    }
    spent
}

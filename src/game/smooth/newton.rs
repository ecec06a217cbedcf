//! Newton's method on the first-order conditions of all types, in the logarithms of their outputs.
//!
//! A type's condition is `ability · incentive · pace = strain`: her marginal gain is her marginal cost.

use super::field::{Field, Source};
use super::panels::Type;
use super::types::{AtFloor, Types};
use crate::game::noise::Shock;
use crate::game::ranks::Ranks;
use crate::game::track::Track;
use crate::numeric::banded::Banded;
use crate::numeric::tolerance::VANISHING;

/// Far from its solution, a type moves by about this many widths of the shock in one step, and at most twice that.
const LONG_STEP: f64 = 5.0;
/// Its output falls by at most this logarithm.
const DEEPEST_FALL: f64 = 12.0;
/// The condition is a logarithm. Beyond this, its size says nothing more.
const MAX_RESIDUAL: f64 = 30.0;
/// Within this factor of the least output, types see that cut-off and may stand at a minimum of their
/// payoff. They matter to nobody, so they are left to move sluggishly.
const NEAR_THE_FLOOR: f64 = 100.0;
/// One evaluation of the shock takes as long as about so many multiplications.
const WORK_PER_SHOCK: usize = 50;

/// What a step found.
pub struct Step {
    /// About how far the outputs still are from the solution, as a share of their scale.
    pub left: f64,
    /// For each group that has types at its floor, what it is like there.
    pub at_floor: Vec<Option<AtFloor>>,
    /// About how many operations it took.
    pub work: usize,
}

/// A type, and the source to which she belongs.
#[derive(Clone, Copy)]
struct Member {
    group: usize,
    own: Type,
    source: usize,
}

/// A member who is free to move.
struct Mover {
    member: usize,
    /// The logarithm of her marginal gain over her marginal cost.
    residual: f64,
    incentive: f64,
    /// How fast her position changes with the logarithm of her output.
    pace: f64,
}

/// One step. The integrals are found to within `tolerance`.
pub fn step(types: &mut Types, shock: &Shock, ranks: &mut Ranks, tolerance: f64) -> Step {
    let (sources, members) = gather(types);
    let field = Field::new(shock, &sources, types.tracks.len(), ranks, tolerance);
    let work = sources.len() * (field.nodes() * (WORK_PER_SHOCK + sources.len() / 4) + sources.len().pow(2) / 3);
    let (movers, at_floor) = movers(types, &members, &field);
    let mut matrix = derivatives(types, &sources, &members, &movers, field.reactions());
    let mut changes: Vec<_> = movers.iter().map(|mover| mover.residual).collect();
    matrix.factor();
    matrix.solve(&mut changes);

    let scales = types.scales();
    let mut outputs: Vec<_> = members.iter().map(|member| member.own.output).collect();
    let mut left = if changes.iter().all(|change| change.is_finite()) { 0.0 } else { f64::INFINITY };
    for (mover, change) in movers.iter().zip(changes) {
        let Member { group, own, .. } = members[mover.member];
        let output = moved(&types.tracks[group], own.output, change).max(types.floors[group]);
        // What Newton's method leaves is about the step times its size as a logarithm.
        let size = (output - own.output).abs() / own.output.max(scales[group]);
        left = left.max(size * (change.abs() * mover.pace.max(1.0)).min(1.0));
        outputs[mover.member] = output;
    }
    types.set_outputs(outputs);
    Step { left, at_floor, work }
}

/// The sources in order of position, and all types. Those of a group who stand together share a source.
fn gather(types: &Types) -> (Vec<Source>, Vec<Member>) {
    let mut members: Vec<_> = types.all().map(|(group, &own)| Member { group, own, source: 0 }).collect();
    let source =
        |group: usize, output: f64, mass: f64| Source { group, position: types.tracks[group].position(output), mass };
    let unable = types.panels.iter().map(|panels| panels.first().map_or(1.0, |panel| panel.quantiles[0]));
    let idle = unable.enumerate().filter(|(_, mass)| *mass > 0.0).map(|(group, mass)| (source(group, 0.0, mass), None));
    let able = members
        .iter()
        .enumerate()
        .map(|(index, member)| (source(member.group, member.own.output, member.own.mass), Some(index)));
    let mut all: Vec<_> = idle.chain(able).collect();
    all.sort_by(|(a, _), (b, _)| a.position.total_cmp(&b.position).then(a.group.cmp(&b.group)));

    let mut sources = Vec::new();
    for together in all.chunk_by(|(a, _), (b, _)| (a.group, a.position) == (b.group, b.position)) {
        together.iter().filter_map(|(_, index)| *index).for_each(|index| members[index].source = sources.len());
        sources.push(Source { mass: together.iter().map(|(source, _)| source.mass).sum(), ..together[0].0 });
    }
    (sources, members)
}

/// All members but those who are at the floor and would rather do less.
fn movers(types: &Types, members: &[Member], field: &Field) -> (Vec<Mover>, Vec<Option<AtFloor>>) {
    let incentives = field.incentives();
    let mut at_floor = vec![None; types.tracks.len()];
    let mut movers = Vec::new();
    for (member, &Member { group, own, source }) in members.iter().enumerate() {
        let incentive = incentives[source].max(VANISHING * VANISHING);
        let [pace, _] = types.tracks[group].pace(own.output);
        let [strain, _] = types.tracks[group].strain(own.output);
        let content = strain / (pace * incentive);
        let is_at_floor = own.output <= types.floors[group];
        if is_at_floor && at_floor[group].is_none() {
            at_floor[group] = Some(AtFloor { content, prize: field.prize(source) });
        }
        if !is_at_floor || own.ability > content {
            let residual = (own.ability / content).ln().clamp(-MAX_RESIDUAL, MAX_RESIDUAL);
            movers.push(Mover { member, residual, incentive, pace });
        }
    }
    (movers, at_floor)
}

/// How fast each residual falls with each output.
///
/// The diagonal is kept positive, so that a mover goes uphill, and is raised while she is far off.
fn derivatives(
    types: &Types,
    sources: &[Source],
    members: &[Member],
    movers: &[Mover],
    mut reactions: Banded,
) -> Banded {
    let mut matrix = Banded::new(movers.len(), std::iter::once(0..movers.len()));
    let pushes: Vec<_> = movers
        .iter()
        .map(|mover| (members[mover.member].source, members[mover.member].own.mass * mover.pace))
        .collect();
    for (row, mover) in movers.iter().enumerate() {
        let Member { group, own, source } = members[mover.member];
        let reactions = reactions.row(source, 0..sources.len());
        let per_incentive = 1.0 / mover.incentive;
        for (entry, &(other, push)) in matrix.row(row, 0..movers.len()).iter_mut().zip(&pushes) {
            *entry = -reactions[other] * push * per_incentive;
        }
        // If everyone moves together, no incentive changes. That gives the effect of her own move.
        let fading: f64 = reactions.iter().zip(sources).map(|(reaction, source)| reaction * source.mass).sum();
        let ([_, pace_growth], [_, strain_growth]) =
            (types.tracks[group].pace(own.output), types.tracks[group].strain(own.output));
        let concavity = fading * per_incentive * mover.pace + strain_growth - pace_growth;

        let nearness = NEAR_THE_FLOOR * types.floors[group] / own.output;
        let sluggishness = if concavity < 0.0 { nearness * mover.pace } else { 0.0 };
        let caution = mover.residual.abs() * mover.pace / LONG_STEP;
        matrix.add(row, row, concavity.abs() + caution + sluggishness + VANISHING);
    }
    matrix
}

/// An output after a change of its logarithm. A long step up is taken in the output itself, which overshoots less.
fn moved(track: &Track, output: f64, change: f64) -> f64 {
    let factor = if change > 0.0 { change.min(1.0).exp().max(1.0 + change) } else { change.max(-DEEPEST_FALL).exp() };
    let [least, most] = [-2.0, 2.0].map(|steps| track.output(track.position(output) + steps * LONG_STEP));
    (factor * output).min(most).max(least).min(track.reach())
}

//! Every tuned number of `search`: its name, its value, its range, and what it trades.
//!
//! The hidden flag `--tune NAME=VALUE/NAME=VALUE` overrides entries, and `METHOD=0` switches a method off. The values
//! decide the results, so to change one is to change the version of `search`. Seconds are those of the cost model, and
//! hold at effort 1. A *pass* is the work of touching every arc once for each step.

use crate::control::Error;

macro_rules! tuning {
    ($($(#[$purpose:meta])* $name:ident: $type:ty = $value:literal in $range:expr;)*) => {
        #[derive(Debug, Clone)]
        pub(crate) struct Tuning {
            $($(#[$purpose])* pub $name: $type,)*
            /// The methods that are switched off.
            pub off: Vec<&'static str>,
        }

        impl Tuning {
            pub const DEFAULT: Self = Self { $($name: $value,)* off: Vec::new() };

            fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
                match name {
                    $(stringify!($name) => {
                        let range: std::ops::RangeInclusive<$type> = $range;
                        let value = text.parse().ok().filter(|value| range.contains(value));
                        self.$name = value.ok_or_else(|| format!("{name} must lie in {range:?}, not {text:?}"))?;
                    })*
                    _ => return Err(format!("{name:?} is no entry, and no method to switch off with =0")),
                }
                Ok(())
            }
        }
    };
}

impl Tuning {
    /// The default with these `changes`, for a search with these `methods`.
    pub fn parse(changes: &str, methods: &[&'static str]) -> Result<Self, Error> {
        let mut tuning = Self::DEFAULT;
        for change in changes
            .split('/')
            .filter(|change| !change.trim().is_empty())
        {
            let (name, text) = change.split_once('=').unwrap_or((change, ""));
            let (name, text) = (name.trim(), text.trim());
            match methods
                .iter()
                .find(|method| method.replace(' ', "_") == name)
            {
                Some(method) if text == "0" => tuning.off.push(method),
                _ => tuning
                    .set(name, text)
                    .map_err(|why| Error::Refused(format!("`tune`: {why}")))?,
            }
        }
        Ok(tuning)
    }
}

tuning! {
    // The scheduler.
    /// Each cycle has so many times the effort of the one before. More gives longer runs, and fewer of them.
    cycle_growth: f64 = 3.0 in 1.0..=100.0;
    /// The most effort of one cycle. Longer runs find a little more, and a stop loses more.
    cycle_effort: f64 = 4.0 in 1.0..=1000.0;
    /// A trial's share of its method's time. A longer one chooses better, and is mostly wasted.
    trial_share: f64 = 0.035 in 0.001..=0.5;
    /// A method whose shortest run takes more than this share of the longest one's time gets no trial.
    trial_limit: f64 = 0.15 in 0.0..=1.0;
    /// The runner-up gets a run if it is behind by less than this share of all nodes. More runs both more often.
    runner_up_margin: f64 = 0.003 in 0.0..=1.0;
    /// That run's share of the time.
    runner_up_share: f64 = 0.2 in 0.01..=1.0;
    /// The rounds of improvement in a cycle. More merge the tasks' gains sooner, and make each run shorter.
    rounds: u32 = 4 in 1..=100;
    /// Each of them is so many times as long as the one before. More wastes less on a method that gains nothing.
    round_growth: f64 = 1.6 in 1.0..=4.0;
    /// The weight of a method that gains nothing, beside 1 for the one that gains most. More notices a change sooner.
    least_weight: f64 = 0.35 in 0.0..=1.0;
    /// The fewest tasks into which a run of local search is split. More use more cores, and each is shorter.
    fewest_tasks: usize = 2 in 1..=64;
    /// The share of a round's work that may go into crossing its sets.
    crossover_share: f64 = 0.03 in 0.0..=1.0;
    /// But a crossing by communities may take so many passes, half of which go to finding the communities.
    crossover_passes: u64 = 60 in 0..=10_000;

    // The work of local search.
    /// With s terms in a pass it is this times √s: small problems are cheap to get right.
    work_scale: f64 = 4e6 in 1e3..=1e9;
    /// It is at least this, which a hard problem on 100 nodes needs.
    least_work: f64 = 2e8 in 1.0..=1e9;
    /// It is at most this, so that no graph of up to 10⁵ edges takes a minute.
    most_work: f64 = 1e9 in 1e9..=1e12;
    /// But it has so many passes, which are the fewest that annealing needs.
    fewest_passes: f64 = 300.0 in 1.0..=1e4;
    /// And no more than a tiny problem can use.
    most_passes: f64 = 1e5 in 1e4..=1e8;
    /// With no deadline it is so many times as much.
    endless_factor: f64 = 2.3 in 1.0..=100.0;
    /// And has so many passes, since an order needs more of them.
    endless_passes: f64 = 6000.0 in 1.0..=1e4;
    /// Unless those are more work than this, so that a graph of 10⁶ edges takes about a minute.
    most_endless_work: f64 = 4.6e9 in 1.0..=1e12;
    /// But it has so many passes on any graph.
    fewest_endless_passes: f64 = 600.0 in 1.0..=1e4;
    /// Where it has fewer than these, a cycle has one round of improvement and a run one task: each takes seconds to start.
    scarce_passes: f64 = 3000.0 in 0.0..=1e6;
    /// The share of the work that more than two states get, whose moves are dearer.
    states_share: f64 = 0.2 in 0.001..=10.0;

    // Repair and pruning.
    /// The passes that each may take at any effort. They mostly need far fewer.
    tidying_passes: u64 = 40 in 1..=1000;
    /// The nodes that are weighed for one addition. More give a smaller first set, at a time in proportion.
    repair_candidates: usize = 12 in 1..=1000;
    /// The inputs that are looked at in one step back in time. More find the nearest miss, and make candidates alike.
    repair_glances: usize = 3 in 1..=100;
    /// The nodes that are tried when a cascade has stalled. The few that get past a bottleneck take many trials to find.
    avalanche_trials: usize = 2000 in 1..=1_000_000;
    /// A round of hastening adds one more seed for so many that it has added. More overshoots less, in more rounds.
    hastening_growth: usize = 12 in 1..=1000;
    /// The most nodes that one exchange by replay flips. More leave more traps, and succeed less often.
    replay_flips: usize = 5 in 1..=100;
    /// Greedy measures all gains afresh when its set has grown by one in so many. Fewer see more nodes work together.
    greedy_refresh: usize = 6 in 1..=1000;
    /// The curvature of its deficit. More counts only the targets won, and less also those brought nearer.
    greedy_curvature: f32 = 6.0 in 0.0..=1000.0;

    // Annealing and polishing.
    /// Annealing's share of the work. It is the same at every deadline, so that a longer one does not start behind.
    annealing_share: f64 = 0.82 in 0.01..=10.0;
    /// The longest deadline at which it starts from nothing. Longer ones gain more from a step, and flips are dearer.
    annealing_steps: usize = 14 in 1..=100;
    /// Beyond six steps it takes only as many as leave each chain so many passes.
    annealing_passes: f64 = 150.0 in 1.0..=1e6;
    /// A chain has so many passes before there are more chains. Longer ones cool more gently, and more are luckier.
    chain_passes: f64 = 1000.0 in 1.0..=1e6;
    /// Polishing's share of the work up to six steps.
    polishing_share: f64 = 0.16 in 0.01..=10.0;
    /// The same beyond them.
    continuation_share: f64 = 1.1 in 0.01..=10.0;
    /// Polishing gives a set so many times the steps that it takes. More climbs sooner, and shakes the set more.
    continuation_growth: f64 = 1.8 in 1.0..=100.0;
    /// The inverse temperature, in typical costs, at which a set loses its shape.
    beta_hot: f32 = 4.0 in 0.1..=100.0;
    /// One at which it moves, but keeps its shape, up to three steps.
    beta_cool: f32 = 9.0 in 0.1..=100.0;
    /// The same beyond them, where the sweeps are few and each must do more.
    beta_cool_long: f32 = 6.5 in 0.1..=100.0;
    /// The one at which a chain ends. Colder than this, nothing moves but by the prices.
    beta_frozen: f32 = 12.0 in 0.1..=100.0;
    /// The share by which a price rises in a sweep that its node is missed. More leaves traps sooner, and shakes more.
    price_rise: f32 = 0.15 in 0.0..=0.7;
    /// Beyond three steps that grows with the deadline, up to this.
    price_rise_long: f32 = 0.7 in 0.7..=5.0;
    /// Prices settle where a node is missed in this share of the sweeps, at first. More lets the set move.
    misses_first: f32 = 0.08 in 1e-4..=0.2;
    /// The same at the end. Less keeps the set near an answer.
    misses_last: f32 = 0.02 in 1e-4..=0.2;
    /// The least price, times p. Below it whole communities fall to −1 before their prices can rise.
    price_floor: f32 = 0.6 in 0.01..=10.0;
    /// The same beyond six steps, where they fall more easily.
    price_floor_long: f32 = 0.9 in 0.01..=10.0;
    /// The same with unequal costs, and beyond the deadline of a hot run.
    price_floor_high: f32 = 1.5 in 0.01..=10.0;
    /// The sweeps between two harvests of local gains, each of which takes about a sweep.
    harvest_sweeps: u64 = 12 in 1..=10_000;
    /// For a cover or a budget: the temperature, in typical costs, at which a set loses its shape.
    quota_hot: f32 = 0.3 in 0.001..=10.0;
    /// One at which it keeps it.
    quota_cool: f32 = 0.15 in 0.001..=10.0;
    /// The last one.
    quota_frozen: f32 = 0.08 in 0.001..=10.0;
    /// The same in the price of one target, if that is less.
    quota_frozen_price: f32 = 0.2 in 0.001..=10.0;
    /// How stiffly the cost is tied to its aim at first. Less lets dear nodes in and out.
    stiffness_first: f32 = 0.02 in 1e-4..=10.0;
    /// The same at the end. More keeps the set near the answers.
    stiffness_last: f32 = 0.2 in 1e-4..=10.0;
    /// The deficit's curvature at first. Less leads towards targets that are far from turning.
    curvature_first: f32 = 0.5 in 0.001..=1000.0;
    /// The same at the end. More counts just what is asked.
    curvature_last: f32 = 8.0 in 0.001..=1000.0;
    /// How fast the price of a target follows the cost's distance from its aim. More makes it swing.
    price_following: f32 = 0.1 in 0.0..=1.0;
    /// With more than two states: the first inverse temperature. More keeps the opponents where they first fell.
    states_beta_hot: f32 = 1.0 in 0.1..=100.0;
    /// The same from a good start, which less would melt.
    states_beta_cool: f32 = 7.0 in 0.1..=100.0;
    /// The last one.
    states_beta_frozen: f32 = 9.0 in 0.1..=100.0;
    /// The energy of a lost node. More bars the ways between answers, and less leaves more to repair.
    states_loss: f32 = 2.0 in 0.1..=100.0;

    // Row weighting.
    /// Its share of the work.
    weighting_share: f64 = 0.8 in 0.01..=10.0;
    /// The relaxation's iterations times its entries. More make the bound and the core tighter.
    covering_work: usize = 300_000_000 in 1..=100_000_000_000;
    /// The reduced cost up to which the first core reaches. A narrow one is searched thoroughly, as dense graphs need.
    core_narrow: f32 = 0.04 in 0.0..=10.0;
    /// That of the second. On sparse graphs the last gains pass through nodes of reduced costs up to a third.
    core_wide: f32 = 0.5 in 0.0..=10.0;
    /// The first core's share of the work.
    core_narrow_share: f64 = 0.35 in 0.0..=0.9;
    /// The first set holds the nodes of which the relaxation buys more than this. It is easier to drop than to add.
    rounding: f32 = 0.3 in 0.0..=1.0;
    /// A row's first weight is its dual plus this, so that rows which the relaxation leaves slack are not free to break.
    slack_weight: f32 = 0.005 in 0.001..=10.0;
    /// The steps in which an uncovered row's weight doubles. Fewer leave traps, and forget the relaxation, sooner.
    weight_doubling: i64 = 10_000 in 1..=10_000_000;
    /// The work in all for each step of the shortest run. Less leaves time for fewer runs.
    weighting_run_work: u64 = 600 in 1..=1_000_000;

    // Ordering and exchange.
    /// Ordering's share of the work.
    ordering_share: f64 = 0.3 in 0.01..=10.0;
    /// That of reordering and exchange together.
    exchange_share: f64 = 0.62 in 0.01..=10.0;
    /// The deadline from which they get that share in full. They ignore it, which pays less the nearer it is.
    exchange_steps: f64 = 30.0 in 1.0..=1e6;
    /// The sweeps of one run, before there are more runs. Longer ones find finer orders, and more give more to cross.
    ordering_sweeps: f64 = 2000.0 in 1.0..=1e6;
    /// The runs' least first temperature, times the root of the mean degree. It keeps the shape of the first order.
    ordering_cool: f32 = 0.45 in 0.01..=10.0;
    /// Their highest. It melts the order, which only small graphs have the time for.
    ordering_hot: f32 = 0.8 in 0.01..=10.0;
    /// A run's last temperature over its first. Heat that is left at the end freezes into small lacks.
    ordering_cooling: f32 = 0.4 in 0.01..=1.0;
    /// The last α. Near 0 hardly anything moves.
    ordering_alpha: f32 = 0.15 in 0.01..=1.0;
    /// The share of a hot run that goes to choosing its first order. On a dense graph that decides most.
    ordering_choice: f64 = 0.3 in 0.0..=0.7;
    /// The sweeps after which first orders are compared. Fewer try more of them, and judge each before it has settled.
    ordering_trial_sweeps: u64 = 32 in 1..=10_000;
    /// Reordering's least first temperature.
    reordering_cool: f32 = 0.55 in 0.01..=10.0;
    /// Its highest.
    reordering_hot: f32 = 0.8 in 0.01..=10.0;
    /// Its first α. Near 1 the order forgets most of its shape.
    reordering_alpha_first: f32 = 0.7 in 0.01..=1.0;
    /// Its last.
    reordering_alpha_last: f32 = 0.05 in 0.01..=1.0;
    /// The first temperature of exchange, in typical costs. Warmth lets a seed split in two, which opens other ways.
    exchange_hot: f32 = 0.25 in 0.001..=10.0;
    /// The last. It must be cold enough for all such seeds to merge again.
    exchange_frozen: f32 = 0.06 in 0.001..=10.0;
    /// The share of the moves that take out a second seed nearby, so that two can give way to one.
    exchange_pairs: f64 = 0.5 in 0.0..=1.0;
    /// A removal is cut short after so many mean nodes' arcs. More lets larger communities change, in fewer moves.
    exchange_reach: f32 = 100.0 in 1.0..=1e6;
    /// No removal is cut short where the work allows so many passes for each seed.
    exchange_thorough: u64 = 200 in 1..=1_000_000;
    /// Exchange takes so many times as long as the pruning after it. It opens the ways down, and pruning sees them.
    exchange_for_pruning: f64 = 0.6 in 0.01..=100.0;
    /// The random share in a node's merit when it is pruned. More gives more different sets to cross, and poorer ones.
    pruning_luck: f32 = 0.18 in 0.0..=100.0;
    /// The fewest passes of a turn of exchange. Fewer call for a pruning while exchange still gains.
    exchange_passes: u64 = 60 in 0..=1_000_000;
    /// With fewer passes left than this no first pruning is begun, since it would not end.
    pruning_passes: u64 = 100 in 0..=1_000_000;
    /// The nodes of most merit that count as hubs, for each seed. More change more, and mostly for the worse.
    hubs_for_a_seed: usize = 3 in 1..=1000;
    /// A pruning is offered a random number of hubs: at least this share of the seeds.
    hubs_fewest: f32 = 0.02 in 1e-6..=10.0;
    /// And at most this.
    hubs_most: f32 = 1.0 in 1e-6..=10.0;
    /// The mean degree from which ordering gets its full share. On sparser graphs exchange gains more.
    dense_degree: f64 = 40.0 in 0.1..=1e4;

    // Tipping.
    /// Its time, beside 1 for that of exchange.
    tipping_share: f64 = 0.4 in 0.01..=1.0;
    /// The most seeds that one move takes out. More leave more traps, and succeed less often.
    tipping_swaps: usize = 4 in 1..=100;
    /// The nodes that are tried in their place. More choose better, in fewer moves.
    tipping_candidates: usize = 30 in 1..=10_000;
    /// The temperature, in the mean reach of a seed.
    tipping_heat: f32 = 0.1 in 0.0..=10.0;
    /// A cascade has tipped when it has this share of the avalanche's weight. Less also follows some that have not.
    tipping_point: f64 = 0.8 in 0.01..=10.0;
    /// A trigger is left after so many moves for each of its seeds that saved nothing.
    tipping_patience: usize = 3 in 1..=100_000;
    /// Or after so many cascades that tipped and saved nothing. Each costs a pass.
    tipping_misses: usize = 20 in 1..=100_000;

    // Feedback sets.
    /// Insertion's share of the work.
    insertion_share: f64 = 0.75 in 0.01..=10.0;
    /// That of reinsertion.
    reinsertion_share: f64 = 0.12 in 0.01..=10.0;
    /// The temperature, in typical costs, at which an order loses its shape.
    insertion_hot: f32 = 0.36 in 0.01..=10.0;
    /// One at which it moves, but keeps its shape.
    insertion_cool: f32 = 0.22 in 0.01..=10.0;
    /// The last one. Colder than this, only equal sets take turns.
    insertion_frozen: f32 = 0.16 in 0.01..=10.0;
    /// All three are so many times as high where every arc goes both ways.
    insertion_mutual: f32 = 0.45 in 0.01..=10.0;
    /// The share of their work that goes to moves which push. They see more, and are far dearer.
    pushing_share: f64 = 0.5 in 0.0..=1.0;
    /// The most nodes that one such move looks at.
    pushing_nodes: usize = 300 in 1..=1_000_000;

    // Incentives.
    /// Bribing's share of the work.
    bribing_share: f64 = 7.0 in 0.01..=10.0;
    /// The passes of one run, before there are more runs. Longer ones cool more gently, and more are luckier.
    bribing_passes: f64 = 6000.0 in 1.0..=1e8;
    /// The most of a run that goes to its order. Exchange gets the rest.
    bribing_order: f64 = 0.8 in 0.01..=1.0;
    /// The first temperature, in the mean price of a node's cheapest remedy. It melts the order.
    bribing_hot: f32 = 0.6 in 0.001..=10.0;
    /// The last one.
    bribing_frozen: f32 = 0.08 in 0.001..=10.0;
    /// The most time of the beams, as a share of the work.
    beam_share: f64 = 3.0 in 0.01..=100.0;

    // Branch and bound.
    /// The seconds of its first try. More end more searches at once, and keep the others waiting.
    exact_opening: f64 = 0.5 in 0.0..=1e4;
    /// Those of its try at the end of a cycle. More prove a few more sets.
    exact_seconds: f64 = 6.0 in 0.0..=1e4;

    // Worlds side by side.
    /// With s nodes and arcs their work is this times √s.
    worlds_scale: f64 = 2e7 in 1e3..=1e9;
    /// It is at most this, so that no graph of up to 10⁵ edges takes half a minute.
    most_worlds_work: f64 = 1.8e9 in 1.0..=1e12;
    /// And no more passes than a tiny problem can use.
    most_worlds_passes: f64 = 5e5 in 1.0..=1e9;
    /// But it has so many passes.
    worlds_passes: f64 = 3000.0 in 1.0..=1e6;
    /// The same for protection and contacts in time, where a pass is a whole run.
    rerun_passes: f64 = 100.0 in 1.0..=1e6;
    /// The jury's blocks times the nodes and arcs. More tell nearer sets apart, and make each offer dearer.
    jury_work: f64 = 8e5 in 1.0..=1e10;
    /// The share of the work that plain greedy may take. With less it tries fewer nodes in a step.
    plain_greedy_share: f64 = 0.1 in 0.001..=10.0;
    /// That of reverse sampling. More makes its bound tighter.
    reverse_share: f64 = 0.2 in 0.001..=10.0;
    /// That of hot swaps, which choose the communities to tip.
    swapping_share: f64 = 0.6 in 0.001..=10.0;
    /// That of cool ones.
    reswapping_share: f64 = 0.3 in 0.001..=10.0;
    /// Both get this part of it in one world, where other methods run too.
    sure_swaps_share: f64 = 0.4 in 0.001..=10.0;
    /// And this after reverse sampling, whose set they seldom better.
    submodular_swaps_share: f64 = 0.2 in 0.001..=10.0;
    /// And this for protection and contacts in time.
    rerun_swaps_share: f64 = 0.4 in 0.001..=10.0;
    /// But this for protection under doubt, where each of their trials runs the whole harm again.
    shielding_swaps_share: f64 = 0.1 in 0.001..=10.0;
    /// The share of the work that the first sets of reverse greedy may take.
    supply_share: f64 = 0.15 in 0.001..=10.0;
    /// That of its later rounds.
    resupply_share: f64 = 0.2 in 0.001..=10.0;
    /// That of its long run for protection under doubt.
    shielding_share: f64 = 0.25 in 0.001..=10.0;
    /// Its first set costs so many budgets before it is trimmed. More sees larger firewalls, and takes longer.
    oversupply: f64 = 4.0 in 1.0..=100.0;
    /// Nodes are supplied in batches of this share of those so far. Less adapts better to what each batch has won.
    supply_growth: f64 = 0.25 in 0.01..=10.0;
    /// Under doubt its worlds double after a round that has taken less than one in so many parts of the work so far.
    resupply_rounds: f64 = 5.0 in 1.0..=1e4;
    /// Either kind of swaps is left out if it has fewer passes, in which it could hardly try its first set.
    swaps_passes: f64 = 150.0 in 0.0..=1e6;
    /// The first temperature of hot swaps, in a typical seed's worth. More moves whole clusters, and forgets the start.
    swaps_hot: f32 = 0.15 in 0.0..=10.0;
    /// That of cool ones.
    swaps_cool: f32 = 0.04 in 0.0..=10.0;
    /// One world is so many times as hot, since it has no noise of its own.
    sure_swaps_heat: f32 = 2.7 in 0.0..=100.0;
    /// The same where the goal must be met, and a rise in cost is the only way to make up for heat.
    goal_heat: f32 = 0.5 in 0.0..=100.0;
    /// The most candidates for one seed's place. More choose better, in fewer sweeps.
    swaps_candidates: usize = 64 in 2..=10_000;
    /// They are fewer if that would not leave a run so many sweeps.
    swaps_sweeps: u64 = 12 in 1..=10_000;
    /// A seed's share of the work goes with this power of its weakness. More leaves the strong ones alone.
    swaps_focus: f32 = 3.0 in 0.0..=10.0;
    /// The runners-up for one place that are tried for the next. More find them a place, and crowd out new ones.
    swaps_carried: usize = 2 in 0..=100;
    /// A hot run races a start for so many passes, and at least two. Fewer find rarer ways to tip, and judge them sooner.
    start_passes: f64 = 3500.0 in 1.0..=1e9;
    /// It races at most so many.
    swaps_starts: usize = 8 in 2..=1024;
    /// A start drops out once it gains less than this share of what the best does. More gives that one more time.
    swaps_survival: f64 = 0.85 in 0.0..=1.0;
    /// Each heat of that race begins so many times as hot as the one before.
    swaps_reheating: f32 = 0.7 in 0.0..=2.0;
    /// The start of the highest degrees costs so many budgets. More tips a larger core, which the budget may not hold.
    swaps_excess: f64 = 1.5 in 1.0..=100.0;
    /// The same for the starts that aim at single communities.
    local_excess: f64 = 2.5 in 1.0..=100.0;
    /// The share of a run in which such a start shrinks to the budget.
    swaps_shrinking: f32 = 0.3 in 0.01..=0.9;
    /// The most blocks of a cool run, under a budget. More see smaller gains, in fewer sweeps.
    swaps_blocks: usize = 8 in 1..=64;
    /// They double after a sweep that has taken less than this part of its share of the work.
    swaps_growth: f32 = 0.8 in 0.0..=1000.0;
    /// Where the goal must be met, a run has a block for so many passes of its work.
    block_passes: f64 = 200.0 in 1.0..=1e6;
    /// A world's shortfall counts with this power. Less counts just the chance, and more also leads towards it.
    shortfall_exponent: f32 = 0.3 in 0.01..=1.0;
    /// The misses that a sample should show for each seed. More see rarer ones, in fewer sweeps.
    misses_for_a_seed: f64 = 4.0 in 0.01..=1000.0;
    /// The share of its cost by which the aim first moves.
    aim_stride: f64 = 0.02 in 0.001..=0.5;
    /// The share of a hot run that goes to a first set for high, sure thresholds.
    cautious_share: f64 = 0.3 in 0.001..=0.9;

    // Messages.
    /// On fewer nodes, local search is as good and quicker.
    messages_nodes: usize = 200 in 2..=100_000_000;
    /// The seconds of a run over trajectories. A graph of over 10⁵ edges may take more, in proportion.
    messages_seconds: f64 = 15.0 in 0.01..=1e4;
    /// The same among hubs, which are dear and come with the short loops on which messages do poorly.
    messages_seconds_hubs: f64 = 1.5 in 0.01..=1e4;
    /// The most seconds for the runs of the paper's algorithm, under rules that are not monotone.
    hpr_seconds: f64 = 120.0 in 0.01..=1e4;
    /// The share of their time that the improving methods get after messages, whose sets they seldom better.
    after_messages: f64 = 0.2 in 0.001..=1.0;
    /// The fewest sweeps in which they polarise. Where those are too dear, the messages are for fewer steps.
    sweeps_to_polarise: f64 = 235.0 in 1.0..=1e5;
    /// The sweeps that a large graph gets if it can, and without which no step beyond the sixth is taken.
    sweeps_wanted: f64 = 1300.0 in 1.0..=1e4;
    /// The most sweeps, after which a small graph gains nothing.
    sweeps_most: f64 = 30_000.0 in 1e4..=1e7;
    /// λ over that of the RS threshold, at first. More asks for a smaller set, and at 1.7 the messages fail.
    lambda_first: f64 = 1.3 in 0.1..=5.0;
    /// The same at the end.
    lambda_last: f64 = 0.8 in 0.1..=5.0;
    /// The first polarisation that is aimed for. Less gives the messages more say, and lets them swing.
    polarisation_first: f64 = 0.33 in 0.0..=1.0;
    /// The controller's proportional gain. More follows the aim more closely, and rings.
    gain: f64 = 0.5 in 0.0..=100.0;
    /// ε. Less steadies the messages, and needs more sweeps.
    damping: f64 = 0.9 in 0.01..=1.0;
    /// The last λ of the bold course, which gains as much as twice the sweeps would, where the messages do not swing.
    bold_lambda_last: f64 = 1.15 in 0.1..=5.0;
    /// Its first polarisation.
    bold_polarisation: f64 = 0.2 in 0.0..=1.0;
    /// Its gain.
    bold_gain: f64 = 2.0 in 0.0..=100.0;
    /// Its ε.
    bold_damping: f64 = 0.94 in 0.01..=1.0;
    /// Its highest degree. Swings grow with the degree.
    bold_degree: usize = 6 in 0..=2000;
    /// Its fewest nodes. The noise of a small graph sets swings off.
    bold_nodes: usize = 5000 in 0..=100_000_000;
    /// The polarisation rises with this power of the time. At 1 a short run lingers where little is decided.
    haste: f64 = 0.75 in 0.1..=10.0;
    /// The controller's integral gain for each sweep.
    integral_gain: f64 = 0.002 in 0.0..=1.0;
    /// The last share of a run, in which undecided nodes are made to decide. More is gentler, and takes from the rest.
    closing: f64 = 0.03 in 0.001..=0.5;
    /// The sets from the last quarter of a run that are completed. More gain a few nodes, and each costs a pruning.
    candidates: u32 = 12 in 1..=1000;
    /// The washout filter's gain in a sweep. More stops a swing sooner, until it overshoots.
    washout_gain: f64 = 14.0 in 0.0..=100.0;
    /// Its leak. Less holds back the search.
    washout_leak: f64 = 1.4 in 0.0..=10.0;
    /// The weight of one sweep in its recent average. More lets slow swings through, and less holds back the search.
    washout_weight: f64 = 0.2 in 0.0..=1.0;
    /// A run is given up when it swings this far. Less also gives up runs that recover.
    washout_swing: f64 = 0.25 in 0.0..=2.0;
    /// The seconds of a run over activation times.
    times_seconds: f64 = 17.0 in 0.01..=1e4;
    /// From this deadline on they are so much cheaper than trajectories that they win.
    times_steps: usize = 4 in 1..=1000;
    /// Their longest horizon. Doubling it from 63 saves under 0.3% of the seeds, and again next to none.
    times_horizon: usize = 127 in 1..=1000;
    /// The horizon is cut to leave so many sweeps, after which more steps gain more than more sweeps.
    times_sweeps: f64 = 400.0 in 1.0..=1e5;
    /// A seed of mean cost weighs exp(−this). Less leaves spare seeds, and more lets the messages freeze early.
    times_price: f32 = 20.0 in 1.0..=50.0;
    /// The first polarisation. Less lets the order of the nodes freeze before the seeds have had a say.
    times_polarisation: f64 = 0.6 in 0.0..=1.0;
    /// How far a node is pushed from the times that it favours, at first. At twice this the order no longer settles.
    times_restlessness: f32 = 0.05 in 0.0..=1.0;
    /// ε. Less steadies high degrees, and needs more sweeps.
    times_damping: f32 = 0.9 in 0.01..=1.0;

    // Bounds.
    /// The linear relaxation's rounds times the terms of a pass. More make its bound tighter.
    relaxation_work: f64 = 1e8 in 1.0..=1e12;
    /// Its step. A longer one converges sooner, until it begins to swing.
    relaxation_step: f64 = 0.1 in 0.001..=1.0;
    /// The most nodes in a fort. Larger ones say little, and take longer to trace.
    fort_nodes: usize = 24 in 1..=1000;
    /// The passes of one search for forts. More find those of hubs too.
    fort_passes: u64 = 12 in 0..=1000;
    /// The searches for overlapping clusters, times the nodes and arcs. More give a tighter bound.
    packing_work: usize = 2_000_000 in 1..=1_000_000_000;
    /// The primal and dual steps after each. More leave less of the program's value unclaimed.
    packing_steps: usize = 200 in 1..=100_000;
    /// One in so many nodes of a cluster is given away at a time. More spare more small clusters, in more rounds.
    packing_gift: usize = 40 in 1..=1000;
    /// The most work of one exact search, for each node of its cluster. More leaves less for later clusters.
    packing_exact_work: u64 = 8_000 in 0..=100_000_000;
}

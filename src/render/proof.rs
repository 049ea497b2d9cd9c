//! The geometry of a proof tree: premises side by side over a bar. A tree that is too wide or too
//! tall is cut into named sub-derivations. Every format that has trees draws from this.

use std::ops::Range;

use super::wrap::{width, wrap};
use crate::base::{Role, Text, text};
use crate::explain::derivation::{Derivation, Flow, Status, Step};

const GAP: usize = 3;
/// Room for a reference such as `D123`.
const NAME_WIDTH: usize = 4;
/// With its conditions, this is as many as `bussproofs` can draw.
const MOST_PREMISES: usize = 4;

/// The characters and lines that one tree may take.
#[derive(Clone, Copy)]
pub struct Room {
    pub columns: usize,
    pub rows: usize,
}

/// On a worksheet, which is upright.
pub const WORKSHEET: Room = Room { columns: 120, rows: 30 };

/// One rule application, with its text broken into lines.
#[derive(Default)]
pub struct Node {
    pub conclusion: Vec<Text>,
    pub label: Text,
    /// The side conditions, stacked as one last premise.
    pub conditions: Vec<Text>,
    /// Its number, if it is drawn apart and referred to by name.
    pub name: Option<usize>,
    /// The column at which each premise starts, and then the conditions if there are any.
    pub offsets: Vec<usize>,
    /// The columns of the bar, and those of the conclusion under it.
    pub bar: Range<usize>,
    pub foot: Range<usize>,
    pub width: usize,
    pub height: usize,
}

pub struct Proof<'a> {
    pub steps: &'a [Step],
    pub nodes: Vec<Node>,
}

/// A judgment with its inputs and outputs told apart by `recolor`.
pub fn judgment(step: &Step, recolor: impl Fn(&Text, Role) -> Text) -> Text {
    let segments = step.judgment.iter().map(|segment| match segment.flow {
        Flow::Input(_) => recolor(&segment.text, Role::Input),
        Flow::Output(_) => recolor(&segment.text, Role::Output),
        Flow::Unreached(_) | Flow::Notation => segment.text.clone(),
    });
    Text::join(segments, "")
}

/// What a document says under the trees: what `Γ` is, why a step fails, and any caveats.
pub fn notes(derivation: &Derivation) -> impl Iterator<Item = Text> {
    let failing = derivation.steps.iter().filter(|step| step.status == Status::Fails);
    let failures = failing.map(|step| text!["✗ ", step.story]);
    context(derivation).chain(failures).chain(caveats(derivation))
}

/// What a derivation is of: the term, and the type if that is given.
pub fn problem(derivation: &Derivation) -> Text {
    let root = derivation.steps.iter().take(1).flat_map(|root| &root.judgment);
    let given = root.filter(|it| matches!(it.flow, Flow::Input("term" | "type")));
    Text::join(given.map(|it| &it.text), " : ")
}

pub fn caveats(derivation: &Derivation) -> impl Iterator<Item = Text> {
    let abridgement = derivation.is_abridged().then(|| text!["… stands for what is left out."]);
    derivation.strategy_note().into_iter().chain(abridgement)
}

/// A brief derivation leaves `Γ` unwritten.
pub fn context_lead(derivation: &Derivation) -> &'static str {
    if derivation.manner.is_brief { "given " } else { "where Γ = " }
}

pub fn context(derivation: &Derivation) -> impl Iterator<Item = Text> {
    let lead = |position: usize| if position == 0 { context_lead(derivation) } else { "and " };
    derivation.context.iter().enumerate().map(move |(position, entry)| text![lead(position), entry])
}

/// Whether it has too many premises to draw. They are then named, and listed with its conditions.
fn is_crowded(step: &Step) -> bool {
    step.premises.len() > MOST_PREMISES
}

fn widest(lines: &[Text]) -> usize {
    lines.iter().map(width).max().unwrap_or(0)
}

impl<'a> Proof<'a> {
    /// `spell` puts text into the characters that will be measured and drawn.
    pub fn new(
        derivation: &'a Derivation,
        Room { columns, rows }: Room,
        recolor: impl Fn(&Text, Role) -> Text,
        spell: impl Fn(&Text) -> Text,
    ) -> Self {
        let node = |step: &Step| {
            let cross = |failed: bool| failed.then(|| Text::styled(Role::Bad, " ✗"));
            let label = spell(&text![step.name(), cross(step.status == Status::Fails)]);
            let room = columns.saturating_sub(width(&label) + 1).max(12);
            let beside_names = room
                .saturating_sub(step.premises.len().min(MOST_PREMISES) * (NAME_WIDTH + GAP))
                .max(8);
            // A brief step's solutions go under its judgment, which keeps the tree narrow.
            let (solutions, conditions): (Vec<_>, Vec<_>) = step
                .conditions
                .iter()
                .partition(|it| it.holds && step.follows_applicand && derivation.manner.is_brief);
            let solutions =
                solutions.iter().map(|it| recolor(&text!["with ", it.text], Role::Output));
            let conclusion = std::iter::once(judgment(step, &recolor)).chain(solutions);
            let conditions = conditions
                .iter()
                .map(|it| text![it.text, cross(!it.holds)])
                .chain(step.elided.then(Text::ellipsis));
            let conditions =
                conditions.flat_map(|it| wrap(&spell(&it), beside_names, beside_names)).collect();
            Node {
                conclusion: conclusion.flat_map(|it| wrap(&spell(&it), room, room)).collect(),
                label,
                conditions,
                ..Node::default()
            }
        };
        let mut proof =
            Self { steps: &derivation.steps, nodes: derivation.steps.iter().map(node).collect() };
        let crowded =
            || (0..derivation.steps.len()).filter(|&it| is_crowded(&derivation.steps[it]));
        for position in crowded() {
            proof.steps[position].premises.iter().for_each(|&it| proof.nodes[it].name = Some(0));
            let list = proof.listed_premises(position, columns);
            proof.nodes[position].conditions.splice(0..0, list);
        }
        for position in (0..proof.nodes.len()).rev() {
            proof.fit(position, columns, rows);
        }
        let named = proof.nodes.iter_mut().filter_map(|node| node.name.as_mut());
        named.zip(1..).for_each(|(name, number)| *name = number);
        // The lists took their room before the names had numbers.
        for position in crowded() {
            let list = proof.listed_premises(position, columns);
            proof.nodes[position].conditions.splice(..list.len(), list);
        }
        proof
    }

    /// Cuts the text of each step that is taller than `rows` on its own. No tree gets wider by it.
    pub fn clip(&mut self, rows: usize) {
        let cut = |lines: &mut Vec<Text>, most: usize| {
            if lines.len() > most {
                lines.splice(most - 2..lines.len() - 1, [Text::ellipsis()]);
            }
        };
        for node in self.nodes.iter_mut().filter(|it| it.height > rows) {
            cut(&mut node.conditions, rows / 3);
            cut(&mut node.conclusion, rows - 1 - node.conditions.len().max(1));
        }
    }

    /// The premises that stand side by side over a step's bar.
    pub fn premises(&self, position: usize) -> &'a [usize] {
        let step = &self.steps[position];
        if is_crowded(step) { &[] } else { &step.premises }
    }

    /// The names of a step's premises, in lines whose size does not depend on their numbers.
    fn listed_premises(&self, position: usize, columns: usize) -> Vec<Text> {
        let digits = self.nodes.len().to_string().len();
        let name = |premise: &usize| {
            let number = self.nodes[*premise].name.unwrap_or(0);
            Text::styled(Role::Heading, format!("D{number:<digits$}"))
        };
        let in_a_line = (columns.saturating_sub(12) / (digits + 2)).max(1);
        let lines = self.steps[position].premises.chunks(in_a_line);
        lines.map(|line| Text::join(line.iter().map(name), " ")).collect()
    }

    /// The root, then each named sub-derivation.
    pub fn parts(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len())
            .filter(|&position| position == 0 || self.nodes[position].name.is_some())
    }

    /// Names the largest premises until the step fits.
    fn fit(&mut self, position: usize, columns: usize, rows: usize) {
        loop {
            self.place(position);
            let (too_wide, too_tall) =
                (self.nodes[position].width > columns, self.nodes[position].height > rows);
            let inline =
                self.premises(position).iter().copied().filter(|&it| self.nodes[it].name.is_none());
            let size = |it: &Node| if too_wide { it.width } else { it.height };
            match inline.max_by_key(|&it| size(&self.nodes[it])) {
                Some(largest) if too_wide || too_tall => self.nodes[largest].name = Some(0),
                _ => return,
            }
        }
    }

    /// Centres the conclusion under the conclusions of the premises.
    fn place(&mut self, position: usize) {
        let premises = self.premises(position).iter().map(|&it| match &self.nodes[it] {
            Node { name: Some(_), .. } => (NAME_WIDTH, 0..NAME_WIDTH, 1),
            node => (node.width, node.foot.clone(), node.height),
        });
        let node = &self.nodes[position];
        let conditions = widest(&node.conditions);
        let blocks: Vec<_> = premises
            .chain((conditions > 0).then_some((conditions, 0..conditions, node.conditions.len())))
            .collect();
        let (mut offsets, mut total, mut feet) = (Vec::new(), 0, 0..0);
        for (width, foot, _) in &blocks {
            let offset = if offsets.is_empty() { 0 } else { total + GAP };
            feet = (if offsets.is_empty() { foot.start } else { feet.start })..offset + foot.end;
            total = offset + width;
            offsets.push(offset);
        }
        let own = widest(&node.conclusion);
        let centre = (feet.start + feet.end) / 2;
        let shift = (own / 2).saturating_sub(centre);
        let start = centre + shift - own / 2;
        let bar = start.min(feet.start + shift)..(start + own).max(feet.end + shift);
        let node = &mut self.nodes[position];
        node.offsets = offsets.into_iter().map(|offset| offset + shift).collect();
        node.width = (total + shift).max(bar.end + 1 + width(&node.label));
        node.height = blocks.iter().map(|(.., height)| *height).max().unwrap_or(0)
            + 1
            + node.conclusion.len();
        (node.bar, node.foot) = (bar, start..start + own);
    }
}

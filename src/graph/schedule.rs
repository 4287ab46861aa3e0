//! Joins a sheet's values into one body, which ends by assigning its results.
//!
//! A value is calculated at the start of each region that surely needs it, unless a region around
//! that has it already. So a fault in a value that only untaken branches use never happens. The VM
//! cannot jump back, so a value that several such regions need is copied into each.

use super::needs::Needs;
use super::{Assignment, Body, Folder, Graph, Kind, Module, Node};
use crate::diagnostic::Span;
use crate::ir::{NodeId, Tree};
use crate::vm::NumberType;

pub(crate) struct Scheduled {
    pub body: Body,
    /// The statements that have several copies. A run must calculate only the first that it reaches.
    pub repeated: Vec<usize>,
}

/// The statement whose copy passed the expansion limit.
pub(crate) struct TooLarge(pub usize);

/// The graph must have no errors, and `folder` must have folded its values.
pub(crate) fn schedule(
    graph: &Graph,
    assignments: &[Assignment],
    folder: &Folder<'_>,
) -> Result<Scheduled, TooLarge> {
    let module = folder.module;
    let needs = Needs::new(graph, &folder.values);
    let roots = Vec::from_iter(assignments.iter().map(|assignment| assignment.statement));
    let reached = needs.reached_from(&roots);
    let join = |first: &[usize], room| {
        let mut scheduler = Scheduler::new(graph, &needs, module, room);
        scheduler.calculate(first)?;
        Ok(scheduler.finish(assignments))
    };
    let constants = reached.iter().copied().filter(|&value| needs.is_constant[value]);
    let first = Vec::from_iter(constants.chain(roots));

    // In floats a fault stops nothing. So if the copies would outgrow the sheet itself, every value
    // is calculated on every run instead.
    let is_float = matches!(
        folder.numbers.number_type(),
        NumberType::F64 | NumberType::F32 | NumberType::COMPLEX
    );
    if is_float && module.symbols.natives.is_empty() {
        let size = module.expressions().map(|expression| expression.tree.len()).sum();
        join(&first, size).or_else(|_| join(&reached, 0))
    } else {
        join(&first, module.max_expansion)
    }
}

struct Scheduler<'a> {
    graph: &'a Graph,
    needs: &'a Needs<'a>,
    module: &'a Module<'a>,
    nodes: Tree<Node>,
    /// Indexed by statement: its node, if it has surely been calculated by now.
    known: Vec<Option<NodeId>>,
    /// The values that became known, and where in that list each open branch began.
    learnt: Vec<usize>,
    branches: Vec<usize>,
    /// Indexed by statement: how often it has been copied.
    copies: Vec<usize>,
    /// How many more nodes of the text the second and later copies may add.
    room: usize,
    /// How much of the expansion limit the copies have used.
    expansion: usize,
    /// Indexed by statement. It is all false between calls of `due`.
    is_due: Vec<bool>,
}

/// A value that is being copied.
struct Copying<'a> {
    statement: usize,
    body: &'a Body,
    /// The new node for each of the body's nodes so far.
    placed: Vec<NodeId>,
    next_region: usize,
    /// The values to calculate before its next node, last first.
    due: Vec<usize>,
    /// How many values of other bodies are waiting below this one's.
    height: u32,
}

impl<'a> Scheduler<'a> {
    fn new(graph: &'a Graph, needs: &'a Needs<'a>, module: &'a Module<'a>, room: usize) -> Self {
        let count = graph.bodies.len();
        Self {
            graph,
            needs,
            module,
            nodes: Tree::with_capacity(count),
            known: vec![None; count],
            learnt: Vec::new(),
            branches: Vec::new(),
            copies: vec![0; count],
            room,
            expansion: 0,
            is_due: vec![false; count],
        }
    }

    fn calculate(&mut self, values: &[usize]) -> Result<(), TooLarge> {
        let mut first = self.due(values);
        let mut open: Vec<Copying<'a>> = Vec::new();
        loop {
            let Some(copying) = open.last_mut() else {
                let Some(value) = first.pop() else { return Ok(()) };
                open.push(self.begin(value, 0)?);
                continue;
            };
            if let Some(value) = copying.due.pop() {
                let branch = self.nodes.kind(copying.placed[copying.placed.len() - 1]);
                open.push(self.begin(value, branch.height)?);
            } else if let Some(next) = copying.body.nodes.ids_from(copying.placed.len()).next() {
                let node = self.copy(copying, next);
                copying.placed.push(node);
            } else {
                self.end(copying);
                open.pop();
            }
        }
    }

    fn begin(&mut self, statement: usize, height: u32) -> Result<Copying<'a>, TooLarge> {
        let module = self.module;
        let body = self.graph.bodies[statement].as_ref().expect("every value has a body");
        self.copies[statement] += 1;
        self.expansion += body.expansion;
        let size = module.expression(statement).map_or(0, |expression| expression.tree.len());
        let cost = if self.copies[statement] > 1 { size } else { 0 };
        if cost > self.room || self.expansion > module.max_expansion {
            return Err(TooLarge(statement));
        }
        self.room -= cost;
        self.push(Kind::BeginValue(statement as u32), Span::default(), &[], height);
        let placed = Vec::with_capacity(body.nodes.len());
        Ok(Copying { statement, body, placed, next_region: 1, due: Vec::new(), height })
    }

    fn end(&mut self, Copying { statement, body, placed, height, .. }: &Copying<'a>) {
        let result = placed[body.result.expect("every value has a result").index()];
        let span = self.graph.files.span_of(self.module.source_of(*statement));
        let node = self.push(Kind::EndValue(*statement as u32), span, &[result], height + 1);
        self.known[*statement] = Some(node);
        self.learnt.push(*statement);
    }

    fn copy(&mut self, copying: &mut Copying<'a>, id: NodeId) -> NodeId {
        let old = &copying.body.nodes;
        let node = old.kind(id);
        if let Kind::Value(used) = node.kind {
            return self.known[used as usize].expect("its region has calculated it");
        }
        if let Kind::Else | Kind::EndIf = node.kind {
            let start = self.branches.pop().expect("conditionals nest");
            self.learnt.drain(start..).for_each(|value| self.known[value] = None);
        }
        if let Kind::If | Kind::Else = node.kind {
            self.branches.push(self.learnt.len());
            copying.due = self.due(&self.needs.regions[copying.statement][copying.next_region]);
            copying.next_region += 1;
        }
        let kind = node.kind.with_text(|text| self.nodes.intern(old.text(text)));
        let operands =
            Vec::from_iter(old.children(id).iter().map(|old| copying.placed[old.index()]));
        let node = Node { kind, height: copying.height + node.height, ..node };
        self.nodes.push(node, old.span(id), &operands)
    }

    /// Returns those of `values`, and of all that they surely need, that are not known yet. The one
    /// to calculate first comes last.
    fn due(&mut self, values: &[usize]) -> Vec<usize> {
        let (mut due, mut pending) = (Vec::new(), values.to_vec());
        while let Some(value) = pending.pop() {
            if self.known[value].is_none() && !std::mem::replace(&mut self.is_due[value], true) {
                due.push(value);
                pending.extend(self.needs.surely(value));
            }
        }
        due.iter().for_each(|&value| self.is_due[value] = false);
        due.sort_unstable_by_key(|&value| std::cmp::Reverse(self.needs.ranks[value]));
        due
    }

    /// All states change together, so each result is held before any is written.
    fn finish(mut self, assignments: &[Assignment]) -> Scheduled {
        let hold = |&Assignment { statement, span, .. }: &Assignment| {
            let value = self.known[statement].expect("the roots are calculated first");
            self.push(Kind::Hold, span, &[value], 0)
        };
        let held = Vec::from_iter(assignments.iter().map(hold));
        let no_name = self.nodes.intern("");
        for (value, assignment) in held.into_iter().zip(assignments) {
            let kind = Kind::Assign(assignment.variable as u32, no_name);
            self.push(kind, assignment.span, &[value], 0);
        }
        let repeated = (0..self.copies.len()).filter(|&value| self.copies[value] > 1).collect();
        let body = Body { nodes: self.nodes, result: None, expansion: self.expansion };
        Scheduled { body, repeated }
    }

    fn push(&mut self, kind: Kind, span: Span, operands: &[NodeId], height: u32) -> NodeId {
        self.nodes.push(Node { kind, written: None, height }, span, operands)
    }
}

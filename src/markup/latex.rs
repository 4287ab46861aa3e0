//! Renders notation as LaTeX for math mode, as a person would write it. The output needs amsmath
//! and amssymb, and `cancel` and `xcolor` for strikes and colours. KaTeX and MathJax support them
//! all.

use super::latex_text::{self, Output};
use super::layout::{Item, Layout};
use super::spacing::Gap;
use crate::ir::{Class, Font, NodeId, Notation, Placement, Style, Tree};

pub(super) fn render(tree: &Tree<Notation>) -> String {
    let mut writer = Writer {
        tree,
        layout: Layout::new(tree),
        out: Output::default(),
        jobs: vec![Job::Line(tree.root())],
        in_scripts: 0,
        in_fonts: 0,
    };
    while let Some(job) = writer.jobs.pop() {
        writer.run(job);
    }
    writer.out.finish()
}

#[derive(Clone, Copy)]
enum Job {
    Text(&'static str),
    Line(NodeId),
    /// Writes a command's argument, in braces.
    Braced(NodeId),
    /// Writes a subscript or superscript, in braces unless it is a single letter or digit.
    Script(NodeId),
    Item(Item),
    Delimiter(Option<char>),
    Scripts(isize),
    EndFont,
}

struct Writer<'a> {
    tree: &'a Tree<Notation>,
    layout: Layout<'a>,
    out: Output,
    jobs: Vec<Job>,
    /// The nesting depth of subscripts and superscripts, in which operators have no spaces.
    in_scripts: isize,
    /// The nesting depth of font commands. Inside one, `\text` is avoided since it resets the font.
    in_fonts: usize,
}

impl Writer<'_> {
    fn then<const N: usize>(&mut self, jobs: [Job; N]) {
        self.jobs.extend(jobs.into_iter().rev());
    }

    fn run(&mut self, job: Job) {
        match job {
            Job::Text(text) => self.out.push(text),
            Job::Line(node) => self.line(&[node]),
            Job::Braced(node) => self.then([Job::Text("{"), Job::Line(node), Job::Text("}")]),
            Job::Script(node) => match self.tree.kind(self.layout.alone(node)) {
                Notation::Atom(Class::Identifier | Class::Number, text)
                    if self.tree.text(text).len() == 1 =>
                {
                    self.line(&[node])
                }
                Notation::Atom(_, text) if self.tree.text(text) == "′" => {
                    self.out.push("\\prime")
                }
                _ => self.then([Job::Scripts(1), Job::Braced(node), Job::Scripts(-1)]),
            },
            Job::Item(item) => self.item(item),
            Job::Delimiter(glyph) => self.out.push(latex_text::delimiter(glyph)),
            Job::Scripts(change) => self.in_scripts += change,
            Job::EndFont => self.in_fonts -= 1,
        }
    }

    fn line(&mut self, nodes: &[NodeId]) {
        self.layout.line(nodes, |_, item| self.jobs.push(Job::Item(item)));
    }

    fn item(&mut self, item: Item) {
        let (tree, node) = (self.tree, item.node);
        let children = tree.children(node);
        let modulus = self.layout.modulus(node).filter(|_| item.before.is_some());
        if let Some(modulus) = modulus.map(<[_]>::to_vec) {
            self.out.push(" \\pmod{");
            self.jobs.push(Job::Text("}"));
            return self.line(&modulus);
        }
        self.out.push(match self.layout.gap(item) {
            Some(Gap::Thin) => "\\,",
            Some(Gap::Word) => "\\ ",
            _ => "",
        });
        let after_script =
            item.before.is_some_and(|before| matches!(tree.kind(before), Notation::Scripts { .. }));
        if after_script
            && matches!(
                self.layout.of(node).first,
                Class::Identifier | Class::Number | Class::Upright
            )
        {
            self.out.push(" ");
        }
        match tree.kind(node) {
            Notation::Atom(..) => {
                let (class, text) = self.layout.atom(item).expect("it is an atom");
                self.atom(class, text, item)
            }
            Notation::Space(width) => self.out.push(match width {
                ..6 => "\\,",
                6..9 => "\\ ",
                9..18 => "\\enspace",
                18..36 => "\\quad",
                _ => "\\qquad",
            }),
            Notation::Error(text) => {
                self.out.push("\\textcolor{red}{");
                self.out.push_text(tree.text(text));
                self.out.push("}");
            }
            Notation::Fence { open, close } => self.fence(open, close, node),
            Notation::Fraction => {
                self.then([Job::Text("\\frac"), Job::Braced(children[0]), Job::Braced(children[1])])
            }
            Notation::Radical => {
                self.jobs.push(Job::Braced(children[0]));
                if let Some(&index) = children.get(1) {
                    // Braces keep a `]` in the index from ending it.
                    let is_plain = matches!(
                        self.layout.as_atom(index),
                        Some((Class::Identifier | Class::Number, _))
                    );
                    self.then([
                        Job::Text("["),
                        if is_plain { Job::Line(index) } else { Job::Braced(index) },
                        Job::Text("]"),
                    ]);
                }
                self.out.push("\\sqrt");
            }
            Notation::Scripts { lower, upper, placement } => {
                let is_bar = self.layout.as_atom(children[0]) == Some((Class::Bar, "|"))
                    && matches!(tree.kind(children[0]), Notation::Atom(..));
                if is_bar
                    && placement == Placement::Beside
                    && item.before.is_some_and(|before| self.layout.of(before).tall)
                {
                    self.out.push("\\bigg");
                }
                self.scripts(children, lower, upper, placement)
            }
            Notation::Accent { glyph, .. } => {
                self.out.push(latex_text::accent(glyph, self.layout.is_one_character(children[0])));
                self.jobs.push(Job::Braced(children[0]));
            }
            Notation::Table { .. } => self.bare_table(node),
            Notation::Style(style) => self.style(style, children[0]),
            Notation::Missing
            | Notation::Row
            | Notation::Group
            | Notation::TableRow
            | Notation::Written(_) => self.out.push("{}"),
        }
    }

    fn atom(&mut self, class: Class, text: &str, item: Item) {
        if let Some(latex) = self.by_neighbours(class, text, item) {
            return self.out.push(latex);
        }
        let is_infix =
            matches!(class, Class::Binary | Class::Relation) && !self.layout.is_sign(item);
        let spaced = is_infix && self.in_scripts == 0;
        self.out.push(if spaced { " " } else { "" });
        match class {
            Class::Text if self.in_fonts > 0 => self.out.push_signs(text, true),
            Class::Text => self.out.push_text(text),
            Class::Word if text == "mod" => self.out.push(" \\bmod "),
            Class::Word => {
                let gap = |neighbour: Option<NodeId>| if neighbour.is_some() { " " } else { "" };
                self.out.push_text(&[gap(item.before), text, gap(item.after)].concat());
            }
            Class::Function => self.out.push_function(text, false),
            Class::Number => self.out.push_signs(text, true),
            Class::Identifier if text.chars().count() > 1 && text.is_ascii() => {
                self.out.push("\\mathit{");
                self.out.push_signs(text, false);
                self.out.push("}");
            }
            _ if matches!(text, "′" | "″" | "‴") => {
                // A prime is a superscript, and TeX allows only one.
                let clashes = item
                    .before
                    .is_some_and(|before| !matches!(self.tree.kind(before), Notation::Atom(..)));
                self.out.push(if clashes { "{}" } else { "" });
                self.out.push(match text {
                    "′" => "'",
                    "″" => "''",
                    _ => "'''",
                });
            }
            _ => self.out.push_operator(class, text),
        }
        self.out.push(if spaced || class == Class::Punctuation { " " } else { "" });
    }

    /// Returns the LaTeX for a symbol whose spelling depends on its neighbours, such as `\mid` for
    /// `|`.
    fn by_neighbours(&self, class: Class, text: &str, item: Item) -> Option<&'static str> {
        let layout = &self.layout;
        Some(match (class, text) {
            (Class::Bar, "|") if layout.is_infix_bar(item) && layout.has_tall_neighbour(item) => {
                " \\biggm| "
            }
            (Class::Bar, "|") if layout.is_infix_bar(item) => " \\mid ",
            (Class::Bar, "∥") if layout.is_infix_bar(item) => " \\parallel ",
            (Class::Upright, "∥") => "{\\parallel}",
            (Class::Bar, "∥") => "\\|",
            (Class::Relation, ":") if layout.is_label_colon(item) => "\\colon ",
            (Class::Punctuation, ",") if layout.groups_digits(item) => "{,}",
            _ => return None,
        })
    }

    /// Writes a table that has no brackets: a stack of limits, aligned equations, or a plain
    /// matrix.
    fn bare_table(&mut self, table: NodeId) {
        let (tree, rows) = (self.tree, self.tree.children(table));
        let Notation::Table { lines, .. } = tree.kind(table) else { return };
        let is_plain = !self.layout.of(table).is_bracketed && !tree.text(lines).contains('|');
        let is_stack = self.in_scripts > 0 && rows.iter().all(|&row| tree.children(row).len() == 1);
        let relates = |&row: &NodeId| {
            tree.children(row)
                .get(1)
                .is_some_and(|&cell| self.layout.of(cell).first == Class::Relation)
        };
        if is_plain && is_stack {
            self.out.push("\\substack{");
            self.jobs.push(Job::Text("}"));
            self.cells(rows, |_| "");
        } else if is_plain && !rows.is_empty() && rows.iter().all(relates) {
            let is_relation_alone = self.layout.as_atom(tree.children(rows[0])[1]).is_some();
            self.out.push("\\begin{aligned} ");
            self.jobs.push(Job::Text(" \\end{aligned}"));
            self.cells(rows, |column| match column {
                1 => " &",
                2 if is_relation_alone => " ",
                _ => " && ",
            });
        } else {
            self.table("matrix", table);
        }
    }

    fn fence(&mut self, open: Option<char>, close: Option<char>, node: NodeId) {
        let children = self.tree.children(node);
        if let &[table] = children
            && let Notation::Table { lines, left_aligned } = self.tree.kind(table)
            && !self.tree.text(lines).contains('|')
        {
            let is_narrow =
                self.tree.children(table).iter().all(|&row| self.tree.children(row).len() <= 2);
            let environment = match (open, close) {
                (Some('{'), None) if is_narrow => "cases",
                _ if left_aligned => "",
                (Some('('), Some(')')) => "pmatrix",
                (Some('['), Some(']')) => "bmatrix",
                (Some('{'), Some('}')) => "Bmatrix",
                (Some('|'), Some('|')) => "vmatrix",
                _ => "",
            };
            if !environment.is_empty() {
                return self.table(environment, table);
            }
        }
        if self.layout.of(node).tall {
            self.then([Job::Text("\\right"), Job::Delimiter(close)]);
            self.line(children);
            return self.then([Job::Text("\\left"), Job::Delimiter(open)]);
        }
        self.jobs.extend(close.is_some().then_some(Job::Delimiter(close)));
        self.line(children);
        self.jobs.extend(open.is_some().then_some(Job::Delimiter(open)));
    }

    fn table(&mut self, mut environment: &'static str, table: NodeId) {
        let (tree, rows) = (self.tree, self.tree.children(table));
        let Notation::Table { lines, left_aligned } = tree.kind(table) else { return };
        let mut columns = String::new();
        if environment == "matrix" && (left_aligned || tree.text(lines).contains('|')) {
            environment = "array";
            for column in 0..rows.iter().map(|&row| tree.children(row).len()).max().unwrap_or(1) {
                columns.push(if left_aligned { 'l' } else { 'c' });
                columns.extend(tree.text(lines).get(column..=column).filter(|&line| line == "|"));
            }
            columns = format!("{{{columns}}}");
        }
        self.out.push(&format!("\\begin{{{environment}}}{columns} "));
        self.then([Job::Text(" \\end{"), Job::Text(environment), Job::Text("}")]);
        self.cells(rows, |_| " & ");
    }

    fn cells(&mut self, rows: &[NodeId], before_column: impl Fn(usize) -> &'static str) {
        for (index, &row) in rows.iter().enumerate().rev() {
            for (column, &cell) in self.tree.children(row).iter().enumerate().rev() {
                let separator = match (index, column) {
                    (0, 0) => "",
                    (_, 0) => " \\\\ ",
                    _ => before_column(column),
                };
                self.then([Job::Text(separator), Job::Line(cell)]);
            }
        }
    }

    fn scripts(&mut self, children: &[NodeId], lower: bool, upper: bool, placement: Placement) {
        let (base, last) = (self.layout.alone(children[0]), children[children.len() - 1]);
        let is_brace = matches!(self.tree.kind(base), Notation::Accent { glyph: '⏞' | '⏟', .. });
        if placement == Placement::Stacked && !is_brace {
            let inner = [
                Job::Text(if lower { "\\underset" } else { "\\overset" }),
                Job::Braced(children[1]),
                Job::Braced(base),
            ];
            if lower && upper {
                self.jobs.push(Job::Text("}"));
                self.then(inner);
                return self.then([Job::Text("\\overset"), Job::Braced(last), Job::Text("{")]);
            }
            return self.then(inner);
        }
        if upper {
            self.then([Job::Text("^"), Job::Script(last)]);
        }
        if lower {
            self.then([Job::Text("_"), Job::Script(children[1])]);
        }
        match self.tree.kind(base) {
            Notation::Atom(Class::Function, name) => {
                self.out.push_function(self.tree.text(name), placement == Placement::Limits)
            }
            _ if self.takes_scripts(base) => self.line(&[base]),
            _ => self.jobs.push(Job::Braced(base)),
        }
    }

    /// Returns true if a subscript or superscript can follow the node without braces around the
    /// node.
    fn takes_scripts(&self, mut node: NodeId) -> bool {
        loop {
            match (self.tree.kind(node), self.tree.children(node)) {
                (Notation::Row | Notation::Group, &[.., last]) => node = last,
                (Notation::Atom(_, text), _) => {
                    return !matches!(self.tree.text(text), "′" | "″" | "‴");
                }
                (Notation::Fence { close, .. }, _) => return close.is_some(),
                (Notation::Style(style), _) => return matches!(style, Style::Font(_)),
                (kind, _) => return matches!(kind, Notation::Accent { .. } | Notation::Radical),
            }
        }
    }

    fn style(&mut self, style: Style, inner: NodeId) {
        let is_latin = self.layout.as_atom(inner).is_none_or(|(_, text)| text.is_ascii());
        let commands: &[&'static str] = match style {
            // LaTeX has no equivalent of an HTML id or class.
            Style::Id(_) | Style::Class(_) => &[""],
            Style::Literal(_) => return self.line(&[inner]),
            Style::Color(color) => {
                self.out.push(&format!("\\textcolor{{{}}}", self.tree.text(color)));
                &[""]
            }
            Style::Cancel => &["\\cancel"],
            Style::Font(font) => match font {
                Font::Upright => &["\\mathrm"],
                Font::Bold if is_latin => &["\\mathbf"],
                Font::Bold | Font::Heavy | Font::BoldItalic => &["\\boldsymbol"],
                Font::Italic => &["\\mathit"],
                Font::Script => &["\\mathcal"],
                Font::BoldScript => &["\\pmb", "\\mathcal"],
                Font::Fraktur => &["\\mathfrak"],
                Font::BoldFraktur => &["\\pmb", "\\mathfrak"],
                Font::DoubleStruck => &["\\mathbb"],
                Font::Sans | Font::SansItalic => &["\\mathsf"],
                Font::SansBold | Font::SansBoldItalic => &["\\pmb", "\\mathsf"],
                Font::Monospace => &["\\mathtt"],
            },
        };
        if matches!(style, Style::Font(font) if font != Font::Upright) {
            self.in_fonts += 1;
            self.jobs.push(Job::EndFont);
        }
        for command in commands {
            self.out.push(&format!("{command}{{"));
            self.jobs.push(Job::Text("}"));
        }
        self.line(&[inner]);
    }
}

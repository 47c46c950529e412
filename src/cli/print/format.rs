//! Resolves the output flags, and whether the output is a terminal, into one [`Format`].

use std::io::{self, IsTerminal};

use anstream::AutoStream;
use clap::ColorChoice;

use crate::cli::args;
use crate::cli::inputs::Inputs;
use crate::engine::Detail;
use crate::grep::context::{Context, OutputNeeds};
use crate::matcher::Query;
use crate::relevance::Order;

/// What is printed of a file that matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) enum Mode {
    Quiet,
    Name,
    Count,
    Json,
    Text,
}

/// Where a file's name goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Names {
    Nowhere,
    Heading,
    EachLine,
}

#[derive(Debug)]
pub(in crate::cli) struct Format {
    pub mode: Mode,
    /// The search of a file stops after this many hits.
    pub max_hits: u64,
    /// The same for all files together.
    pub limit: u64,
    /// `None` prints each file as soon as it is searched.
    pub order: Option<Order>,
    pub(super) names: Names,
    pub(super) null: bool,
    pub(super) line_numbers: bool,
    pub(super) costs: bool,
    pub(super) only_matching: bool,
    pub(super) vimgrep: bool,
    pub(super) context: Context,
    pub(super) records_are_lines: bool,
    /// Records are not lines, so the separator shows where each ends.
    pub(super) separates_records: bool,
    /// With its line end.
    pub(super) separator: Vec<u8>,
    pub(super) colour: bool,
    pub(super) is_terminal: bool,
}

/// Whether standard output gets colour. It also readies a Windows console for it.
pub(in crate::cli) fn use_colour(choice: ColorChoice) -> bool {
    let colour = match choice {
        ColorChoice::Auto => AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
        choice => choice == ColorChoice::Always,
    };
    if colour {
        let _ = AutoStream::always_ansi(io::stdout());
    }
    colour
}

impl Format {
    pub fn new(flags: &args::Output, choice: &args::Choice, query: &Query, inputs: &Inputs) -> Self {
        let modes = [
            (flags.quiet, Mode::Quiet),
            (flags.files_with_matches, Mode::Name),
            (flags.count, Mode::Count),
            (flags.json, Mode::Json),
        ];
        let mode = modes.into_iter().find(|&(is_set, _)| is_set).map_or(Mode::Text, |(_, mode)| mode);
        let is_terminal = io::stdout().is_terminal();
        let either = |on: bool, off: bool, otherwise: bool| on || (!off && otherwise);
        let shows_names = either(flags.with_filename, flags.no_filename, flags.vimgrep || !inputs.is_one_file());
        let has_headings = mode == Mode::Text && !flags.vimgrep && either(flags.heading, flags.no_heading, is_terminal);
        let numbers_by_default = flags.vimgrep || (is_terminal && !inputs.is_only_stdin());
        let side = |lines: Option<usize>| lines.or(flags.context).filter(|_| matches!(mode, Mode::Text | Mode::Json));
        let order = choice.order().filter(|_| mode != Mode::Quiet);
        // Otherwise a file's other hits count towards the limit, or decide its place.
        let needs_one_hit = choice.limit().is_none() && matches!(order, None | Some(Order::Path));
        let only_matching = flags.only_matching && !query.invert;
        Self {
            mode,
            max_hits: flags.max_count.unwrap_or(u64::MAX).min(match mode {
                Mode::Quiet => 1,
                Mode::Name if needs_one_hit => 1,
                _ => u64::MAX,
            }),
            limit: choice.limit().unwrap_or(u64::MAX),
            order,
            names: match (shows_names || mode == Mode::Name, has_headings) {
                (false, _) => Names::Nowhere,
                (true, true) => Names::Heading,
                (true, false) => Names::EachLine,
            },
            null: flags.null,
            line_numbers: mode == Mode::Json || either(flags.line_number, flags.no_line_number, numbers_by_default),
            costs: flags.show_cost,
            only_matching,
            vimgrep: flags.vimgrep,
            context: Context {
                before: side(flags.before_context).unwrap_or(0),
                after: side(flags.after_context).unwrap_or(0),
            },
            records_are_lines: query.delimiter.is_none(),
            separates_records: query.delimiter.is_some() && !only_matching && !flags.vimgrep,
            separator: format!("{}\n", flags.context_separator).into(),
            colour: mode != Mode::Json && use_colour(flags.color),
            is_terminal,
        }
    }

    /// What the search must compute for this format, so that it can skip the rest.
    pub fn needs(&self) -> OutputNeeds {
        let for_printing = match self.mode {
            Mode::Json => Detail::Spans,
            Mode::Count if self.only_matching => Detail::Spans,
            Mode::Text if self.is_interactive() || self.only_matching || self.vimgrep => Detail::Spans,
            Mode::Text if self.costs => Detail::Cost,
            Mode::Text | Mode::Quiet | Mode::Name | Mode::Count => Detail::Exists,
        };
        let (for_order, max_hits) = match self.order {
            None | Some(Order::Path) => (Detail::Exists, self.max_hits.min(self.limit)),
            Some(Order::Cost) => (Detail::Cost, self.max_hits),
            Some(Order::Relevance) => (Detail::Spans, self.max_hits),
        };
        let detail = for_printing.max(for_order);
        let records = detail > Detail::Exists || self.mode == Mode::Text;
        OutputNeeds { detail, records, line_numbers: records && self.line_numbers, context: self.context, max_hits }
    }

    pub fn between_files(&self) -> &[u8] {
        match self.names {
            Names::Heading => b"\n",
            _ if self.mode == Mode::Text && (self.separates_records || self.has_context()) => &self.separator,
            _ => b"",
        }
    }

    pub(super) fn has_context(&self) -> bool {
        self.context != Context::default()
    }

    /// Coloured output counts too, as it usually reaches a terminal through a pager.
    pub(super) fn is_interactive(&self) -> bool {
        self.is_terminal || self.colour
    }
}

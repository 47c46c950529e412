//! Resolves the output flags, and whether the output is a terminal, into one [`Format`].

use std::io::{self, IsTerminal};

use super::escape::unescape;
use super::styles::{Styles, use_colour};
use super::totals::Totals;
use crate::cli::args::{self, links::LinkFormat};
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
    /// Nothing. It is the files that do not match that are named.
    NameWithout,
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
    /// For `--stats`.
    pub totals: Option<Totals>,
    pub(super) names: Names,
    pub(super) path_separator: Option<u8>,
    pub(super) null: bool,
    /// It also goes with [`Mode::NameWithout`].
    pub is_quiet: bool,
    pub(super) line_numbers: bool,
    pub(super) columns: bool,
    pub(super) offsets: bool,
    pub(super) costs: bool,
    pub(super) max_columns: usize,
    pub(super) previews_long_lines: bool,
    pub(super) trims: bool,
    pub(super) includes_zero: bool,
    pub(super) is_passthru: bool,
    pub(super) is_line_buffered: bool,
    pub(super) only_matching: bool,
    pub(super) vimgrep: bool,
    pub(super) context: Context,
    pub(super) records_are_lines: bool,
    pub(super) is_multiline: bool,
    replaces: bool,
    /// Records are not lines, so the separator shows where each ends.
    pub(super) separates_records: bool,
    /// With its line end, or empty.
    pub(super) separator: Vec<u8>,
    /// What follows a field of a hit, and of a line of context.
    pub(super) field_separators: [Vec<u8>; 2],
    pub(super) colour: bool,
    pub(super) styles: Styles,
    pub(super) links: LinkFormat,
    pub(super) is_terminal: bool,
}

impl Format {
    pub fn new(flags: &args::Output, choice: &args::Choice, query: &Query, inputs: &Inputs) -> Self {
        let modes = [
            (flags.files_without_match, Mode::NameWithout),
            (flags.quiet, Mode::Quiet),
            (flags.files_with_matches, Mode::Name),
            (flags.count || flags.count_matches, Mode::Count),
            (flags.json, Mode::Json),
        ];
        let mode = modes.into_iter().find(|&(is_set, _)| is_set).map_or(Mode::Text, |(_, mode)| mode);
        let is_terminal = io::stdout().is_terminal();
        let either = |on: bool, off: bool, otherwise: bool| on || (!off && otherwise);
        let shows_names = either(flags.with_filename, flags.no_filename, flags.vimgrep || !inputs.is_one_file());
        let has_headings = mode == Mode::Text && !flags.vimgrep && either(flags.heading, flags.no_heading, is_terminal);
        let numbers_by_default = flags.vimgrep || flags.column || (is_terminal && !inputs.is_only_stdin());
        let prints_lines = matches!(mode, Mode::Text | Mode::Json);
        let side = |lines: Option<usize>| lines.or(flags.context).filter(|_| prints_lines);
        let (is_passthru, includes_zero) = (flags.passthru && prints_lines, flags.include_zero && mode == Mode::Count);
        // Lines and files that do not match have no place among sorted hits.
        let is_by_file = is_passthru || includes_zero || mode == Mode::NameWithout;
        let order = choice.order().filter(|_| mode != Mode::Quiet).map(|it| if is_by_file { Order::Path } else { it });
        let colour = mode != Mode::Json && use_colour(flags.color);
        // Otherwise a file's other hits count towards the limit, or decide its place.
        let needs_one_hit = choice.limit().is_none() && matches!(order, None | Some(Order::Path));
        let only_matching = (flags.only_matching || flags.count_matches) && !query.invert;
        Self {
            mode,
            max_hits: flags.max_count.unwrap_or(u64::MAX).min(match mode {
                _ if flags.stats => u64::MAX,
                Mode::Quiet | Mode::NameWithout => 1,
                Mode::Name if needs_one_hit => 1,
                _ => u64::MAX,
            }),
            limit: choice.limit().unwrap_or(u64::MAX),
            order,
            names: match (shows_names || matches!(mode, Mode::Name | Mode::NameWithout), has_headings) {
                (false, _) => Names::Nowhere,
                (true, true) => Names::Heading,
                (true, false) => Names::EachLine,
            },
            path_separator: flags.path_separator,
            totals: flags.stats.then(Totals::default),
            null: flags.null,
            is_quiet: flags.quiet,
            line_numbers: mode == Mode::Json || either(flags.line_number, flags.no_line_number, numbers_by_default),
            columns: either(flags.column, flags.no_column, flags.vimgrep),
            offsets: flags.byte_offset,
            costs: flags.show_cost,
            max_columns: flags.max_columns.filter(|&most| most > 0).unwrap_or(usize::MAX),
            previews_long_lines: flags.max_columns_preview,
            trims: flags.trim,
            includes_zero,
            is_passthru,
            is_line_buffered: flags.line_buffered,
            only_matching,
            vimgrep: flags.vimgrep,
            context: Context {
                before: side(flags.before_context).unwrap_or(0),
                after: if is_passthru { usize::MAX } else { side(flags.after_context).unwrap_or(0) },
            },
            records_are_lines: query.delimiter.is_none() && !query.is_multiline(),
            is_multiline: query.is_multiline(),
            replaces: query.replacement.is_some() && mode == Mode::Text,
            separates_records: query.delimiter.is_some() && !only_matching && !flags.vimgrep,
            separator: if flags.no_context_separator {
                Vec::new()
            } else {
                format!("{}\n", flags.context_separator).into()
            },
            field_separators: [&flags.field_match_separator, &flags.field_context_separator].map(|it| unescape(it)),
            colour,
            styles: Styles::new(flags),
            links: flags.hyperlink_format.clone().filter(|_| colour).unwrap_or_default(),
            is_terminal,
        }
    }

    /// What the search must compute for this format, so that it can skip the rest.
    pub fn needs(&self) -> OutputNeeds {
        let for_printing = match self.mode {
            _ if self.totals.is_some() => Detail::Spans,
            Mode::Json => Detail::Spans,
            Mode::Count if self.only_matching => Detail::Spans,
            Mode::Text if self.is_interactive() || self.locates_matches() || self.replaces => Detail::Spans,
            Mode::Text if self.costs => Detail::Cost,
            Mode::Text | Mode::Quiet | Mode::Name | Mode::NameWithout | Mode::Count => Detail::Exists,
        };
        let (for_order, max_hits) = match self.order {
            None | Some(Order::Path) => (Detail::Exists, self.max_hits.min(self.limit)),
            Some(Order::Cost) => (Detail::Cost, self.max_hits),
            Some(Order::Relevance) => (Detail::Spans, self.max_hits),
        };
        let detail = for_printing.max(for_order);
        let records = detail > Detail::Exists || self.mode == Mode::Text;
        let line_numbers = records && (self.line_numbers || !self.links.0.is_empty());
        // These positions are for an editor to jump to.
        let lf_lines = self.mode == Mode::Text && (self.vimgrep || self.columns);
        OutputNeeds {
            detail,
            records,
            line_numbers,
            lf_lines,
            replaces: self.replaces,
            context: self.context,
            max_hits,
        }
    }

    /// Whether files without a hit show in the output.
    pub fn needs_all_files(&self) -> bool {
        self.mode == Mode::NameWithout || self.includes_zero || self.is_passthru || self.totals.is_some()
    }

    pub(super) fn locates_matches(&self) -> bool {
        self.only_matching || self.vimgrep || self.columns
    }

    pub fn between_files(&self) -> &[u8] {
        match self.names {
            Names::Heading => b"\n",
            _ if self.mode == Mode::Text && (self.separates_records || self.has_context()) => &self.separator,
            _ => b"",
        }
    }

    pub(super) fn has_context(&self) -> bool {
        self.context != Context::default() && !self.is_passthru
    }

    /// Coloured output counts too, as it usually reaches a terminal through a pager.
    pub(super) fn is_interactive(&self) -> bool {
        self.is_terminal || self.colour
    }
}

//! The paper's two-row graph of the standard permutation, above the number of cycles by position.
//!
//! A position is the gap before its element, so the graph and the plot share one axis. With a
//! position, the graph with the sentinel there comes last.

use std::fmt::{Display, Formatter, Result, Write};

use super::notation::{Cycles, Visible, printed_len};
use super::plot::Plot;
use super::report::{Detail, Focus, Report};

const STYLE: &str = "text{font:13px sans-serif;fill:#222;text-anchor:middle}\
    .start{text-anchor:start}.end{text-anchor:end}.title{font-size:15px;font-weight:bold}\
    .small{font-size:11px;fill:#666}.symbol{font:15px monospace}.escape{font:10px monospace}\
    circle{fill:#fff}circle,line{stroke:#999}.left,.right{stroke-width:2.5}\
    .left{stroke:#d55e00}.right{stroke:#0072b2}.critical{fill:#fdf0d5}\
    .count{fill:#b8c0c8}.nice{fill:#009e73}";

const MARGIN: f64 = 60.0;
const PITCH: f64 = 44.0;
const RADIUS: f64 = 15.0;
const ROWS: [f64; 2] = [100.0, 200.0];
const GRAPH_BOTTOM: f64 = 245.0;
const PLOT_HEIGHT: f64 = 110.0;
const BINNED_WIDTH: f64 = 800.0;
const SENTINEL_GRAPH_HEIGHT: f64 = 240.0;

struct Escaping<'a>(&'a mut dyn Write);

impl Write for Escaping<'_> {
    fn write_str(&mut self, text: &str) -> Result {
        text.chars().try_for_each(|character| match character {
            '&' => self.0.write_str("&amp;"),
            '<' => self.0.write_str("&lt;"),
            '>' => self.0.write_str("&gt;"),
            _ => self.0.write_char(character),
        })
    }
}

fn text(out: &mut dyn Write, class: &str, (x, y): (f64, f64), content: impl Display) -> Result {
    write!(out, r#"<text class="{class}" x="{x:.1}" y="{y:.1}">"#)?;
    write!(Escaping(out), "{content}")?;
    writeln!(out, "</text>")
}

fn rectangle(
    out: &mut dyn Write,
    class: &str,
    (x, y): (f64, f64),
    (width, height): (f64, f64),
) -> Result {
    writeln!(
        out,
        r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#
    )
}

/// Prints as SVG.
pub struct Picture<'a>(pub &'a Report, pub &'a Plot);

impl Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let Self(report, plot) = *self;
        let (inner_width, plot_top) = match report.detail {
            Some(_) => (PITCH * report.len as f64, GRAPH_BOTTOM + 45.0),
            None => (BINNED_WIDTH, 75.0),
        };
        let focus = report.focus.as_ref().filter(|_| report.detail.is_some());
        let caption_len = printed_len(Caption(report)).max(focus.map_or(0, printed_len));
        let width = (inner_width + 2.0 * MARGIN + focus.map_or(0.0, |_| PITCH))
            .max(40.0 + 7.0 * caption_len as f64)
            .max(440.0);
        let plot_bottom = plot_top + PLOT_HEIGHT + 50.0;
        let height = plot_bottom + focus.map_or(0.0, |_| SENTINEL_GRAPH_HEIGHT);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(
            out,
            r##"<style>{STYLE}</style><rect width="100%" height="100%" fill="#fff"/>"##
        )?;
        let title = format_args!("n = {}, nice positions: {}", report.len, report.nice_count);
        text(out, "start title", (20.0, 26.0), title)?;
        text(out, "start", (20.0, 48.0), Caption(report))?;
        let legend_at = (20.0, plot_bottom - 10.0);
        if let Some(detail) = &report.detail {
            draw_witness(report, detail, plot_top + PLOT_HEIGHT, out)?;
            draw_counts(report, detail, plot_top, out)?;
            let legend = "cycles with the sentinel at each position; green is nice";
            text(out, "start small", legend_at, legend)?;
        } else {
            draw_bins(report, plot, plot_top, out)?;
            let legend = format_args!(
                "fewest to most cycles in each {} positions; green holds a nice one",
                plot.bin_width
            );
            text(out, "start small", legend_at, legend)?;
        }
        if let Some(focus) = focus {
            draw_with_sentinel(report, focus, plot_bottom - 20.0, out)?;
        }
        writeln!(out, "</svg>")
    }
}

struct Caption<'a>(&'a Report);

impl Display for Caption<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match (self.0.highlight(), &self.0.focus) {
            (Some(witness), _) => witness.fmt(f),
            (None, Some(focus)) => write!(f, "position {} is nice", focus.position),
            (None, None) => Ok(()),
        }
    }
}

/// The caption of the graph with the sentinel.
impl Display for Focus {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(
            f,
            "with the sentinel at {}: {}",
            self.position,
            Cycles(&self.cycles)
        )
    }
}

fn gap_x(report: &Report, position: u64) -> f64 {
    MARGIN + PITCH * (position - report.first) as f64
}

fn draw_witness(report: &Report, detail: &Detail, bottom: f64, out: &mut dyn Write) -> Result {
    let witness = report.highlight();
    if let Some(interval) = witness.map(|witness| &witness.interval) {
        let (left, top) = (gap_x(report, *interval.start()) - 7.0, ROWS[0] - 38.0);
        let size = (gap_x(report, *interval.end()) + 7.0 - left, bottom - top);
        rectangle(out, "critical", (left, top), size)?;
    }
    let look_of = |element: u64| {
        let class = match witness {
            Some(witness) if witness.left.contains(&element) => "left",
            Some(witness) if witness.right.contains(&element) => "right",
            _ => "plain",
        };
        (class, report.character(element))
    };
    draw_graph(report, &detail.permutation, &look_of, 0.0, out)
}

/// The sentinel's cycle is blue, and all others are orange.
fn draw_with_sentinel(report: &Report, focus: &Focus, top: f64, out: &mut dyn Write) -> Result {
    text(out, "start", (20.0, top + 48.0), focus)?;
    let own = focus
        .cycles
        .iter()
        .find(|cycle| cycle.contains(&focus.position));
    let look_of = |element: u64| {
        let is_own = own.is_some_and(|cycle| cycle.contains(&element));
        let character = match element == focus.position {
            true => '$',
            false => report.character(element - u64::from(element > focus.position)),
        };
        (if is_own { "right" } else { "left" }, character)
    };
    draw_graph(report, &focus.permutation, &look_of, top, out)?;
    let legend = "blue is the sentinel's cycle; the position is nice if there is no other";
    text(
        out,
        "start small",
        (20.0, top + SENTINEL_GRAPH_HEIGHT + 10.0),
        legend,
    )
}

/// `look_of` gives an element's class and symbol.
fn draw_graph(
    report: &Report,
    permutation: &[u64],
    look_of: &dyn Fn(u64) -> (&'static str, char),
    top: f64,
    out: &mut dyn Write,
) -> Result {
    let edges = (report.first..).zip(permutation);
    let is_plain = |&(element, _): &(u64, &u64)| look_of(element).0 == "plain";
    // Coloured edges are drawn last, on top.
    let coloured = edges.clone().filter(|edge| !is_plain(edge));
    let rows = ROWS.map(|y| top + y);
    for (element, &rank) in edges.filter(is_plain).chain(coloured) {
        let (class, symbol) = look_of(element);
        let is_escaped = printed_len(Visible(symbol)) > symbol.len_utf8();
        let font = if is_escaped { "escape" } else { "symbol" };
        let [x1, x2] = [element, rank].map(|number| gap_x(report, number) + PITCH / 2.0);
        let (y1, y2) = (rows[0] + RADIUS, rows[1] - RADIUS);
        writeln!(
            out,
            r#"<line class="{class}" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>"#
        )?;
        for (x, y, number, offset) in [(x1, rows[0], element, -22.0), (x2, rows[1], rank, 30.0)] {
            writeln!(
                out,
                r#"<circle class="{class}" cx="{x}" cy="{y}" r="{RADIUS}"/>"#
            )?;
            text(out, font, (x, y + 4.5), Visible(symbol))?;
            text(out, "small", (x, y + offset), number)?;
        }
    }
    Ok(())
}

fn draw_counts(report: &Report, detail: &Detail, top: f64, out: &mut dyn Write) -> Result {
    let most = detail.cycle_counts.iter().copied().max().unwrap_or(1);
    for (index, &count) in detail.cycle_counts.iter().enumerate() {
        let (x, height) = (
            MARGIN + PITCH * index as f64,
            PLOT_HEIGHT * count as f64 / most as f64,
        );
        let y = top + PLOT_HEIGHT - height;
        rectangle(
            out,
            if count == 1 { "nice" } else { "count" },
            (x - 7.0, y),
            (14.0, height),
        )?;
        text(out, "value", (x, y - 5.0), count)?;
        text(
            out,
            "small",
            (x, top + PLOT_HEIGHT + 16.0),
            report.first + index as u64,
        )?;
    }
    Ok(())
}

fn draw_bins(report: &Report, plot: &Plot, top: f64, out: &mut dyn Write) -> Result {
    let most = plot.bins.iter().map(|bin| bin.1).max().unwrap_or(1);
    let (bottom, width) = (top + PLOT_HEIGHT, BINNED_WIDTH / plot.bins.len() as f64);
    let y_of = |count: u64| bottom - PLOT_HEIGHT * count as f64 / most as f64;
    for (index, &(fewest, most)) in plot.bins.iter().enumerate() {
        let height = (y_of(fewest - 1) - y_of(most)).max(2.0);
        let corner = (MARGIN + width * index as f64, y_of(fewest - 1) - height);
        rectangle(
            out,
            if fewest == 1 { "nice" } else { "count" },
            corner,
            (width, height),
        )?;
    }
    writeln!(
        out,
        r#"<line x1="{MARGIN}" y1="{bottom}" x2="{}" y2="{bottom}"/>"#,
        MARGIN + BINNED_WIDTH
    )?;
    text(out, "end small", (MARGIN - 6.0, top + 8.0), most)?;
    text(out, "end small", (MARGIN - 6.0, bottom), 1)?;
    for quarter in 0..=4 {
        let x = MARGIN + BINNED_WIDTH * quarter as f64 / 4.0;
        text(
            out,
            "small",
            (x, bottom + 16.0),
            report.first + report.len * quarter / 4,
        )?;
    }
    Ok(())
}

//! The paper's two-row graph of the standard permutation, above the number of cycles by position.
//!
//! A position is the gap before its element, so the graph and the plot share one axis.

use std::io::{Result, Write};

use super::plot::Plot;
use super::print::reason;
use super::report::{Detail, Report};
use crate::output::visible;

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

fn escaped(text: &str) -> String {
    visible(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn text(
    out: &mut dyn Write,
    class: &str,
    (x, y): (f64, f64),
    content: impl ToString,
) -> Result<()> {
    writeln!(
        out,
        r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{}</text>"#,
        escaped(&content.to_string())
    )
}

fn rectangle(
    out: &mut dyn Write,
    class: &str,
    (x, y): (f64, f64),
    (width, height): (f64, f64),
) -> Result<()> {
    writeln!(
        out,
        r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#
    )
}

pub fn draw(report: &Report, plot: &Plot, out: &mut dyn Write) -> Result<()> {
    let (inner_width, plot_top) = match report.detail {
        Some(_) => (PITCH * report.len as f64, GRAPH_BOTTOM + 45.0),
        None => (BINNED_WIDTH, 75.0),
    };
    let caption = match (report.highlight(), &report.focus) {
        (Some(witness), _) => reason(witness),
        (None, Some(focus)) => format!("position {} is nice", focus.position),
        (None, None) => String::new(),
    };
    let width = (inner_width + 2.0 * MARGIN)
        .max(40.0 + 7.0 * caption.len() as f64)
        .max(440.0);
    let height = plot_top + PLOT_HEIGHT + 50.0;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    writeln!(
        out,
        r##"<style>{STYLE}</style><rect width="100%" height="100%" fill="#fff"/>"##
    )?;
    text(
        out,
        "start title",
        (20.0, 26.0),
        format!("n = {}, nice positions: {}", report.len, report.nice_count),
    )?;
    text(out, "start", (20.0, 48.0), caption)?;
    let legend = match &report.detail {
        Some(detail) => {
            draw_graph(report, detail, plot_top + PLOT_HEIGHT, out)?;
            draw_counts(report, detail, plot_top, out)?;
            "cycles with the sentinel at each position; green is nice".into()
        }
        None => {
            draw_bins(report, plot, plot_top, out)?;
            format!(
                "fewest to most cycles in each {} positions; green holds a nice one",
                plot.bin_width
            )
        }
    };
    text(out, "start small", (20.0, height - 10.0), legend)?;
    writeln!(out, "</svg>")
}

fn draw_graph(report: &Report, detail: &Detail, bottom: f64, out: &mut dyn Write) -> Result<()> {
    let gap_x = |position: u64| MARGIN + PITCH * (position - report.first) as f64;
    let witness = report.highlight();
    if let Some(interval) = witness.map(|witness| &witness.interval) {
        let (left, top) = (gap_x(*interval.start()) - 7.0, ROWS[0] - 38.0);
        rectangle(
            out,
            "critical",
            (left, top),
            (gap_x(*interval.end()) + 7.0 - left, bottom - top),
        )?;
    }
    let class_of = |element: u64| match witness {
        Some(witness) if witness.left.contains(&element) => "left",
        Some(witness) if witness.right.contains(&element) => "right",
        _ => "plain",
    };
    let mut edges: Vec<_> = (report.first..)
        .zip(&detail.permutation)
        .zip(report.word.chars())
        .collect();
    // The witness is drawn last, on top.
    edges.sort_by_key(|&((element, _), _)| class_of(element) != "plain");
    for ((element, &rank), symbol) in edges {
        let (class, symbol) = (class_of(element), visible(&symbol.to_string()));
        let [x1, x2] = [element, rank].map(|number| gap_x(number) + PITCH / 2.0);
        let (y1, y2) = (ROWS[0] + RADIUS, ROWS[1] - RADIUS);
        writeln!(
            out,
            r#"<line class="{class}" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>"#
        )?;
        for (x, y, number, offset) in [(x1, ROWS[0], element, -22.0), (x2, ROWS[1], rank, 30.0)] {
            writeln!(
                out,
                r#"<circle class="{class}" cx="{x}" cy="{y}" r="{RADIUS}"/>"#
            )?;
            text(
                out,
                if symbol.chars().count() > 1 {
                    "escape"
                } else {
                    "symbol"
                },
                (x, y + 4.5),
                &symbol,
            )?;
            text(out, "small", (x, y + offset), number)?;
        }
    }
    Ok(())
}

fn draw_counts(report: &Report, detail: &Detail, top: f64, out: &mut dyn Write) -> Result<()> {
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

fn draw_bins(report: &Report, plot: &Plot, top: f64, out: &mut dyn Write) -> Result<()> {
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

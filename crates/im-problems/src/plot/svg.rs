//! Draws panels with plotters.

use std::ops::Range;

use im_files::rounded;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::network_svg::NetworkPanel;
use super::panel::{Line, Marks, Outline, Panel};
use super::style::{Area, COLORS, FONT, Result, shortened};

const PANEL_SIZE: (u32, u32) = (560, 400);
const NETWORK_SIZE: (u32, u32) = (700, 660);

type Chart<'a, 'b> = ChartContext<'b, SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// Charts stand side by side, or above each other to the right of the networks.
pub(super) fn draw(networks: &[NetworkPanel], charts: &[Panel]) -> Result<String> {
    let grid =
        if networks.is_empty() { (1, charts.len()) } else { (charts.len(), charts.len().min(1)) };
    let left = NETWORK_SIZE.0 * networks.len() as u32;
    let height = if networks.is_empty() { PANEL_SIZE.1 } else { NETWORK_SIZE.1 };
    let mut svg = String::new();
    {
        let size = (left + PANEL_SIZE.0 * grid.1 as u32, height);
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        let (network_area, chart_area) = root.split_horizontally(left);
        let spare = if charts.len() == 1 { (height - PANEL_SIZE.1) / 2 } else { 0 };
        let chart_area = chart_area.margin(spare, spare, 0, 0);
        let areas = network_area.split_evenly((1, networks.len().max(1)));
        networks.iter().zip(areas).try_for_each(|(network, area)| network.draw(&area))?;
        for (panel, area) in
            charts.iter().zip(chart_area.split_evenly((grid.0.max(1), grid.1.max(1))))
        {
            match &panel.marks {
                Marks::Lines { y_label, lines, is_logarithmic, bands } => {
                    draw_lines(&area, panel, y_label, (lines, bands), *is_logarithmic)?;
                }
                Marks::Bars { rows, series } => draw_bars(&area, &root, panel, rows, series)?,
            }
        }
        root.present()?;
    }
    Ok(svg)
}

fn draw_lines(
    area: &Area,
    panel: &Panel,
    y_label: &str,
    (lines, bands): (&[Line], &[Outline]),
    is_logarithmic: bool,
) -> Result<()> {
    let points = || lines.iter().flat_map(|(_, points)| points).chain(bands.iter().flatten());
    let (xs, ys) =
        (span(points().map(|point| point.0), 0.015), span(points().map(|point| point.1), 0.05));
    let mut chart = frame(area, panel, 76, xs.clone(), ys.clone())?;
    let counts_on_x = points().all(|point| point.0.fract() == 0.0);
    let x_text = |x: &f64| match (x - x.round()).abs() < 1e-9 {
        true if is_logarithmic => tick(&10_f64.powf(x.round())),
        false if is_logarithmic || counts_on_x => String::new(),
        _ => tick(x),
    };
    let mut mesh = chart.configure_mesh();
    mesh.x_labels(if is_logarithmic { (xs.end - xs.start) as usize + 3 } else { 7 })
        .y_labels(7)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(FONT);
    mesh.x_label_formatter(&x_text)
        .y_label_formatter(&tick)
        .x_desc(&panel.x_label)
        .y_desc(y_label)
        .draw()?;
    let shade = |(outline, color): (&Vec<_>, &RGBColor)| Polygon::new(&outline[..], color.mix(0.2));
    chart.draw_series(bands.iter().zip(&COLORS).map(shade))?;
    for ((name, points), &color) in lines.iter().zip(COLORS.iter().cycle()) {
        let line = LineSeries::new(points.iter().copied(), color.stroke_width(2).filled());
        let line = line.point_size(if points.len() == 1 { 4 } else { 0 });
        chart.draw_series(line)?.label(name).legend(swatch(color));
    }
    // The legend goes where it hides the least of the lines.
    let along_lines = || {
        let segments = lines.iter().flat_map(|(_, points)| points.array_windows());
        segments.flat_map(|&[(x, y), (to_x, to_y)]| {
            (1..10)
                .map(|tenths| f64::from(tenths) / 10.0)
                .map(move |part| (x + part * (to_x - x), y + part * (to_y - y)))
        })
    };
    let share = |at: f64, axis: &Range<f64>| (at - axis.start) / (axis.end - axis.start);
    let hidden = |(across, up): (f64, f64)| {
        let is_near = |(x, y): &(f64, f64)| {
            (share(*x, &xs) - across).abs() < 0.4 && (share(*y, &ys) - up).abs() < 0.2
        };
        points().copied().chain(along_lines()).filter(is_near).count()
    };
    let corners = [
        ((1.0, 0.1), SeriesLabelPosition::LowerRight),
        ((1.0, 0.9), SeriesLabelPosition::UpperRight),
        ((0.0, 0.9), SeriesLabelPosition::UpperLeft),
        ((1.0, 0.5), SeriesLabelPosition::MiddleRight),
        ((0.0, 0.5), SeriesLabelPosition::MiddleLeft),
    ];
    match corners.into_iter().min_by_key(|corner| hidden(corner.0)) {
        Some((_, corner)) if lines.len() > 1 => legend(&mut chart, corner),
        _ => Ok(()),
    }
}

/// With one series, each row has a colour of its own.
fn draw_bars(
    area: &Area,
    root: &Area,
    panel: &Panel,
    rows: &[String],
    series: &[(String, Vec<f64>)],
) -> Result<()> {
    let lengths = series.iter().flat_map(|(_, lengths)| lengths).copied();
    // Several series leave room for their legend.
    let margin = if series.len() > 1 { 0.45 } else { 0.05 };
    let xs = 0.0..span(lengths.chain([0.0]), margin).end;
    let names: Vec<String> = rows.iter().map(|name| shortened(name, 26)).collect();
    let width = names.iter().map(|name| 9 * name.chars().count() as u32).max().unwrap_or(0);
    let mut chart = frame(area, panel, width + 8, xs, -(rows.len().max(1) as f64)..0.0)?;
    let mut mesh = chart.configure_mesh();
    mesh.x_labels(6)
        .y_labels(0)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(FONT);
    mesh.disable_y_mesh().x_label_formatter(&tick).x_desc(&panel.x_label).draw()?;
    let thickness = 0.76 / series.len() as f64;
    for (index, (name, lengths)) in series.iter().enumerate() {
        let color = |row: usize| COLORS[if series.len() == 1 { row } else { index } % COLORS.len()];
        let bar = |(row, &length): (usize, &f64)| {
            let top = -(row as f64 + 0.12 + index as f64 * thickness);
            Rectangle::new([(0.0, top), (length, top - thickness)], color(row).filled())
        };
        chart
            .draw_series(lengths.iter().enumerate().map(bar))?
            .label(name)
            .legend(swatch(color(0)));
    }
    let style = TextStyle::from(FONT.into_font()).pos(Pos::new(HPos::Right, VPos::Center));
    for (row, name) in names.iter().enumerate() {
        let (x, y) = chart.backend_coord(&(0.0, -(row as f64 + 0.5)));
        root.draw_text(name, &style, (x - 8, y))?;
    }
    if series.len() > 1 { legend(&mut chart, SeriesLabelPosition::LowerRight) } else { Ok(()) }
}

fn frame<'a, 'b>(
    area: &'b Area<'a>,
    panel: &Panel,
    left: u32,
    xs: Range<f64>,
    ys: Range<f64>,
) -> Result<Chart<'a, 'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.caption(&panel.title, (FONT.0, 19)).margin(12).margin_right(28);
    builder.x_label_area_size(46).y_label_area_size(left).build_cartesian_2d(xs, ys)
}

fn legend<'a: 'b, 'b>(chart: &mut Chart<'a, 'b>, corner: SeriesLabelPosition) -> Result<()> {
    let mut labels = chart.configure_series_labels();
    labels
        .position(corner)
        .label_font(FONT)
        .legend_area_size(20)
        .background_style(WHITE.mix(0.85))
        .draw()
}

fn swatch(color: RGBColor) -> impl Fn((i32, i32)) -> Rectangle<(i32, i32)> {
    move |(x, y)| Rectangle::new([(x, y - 4), (x + 13, y + 4)], color.filled())
}

/// An axis that holds the values, with a margin as a share of its length. It never has length 0.
fn span(values: impl Iterator<Item = f64>, margin: f64) -> Range<f64> {
    let ends = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = ends.unwrap_or((0.0, 1.0));
    let size = low.abs().max(high.abs());
    let margin = match high - low {
        _ if size < 1e-100 => 1.0,
        length if length < 1e-5 * size => 0.01 * size,
        length => margin * length,
    };
    (if low >= 0.0 { (low - margin).max(0.0) } else { low - margin })..high + margin
}

fn tick(value: &f64) -> String {
    match value.abs() {
        size if size >= 1e9 => format!("{value:.2e}"),
        size if size >= 1e6 => format!("{}M", rounded(value / 1e6)),
        _ => rounded(*value + 0.0),
    }
}

//! Draws a network with plotters.

use im_files::significant;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::network::{Network, Role, ShownNode, Tie};
use super::style::{Area, COLORS, FONT, Result, shortened};
use crate::model::Levels;

/// All nodes are named in a network of up to so many, and otherwise at most so many marked ones.
const MOST_NAMED: usize = 40;

/// The room for the titles above the nodes and for the legend below them, and the margin at the sides.
const TOP: f64 = 82.0;
const BOTTOM: f64 = 76.0;
const SIDE: f64 = 40.0;

const TIE: RGBColor = RGBColor(190, 190, 190);
const OUTLINE: RGBColor = RGBColor(110, 110, 110);
const DARKEST: [f64; 3] = [8.0, 69.0, 148.0];

type Point = (i32, i32);

/// A network with its nodes shaded.
pub(super) struct NetworkPanel<'a> {
    pub(super) title: String,
    pub(super) network: &'a Network,
    pub(super) levels: Option<&'a Levels>,
    /// The level of the darkest shade.
    pub(super) highest: f64,
    /// Nodes that are marked in another panel only.
    pub(super) unmarked: &'a [im_core::NodeId],
}

impl Role {
    fn name(self) -> &'static str {
        match self {
            Self::Seed => "seed",
            Self::Source => "source",
            Self::Rival => "rival",
            Self::Blocked => "blocked",
        }
    }

    /// Each has a shape of its own, so that the picture can be read in grey.
    fn draw(self, area: &Area, (x, y): Point, radius: i32) -> Result<()> {
        let (color, corners, turn) = match self {
            Self::Seed | Self::Source => (COLORS[1], 4, 0.0),
            Self::Rival => (COLORS[2], 3, 0.0),
            Self::Blocked => (BLACK, 4, 0.5),
        };
        let corner = |at: i32| {
            let angle = (f64::from(at) + turn) / f64::from(corners) * std::f64::consts::TAU;
            let (across, up) = angle.sin_cos();
            let length = f64::from(radius);
            (x + (length * across).round() as i32, y - (length * up).round() as i32)
        };
        area.draw(&Polygon::new(Vec::from_iter((0..corners).map(corner)), color.filled()))
    }
}

impl NetworkPanel<'_> {
    pub(super) fn draw(&self, area: &Area) -> Result<()> {
        let nodes = &self.network.nodes;
        let (points, radius) = (self.points(area), if nodes.len() > MOST_NAMED { 6 } else { 9 });
        self.network.ties.iter().try_for_each(|tie| draw_tie(area, tie, &points, radius))?;
        let (marked, plain): (Vec<_>, Vec<_>) =
            nodes.iter().zip(points).partition(|(node, _)| self.role(node).is_some());
        for &(node, point) in &plain {
            let level = self.levels.map_or(0.0, |levels| levels.numbers[node.id as usize]);
            area.draw(&Circle::new(point, radius, shade(level / self.highest).filled()))?;
            area.draw(&Circle::new(point, radius, OUTLINE))?;
        }
        for &(node, point) in &marked {
            self.role(node).map_or(Ok(()), |role| role.draw(area, point, radius + 5))?;
        }
        let named = if nodes.len() > MOST_NAMED { marked } else { [marked, plain].concat() };
        draw_labels(area, &named, radius + 4)?;
        self.draw_titles(area)?;
        self.draw_legend(area)
    }

    fn role(&self, node: &ShownNode) -> Option<Role> {
        node.role.filter(|_| !self.unmarked.contains(&node.id))
    }

    /// The positions, stretched over the area. One axis may stretch a little more than the other.
    fn points(&self, area: &Area) -> Vec<Point> {
        const LARGEST_SCALE: f64 = 4.0;
        let (width, height) = area.dim_in_pixel();
        let room = [f64::from(width) - 2.0 * SIDE, f64::from(height) - TOP - BOTTOM];
        let positions = || self.network.nodes.iter().map(|node| node.position);
        let ends = [0, 1].map(|axis| {
            let all = || positions().map(|position| position[axis]);
            (all().fold(f64::INFINITY, f64::min), all().fold(f64::NEG_INFINITY, f64::max))
        });
        let fits = [0, 1].map(|axis| room[axis] / (ends[axis].1 - ends[axis].0).max(1.0));
        let most = (1.3 * fits[0].min(fits[1])).min(LARGEST_SCALE);
        let place = |position: [f64; 2], axis: usize| {
            let middle = (ends[axis].0 + ends[axis].1) / 2.0;
            let offset = (position[axis] - middle) * fits[axis].min(most);
            ([SIDE, TOP][axis] + room[axis] / 2.0 + offset).round() as i32
        };
        positions().map(|position| (place(position, 0), place(position, 1))).collect()
    }

    fn draw_titles(&self, area: &Area) -> Result<()> {
        let middle = area.dim_in_pixel().0 as i32 / 2;
        area.draw_text(&self.title, &text(19, HPos::Center), (middle, 26))?;
        let mut remarks = self.network.omissions.clone();
        if self.levels.is_some_and(|levels| levels.is_cut) {
            remarks.push("runs cut short".to_owned());
        }
        if !remarks.is_empty() {
            let remark = format!("Shown: {}", remarks.join("; "));
            area.draw_text(&remark, &text(13, HPos::Center).color(&OUTLINE), (middle, 48))?;
        }
        Ok(())
    }

    fn draw_legend(&self, area: &Area) -> Result<()> {
        const STEPS: i32 = 40;
        const STEP_WIDTH: i32 = 6;
        let (width, height) = area.dim_in_pixel();
        let (mut x, y) = (SIDE as i32, height as i32 - 22);
        for role in [Role::Seed, Role::Source, Role::Rival, Role::Blocked] {
            if self.network.nodes.iter().any(|node| self.role(node) == Some(role)) {
                role.draw(area, (x, y), 9)?;
                area.draw_text(role.name(), &text(FONT.1, HPos::Left), (x + 14, y))?;
                x += 86;
            }
        }
        let Some(levels) = self.levels else { return Ok(()) };
        let right = width as i32 - SIDE as i32 - 36;
        let left = right - STEPS * STEP_WIDTH;
        for step in 0..STEPS {
            let (x, share) = (left + step * STEP_WIDTH, f64::from(step) / f64::from(STEPS - 1));
            area.draw(&Rectangle::new(
                [(x, y - 6), (x + STEP_WIDTH + 1, y + 6)],
                shade(share).filled(),
            ))?;
        }
        area.draw(&Rectangle::new([(left, y - 6), (right + 1, y + 6)], OUTLINE))?;
        let highest = match levels.are_chances {
            true => format!("{}%", significant(100.0 * self.highest, 2)),
            false => significant(self.highest, 2),
        };
        area.draw_text("0", &text(FONT.1, HPos::Right), (left - 6, y))?;
        area.draw_text(&highest, &text(FONT.1, HPos::Left), (right + 7, y))?;
        area.draw_text(levels.meaning, &text(FONT.1, HPos::Center), ((left + right) / 2, y - 19))
    }
}

fn draw_tie(area: &Area, tie: &Tie, points: &[Point], radius: i32) -> Result<()> {
    let (from, to) = (points[tie.from], points[tie.to]);
    area.draw(&PathElement::new([from, to], TIE))?;
    let (across, down) = (f64::from(from.0 - to.0), f64::from(from.1 - to.1));
    let length = across.hypot(down);
    if !tie.is_one_way || length < f64::from(3 * radius) {
        return Ok(());
    }
    // A point so far back from the target's edge, and so far to the side.
    let point = |back: f64, aside: f64| {
        let (back, aside) = ((back + f64::from(radius + 1)) / length, aside / length);
        let offset = (back * across - aside * down, back * down + aside * across);
        (to.0 + offset.0.round() as i32, to.1 + offset.1.round() as i32)
    };
    area.draw(&Polygon::new([point(0.0, 0.0), point(8.0, 3.0), point(8.0, -3.0)], OUTLINE.filled()))
}

/// Each label goes on the first side of its node where it hides no mark and no other label, if there is one.
fn draw_labels(area: &Area, named: &[(&ShownNode, Point)], radius: i32) -> Result<()> {
    const HALF_HEIGHT: i32 = 7;
    let (style, width) = (text(13, HPos::Center), area.dim_in_pixel().0 as i32);
    // The middle of each rectangle, and half of its size.
    let mut taken = Vec::from_iter(named.iter().map(|&(_, point)| (point, (radius, radius))));
    for &(node, (x, y)) in named.iter().take(MOST_NAMED) {
        let label = shortened(&node.label, 18);
        let half = (2 + 7 * label.chars().count() as i32 / 2, HALF_HEIGHT);
        let is_free = |&(x, y): &Point| {
            let is_apart = |&(other, size): &(Point, Point)| {
                (x - other.0).abs() >= half.0 + size.0 || (y - other.1).abs() >= half.1 + size.1
            };
            taken.iter().all(is_apart)
        };
        let (across, up) = (radius + half.0, radius + half.1);
        let sides = [(x, y - up), (x, y + up), (x + across, y), (x - across, y)];
        let sides = sides.map(|(x, y)| (x.clamp(half.0, width - half.0), y));
        let Some((x, y)) = sides.into_iter().find(is_free) else { continue };
        let corners = [(x - half.0, y - half.1), (x + half.0, y + half.1)];
        area.draw(&Rectangle::new(corners, WHITE.mix(0.75).filled()))?;
        area.draw_text(&label, &style, (x, y))?;
        taken.push(((x, y), half));
    }
    Ok(())
}

/// From white at 0 to dark blue at 1, and steepest at first, since most nodes have small chances.
fn shade(share: f64) -> RGBColor {
    let share = share.min(1.0).powf(0.7);
    let [red, green, blue] = DARKEST.map(|end| (255.0 + share * (end - 255.0)) as u8);
    RGBColor(red, green, blue)
}

fn text(size: i32, side: HPos) -> TextStyle<'static> {
    TextStyle::from((FONT.0, size).into_font()).pos(Pos::new(side, VPos::Center))
}

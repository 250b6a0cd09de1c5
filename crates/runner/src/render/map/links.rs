//! The links on a map. New ones are the boldest, and each kind has dashes of its own.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::frame::{Drawing, Map, MapMarks};
use super::kinds::{DASHES, Kinds};
use super::layout::Point;
use super::pen::{Mark, Pen, Shape, line, short};
use crate::explain::{cost, probability};
use crate::instance::ascending;

const SOLID: Shape = Shape::Line(&[]);
const NEW: Pen = Pen::new(SOLID, "#0072b2", 4.5);
const BUILT: Pen = Pen::new(SOLID, "#808080", 1.8);
const STANDING: Pen = Pen::new(SOLID, "#555555", 2.0);
const DUCT: Pen = Pen::new(Shape::Band, "#e3ecc4", 13.0);
const CRITICAL: Pen = Pen::new(Shape::Diamond, "#b0179b", 9.0).with_rim("white", 1.0);

/// These keep a page small. Of more links the shortest are drawn, and of more vertices an even share.
pub const MOST_LINKS: usize = 60_000;
const MOST_VERTICES: usize = 50_000;
const MOST_IN_DUCTS: usize = 10_000;

/// Each further parallel link bows out by this share of its length.
const BOW: f64 = 0.15;

struct DrawnLink {
    link: usize,
    path: String,
    middle: Point,
}

impl Map<'_> {
    /// Returns the marks of the critical links, which go above the nodes.
    pub(super) fn draw_links(
        &self,
        links: &[usize],
        marks: &MapMarks,
        drawing: &mut Drawing,
    ) -> String {
        let (all, drawn) =
            (self.instance.network.links(), self.paths(&self.most_telling(links, marks)));
        let in_ducts = self.instance.links_in_ducts();
        let bands = drawn.iter().filter(|it| in_ducts.contains(&it.link)).take(MOST_IN_DUCTS);
        let bands = bands.map(|it| (it.path.clone(), None)).collect_vec();
        drawing.svg += &DUCT.draw("duct", &bands, self.boldness);

        let kinds = Kinds::new(self.instance, marks.kind_column);
        let of_others = if self.is_standing { (STANDING, "link") } else { (NEW, "new link") };
        let mut key = Vec::new();
        // New links come last, so that nothing hides them.
        for (is_built, class, (pen, name)) in
            [(true, "built", (BUILT, "built link")), (false, "new", of_others)]
        {
            let by_kind = drawn
                .iter()
                .filter(|it| all[it.link].built == is_built)
                .into_group_map_by(|it| kinds.class_of(it.link));
            for (&kind, drawn) in by_kind.iter().sorted_by_key(|it| it.0) {
                let of_kind = drawn.iter().map(|it| self.mark(it, marks)).collect_vec();
                drawing.svg += &Pen { shape: Shape::Line(DASHES[kind]), ..pen }.draw(
                    class,
                    &of_kind,
                    self.boldness,
                );
            }
            if !by_kind.is_empty() {
                key.insert(0, (pen, name.into()));
            }
        }
        for class in drawn.iter().map(|it| kinds.class_of(it.link)).sorted().dedup() {
            key.extend(
                kinds
                    .name(class)
                    .map(|name| (Pen { shape: Shape::Line(DASHES[class]), ..STANDING }, name)),
            );
        }
        drawing.key.splice(..0, key);
        drawing.key.extend(bands.first().map(|_| (DUCT, "shares a risk".into())));

        let critical: HashSet<_> = marks.critical.iter().collect();
        let critical = drawn.iter().filter(|it| critical.contains(&it.link));
        let critical =
            critical.map(|it| (CRITICAL.mark_at(it.middle), self.mark(it, marks).1)).collect_vec();
        drawing.key.extend(critical.first().map(|_| (CRITICAL, "critical link".into())));
        CRITICAL.draw("critical", &critical, 1.0)
    }

    fn most_telling(&self, links: &[usize], marks: &MapMarks) -> Vec<usize> {
        if links.len() <= MOST_LINKS {
            return links.to_vec();
        }
        let critical: HashSet<_> = marks.critical.iter().collect();
        let rank = |link: &usize| {
            let own = self.instance.network.links()[*link];
            let [from, to] = own.ends.map(|end| self.points[end]);
            (!critical.contains(link), own.built, distance(from, to).to_bits())
        };
        links.iter().copied().k_smallest_by_key(MOST_LINKS, rank).collect()
    }

    fn paths(&self, links: &[usize]) -> Vec<DrawnLink> {
        let lines = links.iter().map(|&link| self.lines_of(link)).collect_vec();
        let bends = |part: &Vec<Point>| part.len() - 2;
        let stride =
            lines.iter().flatten().map(bends).sum::<usize>().div_ceil(MOST_VERTICES).max(1);
        let mut bows = HashMap::new();
        let draw = |(&link, parts): (&usize, &Vec<Vec<Point>>)| {
            if let (None, [part]) = (self.instance.route(link), &parts[..]) {
                let ends = ascending(self.instance.network.links()[link].ends);
                let bow = *bows.entry(ends).and_modify(|bow| *bow += BOW).or_insert(0.0);
                if bow > 0.0 && part.len() == 2 {
                    return bowed(link, ends.map(|end| self.points[end]), bow);
                }
            }
            let thinned = |part: &Vec<Point>| {
                let (last, others) = (part[part.len() - 1], &part[..part.len() - 1]);
                line(&others.iter().copied().step_by(stride).chain([last]).collect_vec())
            };
            let half = (parts[0].len() - 1) / 2;
            let middle = [0, 1].map(|axis| (parts[0][half][axis] + parts[0][half + 1][axis]) / 2.0);
            DrawnLink { link, path: parts.iter().map(thinned).collect(), middle }
        };
        links.iter().zip(&lines).map(draw).collect()
    }

    /// The link's route or its straight line, in pixels.
    fn lines_of(&self, link: usize) -> Vec<Vec<Point>> {
        let ends = self.instance.network.links()[link].ends;
        let parts =
            match (self.instance.route(link), ends.map(|end| self.instance.nodes[end].position)) {
                (Some(route), [Some(_), Some(_)]) => self.projection.lines(route),
                (None, [Some(from), Some(to)]) => self.projection.lines(&[from, to]),
                _ => return vec![ends.map(|end| self.points[end]).into()],
            };
        parts.into_iter().map(|part| part.into_iter().map(|it| self.pixel(it)).collect()).collect()
    }

    fn mark(&self, DrawnLink { link, path, .. }: &DrawnLink, marks: &MapMarks) -> Mark {
        let (instance, own) = (self.instance, self.instance.network.links()[*link]);
        let tooltip = || {
            let [source, target] = own.ends.map(|end| instance.nodes[end].title());
            let names = [instance.link_id(*link), instance.link_kind(*link, marks.kind_column)]
                .map(|it| it.map(str::to_owned));
            let cost = (!instance.lacking.costs).then(|| format!("cost {}", cost(own.cost)));
            let reliability = format!("reliability {}", probability(own.reliability));
            let facts = names.into_iter().chain([cost, Some(reliability)]).flatten();
            format!("{source} to {target}: {}", facts.format(", "))
        };
        (path.clone(), self.tooltip(tooltip))
    }
}

fn bowed(link: usize, [[x1, y1], [x2, y2]]: [Point; 2], bow: f64) -> DrawnLink {
    let aside =
        |share: f64| [(x1 + x2) / 2.0 + share * (y1 - y2), (y1 + y2) / 2.0 + share * (x2 - x1)];
    let [[x1, y1], [x, y], [x2, y2]] = [[x1, y1], aside(bow), [x2, y2]].map(|it| it.map(short));
    DrawnLink { link, path: format!("M{x1} {y1}Q{x} {y} {x2} {y2}"), middle: aside(bow / 2.0) }
}

fn distance(from: Point, to: Point) -> f64 {
    (from[0] - to[0]).hypot(from[1] - to[1])
}

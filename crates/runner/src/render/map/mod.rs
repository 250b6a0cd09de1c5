//! A design as a map, in SVG.

mod downtime;
mod labels;
mod layout;

use std::collections::HashMap;

use itertools::Itertools;
use netrel_algorithms::Link;

use crate::explain::time_a_year;
use crate::instance::{Instance, Node};
use crate::text::for_markup;
use downtime::Classes;
use labels::{Label, width_of};
use layout::{Point, extent};

/// The longer side grows with the square root of the nodes, between these sizes.
const SIDE_PER_ROOT: f64 = 70.0;
const SIDES: [f64; 2] = [760.0, 4000.0];
const MARGIN: f64 = 70.0;

/// A line of the caption or of the key takes this much height.
const LINE: f64 = 24.0;
const KEY_FONT: f64 = 14.0;

/// Names get the smaller size past this many nodes.
const FEW_NODES: usize = 60;
const FONT_SIZE: f64 = 14.0;
const SMALL_FONT_SIZE: f64 = 11.0;

/// Each further parallel link bows out by this share of its length.
const BOW: f64 = 0.15;

/// Keeps a name legible where links cross it.
const HALO: &str =
    r#"stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke""#;

/// How something is drawn. They differ in width or shape as well as in colour.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    New,
    Built,
    Critical,
    Source,
    Terminal,
    Junction,
    Unused,
}

impl Look {
    fn style(self) -> &'static str {
        match self {
            Self::New => r##"fill="none" stroke="#0072b2" stroke-width="2""##,
            Self::Built => r##"fill="none" stroke="#8c8c8c" stroke-width="4""##,
            Self::Critical => {
                r##"fill="none" stroke="#f5b461" stroke-width="11" stroke-linecap="round""##
            }
            Self::Source => r##"r="10" fill="none" stroke="#009e73" stroke-width="3""##,
            Self::Terminal => r##"r="4.5" fill="#222222""##,
            Self::Junction => r##"r="4" fill="white" stroke="#222222" stroke-width="1.5""##,
            Self::Unused => r##"r="2.5" fill="#bbbbbb""##,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::New => "new link",
            Self::Built => "built link",
            Self::Critical => "critical link",
            Self::Source => "source",
            Self::Terminal => "terminal",
            Self::Junction => "junction",
            Self::Unused => "not used",
        }
    }
}

/// What a map shows of one answer.
#[derive(Default)]
pub struct MapMarks {
    pub critical: Vec<usize>,
    /// With a service, the unavailability of each node that is a site.
    pub sites: Option<Vec<Option<f64>>>,
}

/// The nodes and their names in their places, which stay the same for every design on it.
pub struct Map<'a> {
    instance: &'a Instance,
    points: Vec<Point>,
    labels: Vec<Label>,
    size: Point,
    font_size: f64,
    /// Whether the links are a network as it stands, so that none is new.
    is_standing: bool,
}

impl<'a> Map<'a> {
    /// A map for designs that take from these links.
    pub fn new(instance: &'a Instance, links: &[usize]) -> Self {
        let (nodes, places) = (&instance.nodes, layout::place(instance, links));
        let (low, [wide, high]) = extent(&places);
        let side = (SIDE_PER_ROOT * (nodes.len() as f64).sqrt()).clamp(SIDES[0], SIDES[1]);
        let scale = side / wide.max(high).max(f64::MIN_POSITIVE * side);
        let size =
            [(wide * scale).max(SIDES[0]), high * scale].map(|it| (it + 2.0 * MARGIN).ceil());
        let left = (size[0] - wide * scale) / 2.0;
        let at =
            |[x, y]: Point| [left + (x - low[0]) * scale, size[1] - MARGIN - (y - low[1]) * scale];
        let points = places.into_iter().map(at).collect_vec();

        let mut neighbours = vec![Vec::new(); nodes.len()];
        for [source, target] in links.iter().map(|&link| instance.network.links()[link].ends) {
            neighbours[source].push(target);
            neighbours[target].push(source);
        }
        let looks = looks_of_nodes(instance, links);
        let by_importance = (0..nodes.len()).sorted_by_key(|&node| looks[node]);
        let names =
            by_importance.map(|it| (it, &**nodes[it].label.as_ref().unwrap_or(&nodes[it].name)));
        let font_size = if nodes.len() > FEW_NODES { SMALL_FONT_SIZE } else { FONT_SIZE };
        let labels = labels::place(names, &points, &neighbours, [[0.0; 2], size], font_size);
        Self { instance, points, labels, size, font_size, is_standing: false }
    }

    /// A map of the whole network as it stands.
    pub fn of_whole(instance: &'a Instance) -> Self {
        let is_standing = instance.network.links().iter().all(|link| !link.built);
        Self { is_standing, ..Self::new(instance, &instance.all_links()) }
    }

    /// How many names found no room.
    pub fn unnamed(&self) -> usize {
        self.points.len() - self.labels.len()
    }

    pub fn is_large(&self) -> bool {
        self.size[0].max(self.size[1]) > 1.5 * SIDES[0]
    }

    /// The map with these links.
    pub fn svg(&self, links: &[usize], marks: &MapMarks, caption: Option<&str>) -> String {
        let (critical, of_nodes) = (&marks.critical, looks_of_nodes(self.instance, links));
        let classes = marks.sites.as_deref().map(Classes::of);
        let key_line = if caption.is_some() { 2.0 * LINE } else { LINE };
        let top = key_line + if classes.is_some() { LINE } else { 0.0 };
        let [width, height] = [self.size[0], self.size[1] + top];
        let of_links = links.iter().map(|&link| self.look_of_link(link));
        let shown = of_links.chain(critical.first().map(|_| Look::Critical)).chain(
            of_nodes.iter().copied().filter(|&it| it != Look::Terminal || classes.is_none()),
        );
        let entry = |look: Look| {
            let name = if self.is_standing && look == Look::New { "link" } else { look.name() };
            (look < Look::Source, look.style(), name.to_owned())
        };
        let of_classes =
            classes.iter().flat_map(Classes::key).map(|(style, name)| (false, style, name));
        let caption = caption.map(|it| {
            format!(r#"<text x="16" y="{LINE}" font-size="15">{}</text>"#, for_markup(it))
        });
        let parts = [
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-family="Helvetica, Arial, sans-serif">"#
            ),
            r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
            caption.unwrap_or_default(),
            key(shown.sorted().dedup().map(entry), key_line - 4.0),
            key(of_classes, top - 4.0),
            format!(r#"<g transform="translate(0 {top})">"#),
            self.links(links, critical),
            self.leaders(),
            self.nodes(&of_nodes, marks.sites.as_deref().zip(classes.as_ref())),
            self.names(&of_nodes),
            "</g>\n</svg>\n".into(),
        ];
        parts.iter().filter(|part| !part.is_empty()).join("\n")
    }

    fn look_of_link(&self, link: usize) -> Look {
        if self.instance.network.links()[link].built { Look::Built } else { Look::New }
    }

    fn links(&self, links: &[usize], critical: &[usize]) -> String {
        let (mut bows, mut marks) = (HashMap::new(), Vec::new());
        let draw = |(index, (link, [source, target])): (&usize, (&Link, [&Node; 2]))| {
            let ends = [link.ends[0].min(link.ends[1]), link.ends[0].max(link.ends[1])];
            let [[x1, y1], [x2, y2]] = ends.map(|end| self.points[end]);
            let bow = *bows.entry(ends).and_modify(|bow| *bow += BOW).or_insert(0.0);
            let [x, y] = [(x1 + x2) / 2.0 + bow * (y1 - y2), (y1 + y2) / 2.0 + bow * (x2 - x1)];
            let curve = format!("M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {x2:.1} {y2:.1}");
            if critical.contains(index) {
                marks.push(format!(
                    r#"<path class="critical" d="{curve}" {}/>"#,
                    Look::Critical.style()
                ));
            }
            let cost =
                if self.is_standing { String::new() } else { format!("cost {}, ", link.cost) };
            let title = format!(
                "{} to {}: {cost}reliability {}",
                source.title(),
                target.title(),
                link.reliability
            );
            let style = self.look_of_link(*index).style();
            format!(r#"<path d="{curve}" {style}><title>{}</title></path>"#, for_markup(&title))
        };
        let drawn = links.iter().zip(self.instance.links_with_ends(links)).map(draw).collect_vec();
        marks.into_iter().chain(drawn).join("\n")
    }

    fn leaders(&self) -> String {
        let line = |label: &Label| {
            let ([x1, y1], [x2, y2]) = (self.points[label.node], label.leader?);
            let style = r##"stroke="#777777" stroke-dasharray="2 2""##;
            Some(format!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" {style}/>"#))
        };
        self.labels.iter().filter_map(line).join("\n")
    }

    /// A source has a ring around it, and a site the colour of its downtime.
    fn nodes(&self, looks: &[Look], sites: Option<(&[Option<f64>], &Classes)>) -> String {
        let circles = |(node, [x, y]): (usize, &Point)| {
            let site = sites.and_then(|(of_nodes, classes)| Some((of_nodes[node]?, classes)));
            let downtime = site.map(|(down, _)| format!(": downtime {}", time_a_year(down)));
            let title =
                for_markup(&(self.instance.nodes[node].title() + &downtime.unwrap_or_default()));
            let (ring, own) = match looks[node] {
                Look::Source => (Some(Look::Source.style()), Look::Terminal),
                other => (None, other),
            };
            let own = site.map_or(own.style(), |(down, classes)| classes.style(down));
            let circle = |style| {
                format!(
                    r#"<circle cx="{x:.1}" cy="{y:.1}" {style}><title>{title}</title></circle>"#
                )
            };
            ring.into_iter().chain([own]).map(circle).join("\n")
        };
        self.points.iter().enumerate().map(circles).join("\n")
    }

    fn names(&self, looks: &[Look]) -> String {
        let name = |Label { node, text, low, .. }: &Label| {
            let (x, y, length) =
                (low[0] + 1.0, low[1] + 0.95 * self.font_size, width_of(text) * self.font_size);
            let colour = if looks[*node] == Look::Unused { r##" fill="#808080""## } else { "" };
            let fit = format!(r#"textLength="{length:.1}" lengthAdjust="spacingAndGlyphs""#);
            format!(r#"<text x="{x:.1}" y="{y:.1}" {fit}{colour}>{}</text>"#, for_markup(text))
        };
        let names = self.labels.iter().map(name).join("\n");
        format!("<g class=\"names\" font-size=\"{}\" {HALO}>\n{names}\n</g>", self.font_size)
    }
}

/// One line of the key. Each entry tells whether it is for a link, and has its style and its name.
fn key(entries: impl Iterator<Item = (bool, &'static str, String)>, y: f64) -> String {
    let mut x = 16.0;
    let entry = |(is_link, style, name): (bool, &str, String)| {
        let [left, right, text] = [x, x + 24.0, x + 38.0];
        x = text + width_of(&name) * KEY_FONT + 22.0;
        let sample = if is_link {
            format!(r#"<line x1="{left:.0}" y1="{y}" x2="{right:.0}" y2="{y}" {style}/>"#)
        } else {
            format!(r#"<circle cx="{right:.0}" cy="{y}" {style}/>"#)
        };
        format!(
            r#"{sample}<text x="{text:.0}" y="{}" font-size="{KEY_FONT}">{name}</text>"#,
            y + 5.0
        )
    };
    entries.map(entry).join("\n")
}

fn looks_of_nodes(instance: &Instance, links: &[usize]) -> Vec<Look> {
    let mut looks = vec![Look::Unused; instance.nodes.len()];
    let ends = links.iter().flat_map(|&link| instance.network.links()[link].ends);
    ends.for_each(|end| looks[end] = Look::Junction);
    instance.network.terminals().into_iter().for_each(|terminal| looks[terminal] = Look::Terminal);
    instance
        .service()
        .into_iter()
        .flat_map(|it| &it.sources)
        .for_each(|&source| looks[source] = Look::Source);
    looks
}

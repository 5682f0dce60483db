//! The part of a type hierarchy around one type, in SVG. General types are on the left, as in the LKB.

use indexmap::IndexMap;

use super::figure::text_width;
use super::markup::Escaped;
use crate::render::style::grouped;
use crate::types::{TypeId, Types};

/// The most types that are drawn on each side. Parents are always drawn, and children up to this.
const MAX_TYPES: usize = 28;
/// The most generations that are drawn on each side.
const MAX_GENERATIONS: usize = 3;

// In pixels. The size of the font is also in the style sheet.
const FONT_SIZE: f32 = 14.0;
const BOX_HEIGHT: f32 = 24.0;
const ROW_HEIGHT: f32 = 31.0;
const PADDING: f32 = 8.0;
const COLUMN_GAP: f32 = 44.0;
const MARGIN: f32 = 12.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Above,
    Below,
}

/// The nearest types on one side that the grammar defines, by name. The greatest lower bounds that
/// the compiler has added are passed through.
pub fn neighbours(types: &Types, ty: TypeId, side: Side) -> Vec<TypeId> {
    let next = |ty| if side == Side::Above { types.parents(ty) } else { types.children(ty) };
    let mut reached = indexmap::IndexSet::<TypeId>::from_iter(next(ty).iter().copied());
    let mut position = 0;
    while let Some(&other) = reached.get_index(position) {
        if types.is_added(other) {
            reached.extend(next(other));
        }
        position += 1;
    }
    let defined = Vec::from_iter(reached.into_iter().filter(|&it| !types.is_added(it)));
    let is_behind = |far: TypeId, near: TypeId| match side {
        Side::Above => types.subsumes(far, near),
        Side::Below => types.subsumes(near, far),
    };
    let is_nearest = |&it: &TypeId| !defined.iter().any(|&near| near != it && is_behind(it, near));
    let mut nearest = Vec::from_iter(defined.iter().copied().filter(is_nearest));
    nearest.sort_by_key(|&it| types.name(it));
    nearest
}

/// The types that are drawn on one side.
struct Wing {
    /// Each with its column, counted outwards from the type in the middle.
    columns: IndexMap<TypeId, usize>,
    /// From the inner type to the outer.
    links: Vec<(TypeId, TypeId)>,
}

impl Wing {
    /// Takes whole generations for as long as they fit.
    fn new(types: &Types, middle: TypeId, side: Side) -> Self {
        let mut columns = IndexMap::from([(middle, 0)]);
        let mut first = neighbours(types, middle, side);
        first.truncate(if side == Side::Below { MAX_TYPES } else { usize::MAX });
        columns.extend(first.into_iter().map(|it| (it, 1)));
        for generation in 2..=MAX_GENERATIONS {
            let last = columns.iter().filter(|(_, column)| **column == generation - 1);
            let next = last.flat_map(|(&it, _)| neighbours(types, it, side));
            let next: IndexMap<_, _> =
                next.filter(|it| !columns.contains_key(it)).map(|it| (it, generation)).collect();
            if columns.len() + next.len() > MAX_TYPES {
                break;
            }
            columns.extend(next);
        }
        let links = columns.keys().flat_map(|&inner| {
            let outer = neighbours(types, inner, side).into_iter();
            outer.filter(|it| columns.contains_key(it)).map(move |outer| (inner, outer))
        });
        let links = Vec::from_iter(links);
        // A type that is reached by a short way and a long one stands at the end of the long one.
        while let Some(&(inner, outer)) = links.iter().find(|(a, b)| columns[b] <= columns[a]) {
            columns[&outer] = columns[&inner] + 1;
        }
        Self { columns, links }
    }

    /// Places each column beside the last, with each type near those that it is linked to.
    fn place(&self, types: &Types, side: Side, boxes: &mut IndexMap<TypeId, TypeBox>) {
        let mut edge = boxes[0].width / 2.0;
        for column in 1..=self.columns.values().copied().max().unwrap_or(0) {
            let members = self.columns.iter().filter(|(_, it)| **it == column);
            let mut rows = Vec::from_iter(members.map(|(&ty, _)| {
                let inner = self.links.iter().filter(|link| link.1 == ty);
                let heights = Vec::from_iter(inner.map(|link| boxes[&link.0].y));
                (ty, heights.iter().sum::<f32>() / heights.len() as f32)
            }));
            rows.sort_by(|a, b| a.1.total_cmp(&b.1));
            let heights = spread(rows.iter().map(|row| row.1));
            let mut widest = 0.0_f32;
            for (&(ty, _), y) in rows.iter().zip(heights) {
                let is_drawn = |it: &&TypeId| self.columns.contains_key(*it);
                let beyond = neighbours(types, ty, side);
                let hidden = beyond.len() - beyond.iter().filter(is_drawn).count();
                let mut placed = TypeBox::new(types, ty, hidden);
                let x = edge + COLUMN_GAP + placed.width / 2.0;
                (placed.x, placed.y) = (if side == Side::Above { -x } else { x }, y);
                widest = widest.max(placed.width);
                boxes.insert(ty, placed);
            }
            edge += COLUMN_GAP + widest;
        }
    }
}

/// Moves sorted heights a row apart, keeping each group that has to touch around its own middle.
fn spread(wanted: impl Iterator<Item = f32>) -> Vec<f32> {
    // Each group has the sum of its wanted heights, and its size.
    let mut groups = Vec::<(f32, f32)>::new();
    for height in wanted {
        let (mut sum, mut size) = (height, 1.0);
        while let Some(&(last_sum, last_size)) = groups.last()
            && sum / size - last_sum / last_size < (size + last_size) / 2.0 * ROW_HEIGHT
        {
            groups.pop();
            (sum, size) = (sum + last_sum, size + last_size);
        }
        groups.push((sum, size));
    }
    let rows = |(sum, size): (f32, f32)| {
        (0..size as usize)
            .map(move |row| sum / size + (row as f32 - (size - 1.0) / 2.0) * ROW_HEIGHT)
    };
    groups.into_iter().flat_map(rows).collect()
}

/// A type's name, placed by its middle.
struct TypeBox {
    /// Says how many of its further parents or children are not drawn.
    more: String,
    x: f32,
    y: f32,
    width: f32,
}

impl TypeBox {
    fn new(types: &Types, ty: TypeId, hidden: usize) -> Self {
        let more = if hidden == 0 { String::new() } else { format!(" +{}", grouped(hidden)) };
        let width = text_width(&format!("{}{more}", types.name(ty)), FONT_SIZE) + 2.0 * PADDING;
        Self { more, x: 0.0, y: 0.0, width }
    }
}

/// Each type is a `g` element whose `data-type` is its name.
pub fn hierarchy_html(types: &Types, middle: TypeId) -> String {
    let hidden = neighbours(types, middle, Side::Below).len().saturating_sub(MAX_TYPES);
    let mut boxes = IndexMap::from([(middle, TypeBox::new(types, middle, hidden))]);
    let mut elements = String::new();
    for side in [Side::Above, Side::Below] {
        let wing = Wing::new(types, middle, side);
        wing.place(types, side, &mut boxes);
        for &(inner, outer) in &wing.links {
            let (left, right) = if side == Side::Above { (outer, inner) } else { (inner, outer) };
            elements += &link(&boxes[&left], &boxes[&right]);
        }
    }
    for (&ty, TypeBox { more, x, y, width }) in &boxes {
        let (name, class) =
            (Escaped(types.name(ty)), if ty == middle { " class=\"chosen\"" } else { "" });
        elements += &format!(
            "<g{class} data-type=\"{name}\" role=\"link\" tabindex=\"0\">\
             <rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{BOX_HEIGHT}\" rx=\"12\"/>\
             <text x=\"{x:.1}\" y=\"{:.1}\">{name}<tspan>{more}</tspan></text></g>\n",
            x - width / 2.0,
            y - BOX_HEIGHT / 2.0,
            y + 4.5,
        );
    }
    let reach =
        |distance: fn(&TypeBox) -> f32| boxes.values().map(distance).fold(0.0, f32::max) + MARGIN;
    let (left, top) = (reach(|it| it.width / 2.0 - it.x), reach(|it| BOX_HEIGHT / 2.0 - it.y));
    let width = left + reach(|it| it.width / 2.0 + it.x);
    let height = top + reach(|it| BOX_HEIGHT / 2.0 + it.y);
    format!(
        "<figure><svg class=\"hierarchy\" viewBox=\"-{left:.0} -{top:.0} {width:.0} {height:.0}\" \
         style=\"width:{width:.0}px;min-width:{:.0}px\">\n{elements}</svg></figure>\n",
        width * 0.7
    )
}

fn link(left: &TypeBox, right: &TypeBox) -> String {
    let (from, to) = (left.x + left.width / 2.0, right.x - right.width / 2.0);
    let (middle, start, end) = (from.midpoint(to), left.y, right.y);
    format!(
        "<path d=\"M{from:.1} {start:.1}C{middle:.1} {start:.1} {middle:.1} {end:.1} {to:.1} {end:.1}\"/>"
    )
}

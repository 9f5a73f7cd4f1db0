//! A location table (ISO 14819-3), and the stretch of road that a message means in it.
//!
//! Points are chained along their road, and so are segments. A message names where its cause is,
//! and counts its extent from there along the chain, against the flow of the traffic affected.

use std::collections::HashMap;

use super::table_id::TableId;
use crate::rds::tables::country;

/// A point lies on a segment, which may lie on a longer one, which lies on a road.
const MAX_NESTING: usize = 4;

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Coordinates {
    pub(crate) lat: f64,
    pub(crate) lon: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Point {
        name: Option<String>,
        coordinates: Option<Coordinates>,
    },
    /// A road or a segment, with the names of its two ends.
    Line {
        negative_end: Option<String>,
        positive_end: Option<String>,
    },
    Area {
        name: Option<String>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub(crate) shape: Shape,
    pub(crate) road_number: Option<String>,
    pub(crate) road_name: Option<String>,
    /// The road or the segment that it lies on.
    pub(crate) parent: Option<u16>,
    pub(crate) negative_offset: Option<u16>,
    pub(crate) positive_offset: Option<u16>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LocationTable {
    pub(crate) number: u8,
    /// Without it, the table serves any country.
    pub(crate) country_code: Option<u8>,
    pub(crate) ecc: Option<u8>,
    pub(crate) locations: HashMap<u16, Location>,
}

/// What a table knows of a message's location and extent.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Place<'a> {
    /// Of each point, from the message's own location on.
    pub(crate) coordinates: Vec<Coordinates>,
    /// The two are the same for one point.
    pub(crate) from: Option<&'a str>,
    pub(crate) to: Option<&'a str>,
    pub(crate) road_number: Option<&'a str>,
    pub(crate) road_name: Option<&'a str>,
    pub(crate) area: Option<&'a str>,
}

impl Location {
    /// The name of its positive or its negative end.
    fn end(&self, is_negative: bool) -> Option<&str> {
        match &self.shape {
            Shape::Point { name, .. } => name.as_deref(),
            Shape::Line { negative_end, .. } if is_negative => negative_end.as_deref(),
            Shape::Line { positive_end, .. } => positive_end.as_deref(),
            Shape::Area { .. } => None,
        }
    }
}

impl LocationTable {
    /// Whether it is the table that `id` names, as far as the two say.
    pub(super) fn is(&self, id: TableId) -> bool {
        let eccs_differ = self.ecc.zip(id.ecc).is_some_and(|(ours, theirs)| ours != theirs);
        self.number == id.number
            && !eccs_differ
            && self.country_code.is_none_or(|code| code == id.country_code)
    }

    /// Whether it has that number in the same country, under another of the country's codes:
    /// Germany has 1 and D.
    pub(super) fn is_of_the_country(&self, id: TableId) -> bool {
        let (Some(ecc), Some(code)) = (self.ecc, self.country_code) else { return false };
        let ours = country(ecc, code);
        self.number == id.number
            && id.ecc == Some(ecc)
            && ours != "--"
            && ours == country(ecc, id.country_code)
    }

    /// An extent that runs past the end of the road stops there.
    pub(super) fn place(&self, code: u16, extent: u8, is_negative: bool) -> Option<Place<'_>> {
        let first = self.locations.get(&code)?;
        let steps = usize::from(extent);
        let chain = self.follow(first, steps, |it| {
            if is_negative { it.negative_offset } else { it.positive_offset }
        });
        let mut place = Place {
            from: first.end(!is_negative),
            to: chain.last()?.end(is_negative),
            ..Place::default()
        };
        for location in chain {
            match &location.shape {
                Shape::Point { coordinates, .. } => place.coordinates.extend(*coordinates),
                Shape::Area { name } => place.area = name.as_deref(),
                Shape::Line { .. } => {}
            }
        }
        // The road itself comes last, and has the last word.
        for location in self.follow(first, MAX_NESTING, |it| it.parent) {
            place.road_number = location.road_number.as_deref().or(place.road_number);
            place.road_name = location.road_name.as_deref().or(place.road_name);
        }
        Some(place)
    }

    /// `first`, and what up to `steps` links lead to.
    fn follow<'a>(
        &'a self,
        first: &'a Location,
        steps: usize,
        link: impl Fn(&Location) -> Option<u16>,
    ) -> Vec<&'a Location> {
        let next = |location: &&'a Location| self.locations.get(&link(location)?);
        std::iter::successors(Some(first), next).take(steps + 1).collect()
    }
}

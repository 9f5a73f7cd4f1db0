//! The lists and tables that turn the numbers of a message into words.

use super::event_list::EventList;
use super::locations::{LocationTable, Place};
use super::table_id::TableId;
use crate::rds::group::tmc::TmcMessage;

#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    pub(crate) events: EventList,
    pub(crate) tables: Vec<LocationTable>,
}

impl Dictionary {
    pub(crate) fn describe(&self, message: &TmcMessage) -> Option<String> {
        self.events.describe(message)
    }

    /// `service` is the table that the service uses. An encrypted location has no place.
    pub(crate) fn place(&self, message: &TmcMessage, service: TableId) -> Option<Place<'_>> {
        if service.number == 0 {
            return None;
        }
        let table = self.table(message.foreign_table.map_or(service, TableId::foreign))?;
        table.place(message.location, message.extent, message.is_negative)
    }

    /// Whether there are tables, and this is none of them.
    pub(crate) fn lacks(&self, id: TableId) -> bool {
        id.number != 0 && !self.tables.is_empty() && self.table(id).is_none()
    }

    /// `None` too if tables of two countries fit, as they may until the station has sent its ECC.
    fn table(&self, id: TableId) -> Option<&LocationTable> {
        let mut fitting: Vec<_> = self.tables.iter().filter(|table| table.is(id)).collect();
        if fitting.is_empty() {
            fitting.extend(self.tables.iter().filter(|table| table.is_of_the_country(id)));
        }
        if fitting.iter().any(|table| table.country_code.is_some()) {
            fitting.retain(|table| table.country_code.is_some());
        }
        if let [table] = fitting[..] { Some(table) } else { None }
    }
}

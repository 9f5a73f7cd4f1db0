//! Gathers the groups of a TMC service into events.

use super::event::TmcEvent;
use super::text::TextBuffer;
use crate::rds::group::Bits;
use crate::rds::group::frequency::Frequency;
use crate::rds::group::tmc::{MessageReader, TmcGroup, TmcService, TmcTable};
use crate::rds::tables::country;
use crate::rds::tmc::TableId;

#[derive(Clone, Debug)]
pub(super) struct TmcAssembler {
    /// `None` until the service is announced: before that, group 8A could be anything.
    table: Option<TmcTable>,
    /// Of the service's location table. 0 and `None` stand for those of the station.
    country_code: u8,
    ecc: Option<u8>,
    pi: u16,
    pub(super) station_ecc: Option<u8>,
    provider: TextBuffer,
    messages: MessageReader,
}

impl TmcAssembler {
    pub(super) fn new(pi: u16) -> Self {
        Self {
            table: None,
            country_code: 0,
            ecc: None,
            pi,
            station_ecc: None,
            provider: TextBuffer::name(),
            messages: MessageReader::default(),
        }
    }

    /// Reads the message of a group 3A.
    pub(super) fn announce(&mut self, message: u16) -> Option<TmcEvent> {
        let table = TmcTable::unpack(message.into());
        match table.variant {
            0 => Some(TmcEvent::Table(*self.table.insert(table))),
            1 => {
                let service = TmcService::unpack(message.into());
                self.country_code = service.country_code;
                Some(TmcEvent::Service(service))
            }
            2 if message as u8 != 0 => {
                let ecc = message as u8;
                self.ecc = Some(ecc);
                let digit = self.country_code;
                Some(TmcEvent::Country { ecc, code: (digit != 0).then(|| country(ecc, digit)) })
            }
            _ => None,
        }
    }

    fn table_id(&self) -> Option<TableId> {
        let country_code =
            if self.country_code == 0 { (self.pi >> 12) as u8 } else { self.country_code };
        let ecc = self.ecc.or(self.station_ecc);
        Some(TableId { number: self.table?.location_table, country_code, ecc })
    }

    pub(super) fn read(&mut self, group: TmcGroup) -> Option<TmcEvent> {
        let is_encrypted = self.table?.location_table == 0;
        let TmcGroup { y, z, .. } = group;
        let part = |word: u16, shift: u8, width: u8| (word >> shift) as u8 & ((1 << width) - 1);
        match (group.is_tuning, group.code) {
            (false, 0) => Some(TmcEvent::Encryption {
                service_id: part(y, 5, 6),
                encryption_id: part(y, 0, 5),
                location_table: part(z, 10, 6),
            }),
            (false, _) => {
                let message = self.messages.push(group, is_encrypted)?;
                Some(TmcEvent::Message { message, is_encrypted, table: self.table_id()? })
            }
            (true, variant @ (4 | 5)) => {
                let first = 2 * usize::from(variant - TmcGroup::PROVIDER);
                let pairs = [y, z].map(|word| Some(word.to_be_bytes()));
                self.provider.receive(first, &pairs).map(TmcEvent::Provider)
            }
            (true, 6) => {
                let frequencies = y.to_be_bytes().into_iter().filter_map(Frequency::fm).collect();
                Some(TmcEvent::OtherFrequencies { pi: z, frequencies })
            }
            (true, 8) => Some(TmcEvent::OtherStations([y, z])),
            (true, 9) => Some(TmcEvent::OtherService {
                pi: z,
                location_table: part(y, 10, 6),
                scope: part(y, 6, 4),
                service_id: part(y, 0, 6),
            }),
            (true, _) => None,
        }
    }
}

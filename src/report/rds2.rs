//! RDS2 as JSON, with the keys of redsea, and in words.

use serde_json::{Map, Value, json};

use crate::rds::rds2::{
    AssignmentData, CrcMode, FileCheck, FileNote, GroupC, Link, Rds2Decoded, Rds2State,
};
use crate::rds::tables::application_name;
use crate::report::printable;

type Object = Map<String, Value>;

/// The keys of a group of type C. Those of a tunnelled group's content are the caller's.
pub(crate) fn add_json(object: &mut Object, decoded: &Rds2Decoded) {
    if let Some(GroupC::Tunnelled(_)) = decoded.group {
        object.insert("tunnelled".into(), true.into());
        return;
    }
    object.insert("group".into(), "C".into());
    // Indexing `null` by a key makes it an object, so these two appear only if they are used.
    let mut app = Value::Null;
    let mut rft = Value::Null;
    match decoded.group {
        Some(GroupC::FileData { pipe, toggle, address, bytes }) => {
            if let Some(aid) = decoded.aid {
                app["app_name"] = application_name(aid).into();
            }
            let byte_address = bytes.len() * usize::from(address);
            rft["data"] =
                json!({"pipe": pipe, "toggle": u8::from(toggle), "byte_address": byte_address});
            if let Some(bytes) = bytes.into_iter().collect::<Option<Vec<u8>>>() {
                rft["data"]["segment_data"] = bytes.into();
            }
        }
        Some(GroupC::ChannelData { channel, bytes }) => {
            app = json!({"channel": channel, "app_data": bytes});
        }
        Some(GroupC::Assignment { channel, aid, data }) => {
            app = aid.map_or(json!({"channel": channel}), |aid| assignment(channel, aid));
            if let Some(data) = data {
                add_assignment_data(&mut app, &mut rft, data);
            }
        }
        Some(group @ GroupC::MultipleAssignment { .. }) => {
            let all =
                group.assignments().into_iter().map(|(channel, aid)| assignment(channel, aid));
            let all: Vec<Value> = all.collect();
            app = all.first().cloned().unwrap_or_default();
            app["assignments"] = all.into();
        }
        Some(GroupC::Reserved([_, words @ ..])) => {
            app["data"] = words.into_iter().flat_map(u16::to_be_bytes).collect();
        }
        Some(GroupC::Tunnelled(_)) | None => {}
    }
    if let Some(link) = &decoded.link {
        app["link"] = link_json(link);
    }
    if let Some(file) = &decoded.file {
        rft["data"]["pipe"] = file.pipe.into();
        rft["data"]["file_contents"] = base64(&file.bytes).into();
        rft["data"]["checked_by"] = check_name(file.check).into();
    }
    for (key, value) in [("open_data_app", app), ("rft", rft)] {
        if !value.is_null() {
            object.insert(key.into(), value);
        }
    }
}

fn assignment(channel: u8, aid: u16) -> Value {
    json!({"channel": channel, "oda_aid": aid, "app_name": application_name(aid)})
}

fn add_assignment_data(app: &mut Value, rft: &mut Value, data: AssignmentData) {
    match data {
        AssignmentData::FileInfo(info) => {
            rft["file_info"] = json!({
                "version": info.version, "id": info.id, "size": info.size, "has_crc": info.has_crc,
            });
        }
        AssignmentData::Crc { mode: CrcMode::WHOLE_FILE, crc, .. } => {
            rft["crc_info"] = json!({"file_crc16": crc});
        }
        AssignmentData::Crc { mode, chunk, crc } => {
            rft["crc_info"] =
                json!({"chunk_crc16": crc, "chunk_address": chunk, "crc_mode": mode.0});
        }
        AssignmentData::Variant { variant, bits } => {
            let key = if variant < 8 { "file_oda_data" } else { "non_file_oda_data" };
            app[key] = format!("{bits:07X}").into();
        }
        AssignmentData::Bytes(bytes) => app["app_data"] = json!(bytes),
    }
}

/// The label and value of a line of text, if the group brought a new file or link.
pub(crate) fn row(decoded: &Rds2Decoded) -> Option<(String, String)> {
    if !decoded.is_news {
        return None;
    }
    let file = decoded.file.as_ref().map(|file| file_row(&file.into()));
    file.or(decoded.link.as_ref().map(link_row))
}

/// The labels and values of a summary. There are none if the station has no RDS2.
pub(crate) fn summary_rows(state: &Rds2State) -> Vec<(String, String)> {
    let streams: Vec<String> = state.streams().iter().map(u8::to_string).collect();
    if streams.is_empty() {
        return Vec::new();
    }
    let noun = if streams.len() == 1 { "stream" } else { "streams" };
    let streams = streams.join(", ");
    let status = match state.groups {
        0 => format!("{noun} {streams} on the air; --streams decodes RDS2"),
        groups => format!("{noun} {streams}; {groups} groups"),
    };
    let mut rows = vec![("RDS2".into(), status)];
    for (channel, aid) in &state.applications {
        let name = application_name(*aid);
        rows.push(("RDS2 channel".into(), format!("{channel}: {name} ({aid:04X})")));
    }
    rows.extend(state.files.values().map(file_row));
    rows.extend(state.links.values().map(link_row));
    rows
}

/// Adds `rds2` to a summary, if the station has it.
pub(crate) fn add_summary_json(object: &mut Object, state: &Rds2State) {
    if state.streams().is_empty() {
        return;
    }
    let mut rds2 = json!({"streams": state.streams(), "groups": state.groups});
    let applications = state.applications.iter().map(|(channel, aid)| assignment(*channel, *aid));
    let files = state.files.iter().map(|(pipe, file)| {
        json!({
            "pipe": pipe,
            "oda_aid": file.aid,
            "version": file.version,
            "size": file.size,
            "media_type": file.image_type.map(|image| image.media_type()),
            "checked_by": check_name(file.check),
        })
    });
    let lists: [(&str, Vec<Value>); 3] = [
        ("applications", applications.collect()),
        ("files", files.collect()),
        ("links", state.links.values().map(link_json).collect()),
    ];
    for (key, list) in lists {
        if !list.is_empty() {
            rds2[key] = list.into();
        }
    }
    object.insert("rds2".into(), rds2);
}

fn file_row(file: &FileNote) -> (String, String) {
    let mut parts: Vec<String> = Vec::new();
    parts.extend(file.aid.map(|aid| application_name(aid).into()));
    parts.extend(file.image_type.map(|image| image.media_type().into()));
    parts.push(format!("{} bytes", file.size));
    ("File".into(), parts.join(", "))
}

fn link_row(link: &Link) -> (String, String) {
    ("Link".into(), format!("{} ({})", printable(&link.url), purpose_name(link.purpose)))
}

fn link_json(link: &Link) -> Value {
    json!({"type": link.purpose, "purpose": purpose_name(link.purpose), "url": link.url})
}

fn purpose_name(purpose: u8) -> &'static str {
    match purpose {
        0 => "audio",
        2 | 3 => "slides",
        4 => "logo",
        _ => "other",
    }
}

fn check_name(check: FileCheck) -> &'static str {
    match check {
        FileCheck::Crc => "crc",
        FileCheck::Png => "png",
        FileCheck::Repetition => "repetition",
    }
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut text = String::new();
    for three in bytes.chunks(3) {
        let mut padded = [0; 4];
        padded[1..=three.len()].copy_from_slice(three);
        let bits = u32::from_be_bytes(padded);
        for index in 0..4 {
            let digit = DIGITS[(bits >> (18 - 6 * index)) as usize % 64];
            text.push(if index <= three.len() { digit.into() } else { '=' });
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rds::Reception;
    use crate::rds::rds2::Rds2Decoder;

    #[test]
    fn base64_matches_rfc_4648() {
        let texts = ["", "f", "fo", "foo", "foobar"].map(|text| base64(text.as_bytes()));
        assert_eq!(texts, ["", "Zg==", "Zm8=", "Zm9v", "Zm9vYmFy"]);
    }

    #[test]
    fn groups_have_the_keys_of_redsea() {
        let (mut decoder, mut state) = (Rds2Decoder::default(), Rds2State::default());
        let mut read = |words: [u16; 4]| {
            let reception = Reception { stream: 1, ..crate::rds::RawGroup::from(words).into() };
            let mut object = Object::new();
            add_json(&mut object, &decoder.read(&reception, &mut state));
            Value::Object(object)
        };
        let info = read([0x8000, 0xFF7F, 0x0800, 0x00D6]);
        assert_eq!(info["open_data_app"]["oda_aid"], 65407);
        assert_eq!(
            info["rft"],
            json!({"file_info": {"version": 0, "id": 0, "size": 214, "has_crc": true}})
        );
        assert_eq!(
            read([0x8000, 0xFF7F, 0x1201, 0xE5FB])["rft"]["crc_info"],
            json!({"chunk_crc16": 58875, "chunk_address": 1, "crc_mode": 1})
        );
        assert_eq!(
            read([0x2080, 0x010A, 0x1A0A, 0x0000])["rft"]["data"],
            json!({"pipe": 0, "toggle": 1, "byte_address": 5, "segment_data": [10, 26, 10, 0, 0]})
        );
        assert_eq!(
            read([0x5001, 0x0203, 0x0405, 0x0607]),
            json!({"group": "C", "open_data_app": {"channel": 16, "app_data": [1, 2, 3, 4, 5, 6, 7]}})
        );
        let own = read([0x8001, 0x1234, 0x80AB, 0xCDEF]);
        assert_eq!(own["open_data_app"]["non_file_oda_data"], "0ABCDEF");
    }
}
